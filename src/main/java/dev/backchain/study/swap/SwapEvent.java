package dev.backchain.study.swap;

import java.util.Locale;

/** One thing that a program does. */
public record SwapEvent(Verb verb, Job job) {
    /** A program. Of two, that with the higher priority matters more. */
    public record Job(String name, long bytes, int priority) {}

    /** A program must be in memory to start and to run, and for nothing else. */
    public enum Verb {
        START,
        RUN,
        BLOCK,
        WAKE,
        EXIT;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
