package dev.backchain.cli.shell;

import org.jspecify.annotations.Nullable;

/** Where a shell's lines come from. */
public interface LineSource extends AutoCloseable {
    String PROMPT = "backchain> ";
    String PROMPT_IN_LOOP = "      ...> ";

    /** What {@link #readLine} gives for Ctrl-C. */
    String CANCELLED_LINE = "\u0003";

    /** The next line, or null at the end. */
    @Nullable
    String readLine(String prompt);

    /** Whether a person is typing, and so sees each error at once. */
    boolean isInteractive();

    /** Runs the action so that Ctrl-C interrupts this thread. The interrupt flag is cleared afterwards. */
    default void interruptibly(Runnable action) {
        action.run();
    }

    @Override
    default void close() {}
}
