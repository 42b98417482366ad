package dev.backchain.runtime.client;

import dev.backchain.runtime.host.CallSites;
import dev.backchain.runtime.host.ProgramThread;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Says where threads are, for a message about a program that does not end. */
final class ThreadReport {
    private static final int MAX_LINES = 20;
    private static final int MAX_NAMES_IN_A_LINE = 3;

    private ThreadReport() {}

    /** A line for each place, with the threads that are there. Each line starts with a line break. */
    static String of(List<? extends Thread> threads) {
        Map<String, List<String>> namesByPlace = new LinkedHashMap<>();
        for (Thread thread : threads) {
            namesByPlace
                    .computeIfAbsent(place(thread), first -> new ArrayList<>())
                    .add(thread.getName());
        }
        StringBuilder text = new StringBuilder();
        namesByPlace.entrySet().stream()
                .limit(MAX_LINES)
                .forEach(entry -> text.append("\n  ")
                        .append(firstFew(entry.getValue()))
                        .append(": ")
                        .append(entry.getKey()));
        if (namesByPlace.size() > MAX_LINES) {
            text.append("\n  and threads in ")
                    .append(namesByPlace.size() - MAX_LINES)
                    .append(" more places");
        }
        return text.toString();
    }

    /** The one of these threads that holds the Java lock which {@code blocked} wants. */
    static Optional<Thread> lockHolder(Thread blocked, List<Thread> threads) {
        ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(blocked.getId());
        return threads.stream()
                .filter(thread -> info != null && thread.getId() == info.getLockOwnerId())
                .findFirst();
    }

    private static String place(Thread thread) {
        StackTraceElement[] stack = thread.getStackTrace();
        Optional<String> line = CallSites.in(stack).stream().findFirst().map(CallSites::show);
        if (line.isEmpty()) {
            return thread instanceof ProgramThread ? "has not begun" : "waits for the cluster";
        }
        Supplier<String> awaited = thread instanceof ProgramThread spawned ? spawned.endlessWait() : null;
        if (awaited != null) {
            return "at " + line.get() + ", waits " + awaited.get();
        }
        return "at " + line.get()
                + CallSites.calledMethod(stack)
                        .map(method -> ", in " + method)
                        .orElse(thread.getState() == Thread.State.BLOCKED ? ", waits for a Java lock" : ", runs");
    }

    private static String firstFew(List<String> names) {
        return names.size() <= MAX_NAMES_IN_A_LINE
                ? String.join(", ", names)
                : names.get(0) + " and " + (names.size() - 1) + " more";
    }
}
