package dev.backchain.plugin;

/** Internal. A collector, reference protocol or allocator has thrown, or broken its contract. The message names it. */
public final class PlugInException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    /** {@code subject} is such as "the buddy allocator", and {@code what} goes on with the sentence. */
    public PlugInException(String subject, String what) {
        super(subject + " " + what);
    }

    /** {@code where} is the plug-in's own innermost frame. */
    public PlugInException(String subject, Throwable thrown, String where) {
        super(subject + " threw " + thrown + (where.isEmpty() ? "" : " at " + where), thrown);
    }
}
