package dev.backchain.runtime.up;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.backchain.cli.Main;
import dev.backchain.runtime.socket.JavaCommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;

/** How a command ended. */
record Command(int status, String out, String err) {
    static Command run(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out), new PrintWriter(err), words(arguments).toArray(String[]::new));
        return new Command(status, out.toString(), err.toString());
    }

    static Command ok(Object... arguments) {
        Command command = run(arguments);
        assertThat(command.status).as(command.err).isZero();
        return command;
    }

    static List<String> java(Class<?> main, Object... arguments) {
        List<String> command = new ArrayList<>(JavaCommand.of(main));
        command.add(1, "-XX:TieredStopAtLevel=1");
        command.addAll(words(arguments));
        return command;
    }

    /** Returns when the new JVM has printed a line with this text. */
    static Process spawn(String awaited, Class<?> main, Object... arguments) throws IOException {
        Process process = new ProcessBuilder(java(main, arguments))
                .redirectErrorStream(true)
                .start();
        assertThat(process.inputReader()
                        .lines()
                        .filter(line -> line.contains(awaited))
                        .findFirst())
                .isPresent();
        return process;
    }

    static ConditionFactory soon() {
        return await().pollInterval(Duration.ofMillis(20)).atMost(Duration.ofSeconds(60));
    }

    /** A process that has ended and waits to be reaped has no command. */
    static boolean runs(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().command())
                .isPresent();
    }

    void failed(int expectedStatus, String... reasons) {
        assertThat(err).contains(reasons).doesNotContain("Exception");
        assertThat(status).isEqualTo(expectedStatus);
    }

    /** Every value of a JSON field, in order. */
    List<String> values(String field) {
        return Pattern.compile("\"" + field + "\" ?: ?\"?([\\w.]+)")
                .matcher(out)
                .results()
                .map(value -> value.group(1))
                .toList();
    }

    private static List<String> words(Object... arguments) {
        return Arrays.stream(arguments).map(String::valueOf).toList();
    }
}
