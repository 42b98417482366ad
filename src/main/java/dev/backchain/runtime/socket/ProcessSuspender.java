package dev.backchain.runtime.socket;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Sends a process SIGSTOP, and later SIGCONT. Java cannot send these, so a shell does. The shell sends SIGCONT as soon as
 * its input closes. So if this JVM dies, the process goes on, finds its launcher gone and ends.
 */
final class ProcessSuspender {
    private static final String SCRIPT =
            "trap '' INT HUP TERM; kill -STOP \"$0\" && echo && read line; kill -CONT \"$0\"";

    private final long pid;
    private @Nullable Process shell;

    ProcessSuspender(long pid) {
        this.pid = pid;
    }

    /** Returns false where there is no such shell or signal. */
    synchronized boolean suspend() {
        if (shell != null) {
            return true;
        }
        try {
            shell = new ProcessBuilder("sh", "-c", SCRIPT, Long.toString(pid))
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            if (shell.getInputStream().read() == '\n') {
                return true;
            }
        } catch (IOException noShell) {
            // The node has been told to take no turns, which is nearly the same.
        }
        resume();
        return false;
    }

    synchronized void resume() {
        Process started = shell;
        shell = null;
        if (started != null) {
            try {
                started.getOutputStream().close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            started.onExit().join();
        }
    }
}
