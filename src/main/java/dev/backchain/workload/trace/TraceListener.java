package dev.backchain.workload.trace;

/**
 * Takes the lines of a trace that have an effect, in order. No number is negative. An object is 0 only where a method
 * says that 0 stands for null. Whatever a method throws ends the reading.
 */
public interface TraceListener {
    /** {@code a T O S N}: {@code bytes} is the whole size that the object counts for. */
    void allocate(long line, long thread, long object, int bytes, int slots);

    /** {@code + T O} */
    void addRoot(long line, long thread, long object);

    /** {@code - T O} */
    void removeRoot(long line, long thread, long object);

    /** {@code w T P #i O}; {@code object} is 0 for null. */
    void store(long line, long thread, long parent, int slot, long object);

    /** {@code c T C F O}; {@code object} is 0 for null. */
    void storeGlobal(long line, long thread, long classId, long field, long object);

    /** Called after each block of lines. Both figures count the file as stored; the size of a pipe is 0. */
    default void progress(long bytesRead, long sizeBytes) {}
}
