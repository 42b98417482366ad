package dev.backchain.protocol.message;

/** What a message is for. That decides how it is counted and drawn, and whether a full heap waits for it. */
public enum MessageFamily {
    /** The program's own sends, loads, stores and names. */
    PROGRAM,
    /** Keeps track of which nodes refer to an object. */
    REFERENCES,
    /** Is part of the cost of collecting, but never leads to a free by itself. */
    UPKEEP,
    /** Belongs to the collector in use. */
    COLLECTOR;

    /** Whether it counts as a cost of garbage collection. */
    public boolean isOverhead() {
        return this != PROGRAM;
    }

    /** A full heap waits until these messages have been handled, and for no others. */
    public boolean mayLeadToFree() {
        return this == REFERENCES || this == COLLECTOR;
    }
}
