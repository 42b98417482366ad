package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.runtime.socket.JavaCommand;
import java.io.BufferedReader;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Starts a JVM that outlives this command. Until that JVM is ready, what it prints becomes this command's output. */
final class DetachedProcess {
    private static final String READY = "\0ready";
    private static final int BAD_INPUT = 2;
    private static final int BAD_ENVIRONMENT = 3;

    private DetachedProcess() {}

    /** Returns 0 once the new process has called {@link #ready}, or an exit status if it ends before. */
    static int start(Class<?> main, List<String> arguments, PrintWriter out, PrintWriter err) {
        List<String> command = new ArrayList<>();
        // In a session of its own, the terminal's interrupts and hang-ups do not reach it.
        Stream.of("/usr/bin/setsid", "/bin/setsid")
                .filter(tool -> Files.isExecutable(Path.of(tool)))
                .findFirst()
                .ifPresent(command::add);
        command.addAll(JavaCommand.of(main));
        command.addAll(arguments);
        try {
            Process process =
                    JavaCommand.builder(command).redirectErrorStream(true).start();
            process.getOutputStream().close();
            List<String> lines = new ArrayList<>();
            try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
                for (String line; (line = output.readLine()) != null; lines.add(line)) {
                    if (line.equals(READY)) {
                        lines.forEach(out::println);
                        return 0;
                    }
                }
            }
            int status = process.onExit().join().exitValue();
            err.println(lines.isEmpty() ? "the supervisor ended with status " + status : String.join("\n", lines));
            return status == BAD_INPUT ? BAD_INPUT : BAD_ENVIRONMENT;
        } catch (IOException e) {
            throw new EnvironmentException("the supervisor would not start: " + e.getMessage());
        }
    }

    /** Lets the starting command return. From now on, whatever this JVM prints goes to the log. */
    static void ready(PrintWriter out, Path log) {
        try {
            PrintStream file = new PrintStream(new FileOutputStream(log.toFile(), true), true, StandardCharsets.UTF_8);
            System.setOut(file);
            System.setErr(file);
        } catch (FileNotFoundException e) {
            throw new EnvironmentException("cannot write " + e.getMessage());
        }
        out.println(READY);
        out.flush();
    }
}
