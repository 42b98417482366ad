package dev.backchain.workload.dump;

/** How strongly a pointer holds its target in a JVM, the strongest first. */
public enum ReferenceStrength {
    STRONG,
    SOFT,
    WEAK,
    FINAL,
    PHANTOM;

    /**
     * How strongly instances of that class hold their referent. Any class but the JDK's reference classes gives
     * {@link #STRONG}.
     */
    static ReferenceStrength ofReferent(String className) {
        return switch (className) {
            case "java.lang.ref.SoftReference" -> SOFT;
            case "java.lang.ref.WeakReference" -> WEAK;
            case "java.lang.ref.FinalReference", "java.lang.ref.FinalizerReference" -> FINAL;
            case "java.lang.ref.PhantomReference" -> PHANTOM;
            default -> STRONG;
        };
    }
}
