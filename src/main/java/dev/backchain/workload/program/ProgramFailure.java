package dev.backchain.workload.program;

import dev.backchain.cluster.OperationException;
import dev.backchain.runtime.host.CallSites;
import dev.backchain.runtime.host.StuckException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionException;

/**
 * How a program has failed.
 *
 * @param kind the same for every run that shows the same bug
 * @param message starts with the program's own words, if it has any
 */
public record ProgramFailure(String kind, String message) {
    private static final int MAX_FRAMES = 6;
    private static final int MAX_CAUSES = 5;

    /** {@code thread} is the one that it ended. */
    public static ProgramFailure of(Throwable thrown, String thread) {
        if (thrown instanceof StuckException stuck) {
            return new ProgramFailure(stuck.reason().name(), String.valueOf(stuck.getMessage()));
        }
        List<Throwable> causes = causes(thrown);
        StringBuilder text = new StringBuilder();
        for (Throwable cause : causes) {
            text.append(text.isEmpty() ? "" : "\ncaused by: ").append(describe(cause));
            List<StackTraceElement> own = CallSites.in(cause.getStackTrace());
            // Without a frame of the user's, it is Backchain that has failed.
            (own.isEmpty() ? Arrays.asList(cause.getStackTrace()) : own)
                    .stream()
                            .limit(MAX_FRAMES)
                            .forEach(frame -> text.append("\n  at ").append(CallSites.show(frame)));
        }
        Throwable root = causes.get(causes.size() - 1);
        String place = CallSites.in(root.getStackTrace()).stream()
                .findFirst()
                .map(CallSites::show)
                .orElse("");
        return new ProgramFailure(
                root.getClass().getName() + " " + place, text + (thread.equals("main") ? "" : "\n  in " + thread));
    }

    public boolean isStuck() {
        return Arrays.stream(StuckException.Reason.values())
                .anyMatch(reason -> reason.name().equals(kind));
    }

    /** Whether repeating it would take the whole time limit, or seconds of patience, again. */
    public static boolean isSlowToRepeat(String kind) {
        return kind.equals(StuckException.Reason.TIME_LIMIT.name())
                || kind.equals(StuckException.Reason.BLOCKED_OUTSIDE.name());
    }

    /** The exception and its causes, without those that only carry another across threads. */
    static List<Throwable> causes(Throwable thrown) {
        List<Throwable> causes = new ArrayList<>();
        Throwable next = thrown;
        for (int i = 0; next != null && i < MAX_CAUSES; i++, next = next.getCause()) {
            if (!(next instanceof CompletionException) || next.getCause() == null) {
                causes.add(next);
            }
        }
        return causes.isEmpty() ? List.of(thrown) : causes;
    }

    private static String describe(Throwable thrown) {
        String type = thrown.getClass().getSimpleName();
        String message = thrown.getMessage();
        if (message == null) {
            return type;
        }
        return thrown instanceof AssertionError || thrown instanceof OperationException
                ? message
                : message + " (" + type + ")";
    }
}
