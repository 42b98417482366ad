package dev.backchain.runtime.host;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the line of a user's code in a stack that also has frames of Backchain and of the JDK. */
public final class CallSites {
    /** Backchain's, and those of the libraries that call a test or throw its failures. */
    private static final List<String> OWN_PACKAGES = Stream.concat(
                    Stream.of(
                                    "cluster",
                                    "runtime",
                                    "workload",
                                    "view",
                                    "check",
                                    "junit",
                                    "shaded",
                                    "node",
                                    "dsm",
                                    "gc",
                                    "heap",
                                    "alloc",
                                    "net",
                                    "protocol",
                                    "config",
                                    "text",
                                    "study")
                            .map(name -> "dev.backchain." + name + "."),
                    Stream.of("it.unimi.dsi.fastutil.", "org.junit.", "org.assertj.", "org.awaitility."))
            .toList();

    private CallSites() {}

    /** The innermost frame of the user's on the calling thread. */
    public static Optional<StackTraceElement> current() {
        return StackWalker.getInstance()
                .walk(frames -> frames.filter(frame -> !isOwn(frame.getClassName()))
                        .map(StackWalker.StackFrame::toStackTraceElement)
                        .filter(CallSites::isUsers)
                        .findFirst());
    }

    /** The user's frames, innermost first. */
    public static List<StackTraceElement> in(StackTraceElement[] stack) {
        return Arrays.stream(stack).filter(CallSites::isUsers).toList();
    }

    /** The method that the user's innermost frame has called, such as {@code CountDownLatch.await}. */
    public static Optional<String> calledMethod(StackTraceElement[] stack) {
        for (int i = 0; i + 1 < stack.length && !isUsers(stack[i]); i++) {
            if (isUsers(stack[i + 1])) {
                String type = stack[i].getClassName();
                return Optional.of(type.substring(type.lastIndexOf('.') + 1) + "." + stack[i].getMethodName());
            }
        }
        return Optional.empty();
    }

    /** Such as {@code Cache.java:12}. */
    public static String show(StackTraceElement frame) {
        return frame.getFileName() == null || frame.getLineNumber() < 0
                ? frame.getClassName() + "." + frame.getMethodName()
                : frame.getFileName() + ":" + frame.getLineNumber();
    }

    private static boolean isUsers(StackTraceElement frame) {
        String module = frame.getModuleName();
        return !isOwn(frame.getClassName())
                && !frame.getClassName().contains("$$Lambda")
                && (module == null || !(module.startsWith("java.") || module.startsWith("jdk.")));
    }

    private static boolean isOwn(String className) {
        for (String prefix : OWN_PACKAGES) {
            if (className.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
