package dev.backchain.bench.peers;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The numbers that a contender printed as JSON, by path such as {@code /millis/mutate}, and its time from start to end. */
record Figures(Map<String, Double> numbers) {
    static final String SECONDS = "seconds";

    /** Runs each command in turn, so many times over, and gives for each the median of every figure. */
    static List<Figures> sideBySide(int repeats, List<List<String>> commands) {
        List<List<Figures>> runs = new ArrayList<>();
        commands.forEach(command -> runs.add(new ArrayList<>()));
        for (int repeat = 0; repeat < repeats; repeat++) {
            for (int i = 0; i < commands.size(); i++) {
                runs.get(i).add(run(commands.get(i)));
            }
        }
        return runs.stream().map(Figures::median).toList();
    }

    /** For a contender: prints its figures. */
    static void print(Map<String, ? extends Number> figures) {
        System.out.println(figures.entrySet().stream()
                .map(figure -> "\"" + figure.getKey() + "\": " + figure.getValue())
                .collect(Collectors.joining(", ", "{", "}")));
    }

    /** For a contender: the bytes that its JVM's live objects take. */
    static long usedBytes() {
        for (int i = 0; i < 3; i++) {
            System.gc();
        }
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    double get(String path) {
        Double number = numbers.get(path);
        if (number == null) {
            throw new IllegalStateException(path + " is not among " + numbers.keySet());
        }
        return number;
    }

    private static Figures run(List<String> command) {
        try {
            long startNanos = System.nanoTime();
            Process process =
                    new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new IllegalStateException(command + " failed: " + output);
            }
            double seconds = (System.nanoTime() - startNanos) / 1e9;
            Map<String, Double> numbers = output.startsWith("{") ? parse(output) : new HashMap<>();
            numbers.put(SECONDS, seconds);
            return new Figures(numbers);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Map<String, Double> parse(String json) throws IOException {
        Map<String, Double> numbers = new HashMap<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken token; (token = parser.nextToken()) != null; ) {
                if (token.isNumeric()) {
                    numbers.put(parser.getParsingContext().pathAsPointer().toString(), parser.getDoubleValue());
                }
            }
        }
        return numbers;
    }

    private static Figures median(List<Figures> runs) {
        Map<String, Double> medians = new HashMap<>();
        for (String path : runs.get(0).numbers.keySet()) {
            double[] sorted =
                    runs.stream().mapToDouble(run -> run.get(path)).sorted().toArray();
            medians.put(path, sorted[sorted.length / 2]);
        }
        return new Figures(medians);
    }
}
