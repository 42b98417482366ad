package dev.backchain.cli.shell;

import org.jspecify.annotations.Nullable;

/** Where a shell's lines come from. */
public interface Keyboard extends AutoCloseable {
    String PROMPT = "backchain> ";

    /** The next line, or null at the end. */
    @Nullable
    String readLine();

    /** Whether a person is typing, who sees each mistake at once. */
    boolean isPerson();

    /** Runs the action. Ctrl-C meanwhile interrupts this thread, and the interruption ends with the action. */
    default void interruptibly(Runnable action) {
        action.run();
    }

    @Override
    default void close() {}
}
