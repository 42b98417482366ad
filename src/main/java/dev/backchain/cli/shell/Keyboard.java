package dev.backchain.cli.shell;

import org.jspecify.annotations.Nullable;

/** Where a shell's lines come from. */
public interface Keyboard extends AutoCloseable {
    String PROMPT = "backchain> ";
    String PROMPT_IN_LOOP = "      ...> ";

    /** What {@link #readLine} gives for Ctrl-C. */
    String DISCARDED = "\u0003";

    /** The next line, or null at the end. */
    @Nullable
    String readLine(String prompt);

    /** Whether a person is typing, who sees each mistake at once. */
    boolean isPerson();

    /** Runs the action. Ctrl-C meanwhile interrupts this thread, and the interruption ends with the action. */
    default void interruptibly(Runnable action) {
        action.run();
    }

    @Override
    default void close() {}
}
