package dev.backchain.workload.dump;

/** How firmly a pointer holds its target in a JVM, the firmest first. */
public enum Strength {
    STRONG,
    SOFT,
    WEAK,
    FINAL,
    PHANTOM;

    /** Of the referent, in instances of that class and its subclasses; strong if the class does not settle it. */
    static Strength ofReferent(String className) {
        return switch (className) {
            case "java.lang.ref.SoftReference" -> SOFT;
            case "java.lang.ref.WeakReference" -> WEAK;
            case "java.lang.ref.FinalReference", "java.lang.ref.FinalizerReference" -> FINAL;
            case "java.lang.ref.PhantomReference" -> PHANTOM;
            default -> STRONG;
        };
    }
}
