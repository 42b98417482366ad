package dev.backchain.runtime.host;

import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A thread that a program has spawned. It is a daemon, because one that ignores its end must not keep the JVM alive. */
public final class ProgramThread extends Thread {
    /** Thrown at a thread that has caught the first sign of its end and carries on. Few programs catch an error. */
    private static final class Stopped extends Error {
        private static final long serialVersionUID = 1L;

        Stopped(String message) {
            super(message);
        }
    }

    private final SeededRandom random;
    private final boolean isHelper;
    private volatile boolean ending;
    private boolean toldOfEnd;
    private volatile @Nullable Supplier<String> endlessWait;

    /** A helper is Backchain's own, such as the thread that lays faults. Messages about the program leave it out. */
    public ProgramThread(String name, SeededRandom random, boolean isHelper, Runnable body) {
        super(null, body, name, 0, false);
        this.random = random;
        this.isHelper = isHelper;
        setDaemon(true);
    }

    /** Whether the calling thread is a spawned one that has been told to end. */
    public static boolean isCurrentEnding() {
        return Thread.currentThread() instanceof ProgramThread thread && thread.ending;
    }

    /** Throws if {@link #isCurrentEnding}. */
    public static void checkNotEnding() {
        if (Thread.currentThread() instanceof ProgramThread thread && thread.ending) {
            String message = thread.getName() + " has been ended";
            if (thread.toldOfEnd) {
                throw new Stopped(message);
            }
            thread.toldOfEnd = true;
            throw new CancellationException(message);
        }
    }

    public SeededRandom random() {
        return random;
    }

    public boolean isHelper() {
        return isHelper;
    }

    /** From now on, each of its calls and waits throws. */
    public void markEnding() {
        ending = true;
    }

    public boolean isEnding() {
        return ending;
    }

    /** What it waits for, if no timeout will end that wait; otherwise null. */
    public @Nullable Supplier<String> endlessWait() {
        return endlessWait;
    }

    public void setEndlessWait(@Nullable Supplier<String> what) {
        endlessWait = what;
    }
}
