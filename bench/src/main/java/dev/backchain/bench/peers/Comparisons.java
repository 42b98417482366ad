package dev.backchain.bench.peers;

import dev.backchain.view.table.Table;
import java.io.File;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The main class of {@code bench/run}. Backchain runs through its launcher, as a user would run it. */
public final class Comparisons {
    private static final int PAIRS = 300_000;
    private static final int MILLION = 1_000_000;
    private static final int WRITES = 30_000_000;

    private final Path root;
    private final Table table = new Table("work", "Backchain", "beside", "peer", "ratio", "target", "met");
    private int repeats = 3;
    private String trace = "";
    private String release = "";

    private Comparisons(Path root) {
        this.root = root;
    }

    public static void main(String[] args) {
        ArrayDeque<String> words = new ArrayDeque<>(Arrays.asList(args));
        Comparisons comparisons = new Comparisons(Path.of(words.remove()));
        Map<String, Runnable> rows = comparisons.rows();
        List<String> chosen = new ArrayList<>();
        for (String word; (word = words.poll()) != null; ) {
            if (word.equals("--trace") && !words.isEmpty()) {
                comparisons.trace = words.remove();
            } else if (word.equals("--release") && !words.isEmpty()) {
                comparisons.release = words.remove();
            } else if (word.equals("--repeats") && words.stream().limit(1).anyMatch(n -> n.matches("[1-9]\\d?"))) {
                comparisons.repeats = Integer.parseInt(words.remove());
            } else if (rows.containsKey(word)) {
                chosen.add(word);
            } else {
                System.err.println("usage: bench/run [--trace FILE] [--release JAR] [--repeats N] " + rows.keySet());
                System.exit(2);
            }
        }
        // So that building the launcher's jar is no part of any figure.
        Figures.sideBySide(1, List.of(comparisons.backchain("load chain --objects 1")));
        rows.forEach((name, row) -> {
            if (chosen.isEmpty() || chosen.contains(name)) {
                System.err.println("measuring " + name);
                row.run();
            }
        });
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        comparisons.table.printText(out);
        out.flush();
    }

    private Map<String, Runnable> rows() {
        Map<String, Runnable> rows = new LinkedHashMap<>();
        rows.put("pairs", this::pairs);
        rows.put("warm", this::warm);
        rows.put("sim", this::simulator);
        rows.put("rings", this::rings);
        rows.put("memory", this::memory);
        rows.put("replay", this::replay);
        rows.put("churn", this::churn);
        rows.put("pauses", this::pauses);
        rows.put("idle", this::idleNodes);
        rows.put("start", this::start);
        return rows;
    }

    /** All three with nothing but the JVM's defaults, as a user's program has them. */
    private void pairs() {
        List<Figures> runs = measure(
                java(List.of(), RmiPairs.class, PAIRS, "time"),
                java(List.of(), ProgramPairs.class, PAIRS, "single"),
                java(List.of(), ProgramPairs.class, PAIRS, "bulk"));
        Figures rmi = runs.get(0);
        besideRmi("pass references one by one", runs.get(1), rmi, "/mutate", 3);
        besideRmi("reclaim them", runs.get(1), rmi, "/reclaim", 15);
        besideRmi("pass references in bulk", runs.get(2), rmi, "/mutate", 8);
        besideRmi("reclaim them in bulk", runs.get(2), rmi, "/reclaim", 40);
        atMost("a blocking remote write", runs.get(1).get("/call"), "an RMI call", rmi.get("/call"), "%.0f us", 3);
    }

    private void besideRmi(String work, Figures ours, Figures rmi, String millis, double target) {
        atLeast(work, rate(PAIRS, ours.get(millis)), "Java RMI", rate(PAIRS, rmi.get(millis)), target);
    }

    /** A write takes two round trips, and an RMI call one. */
    private void warm() {
        List<Figures> runs = measure(java(List.of(), WarmCalls.class), java(List.of(), RmiPairs.class, 0, "warm"));
        for (int threads : WarmCalls.THREADS) {
            String work = "warm blocking writes, " + threads + (threads == 1 ? " thread" : " threads");
            atLeast(
                    work,
                    runs.get(0).get("/" + threads),
                    "RMI calls",
                    runs.get(1).get("/" + threads),
                    1 / 3.0);
        }
    }

    private void simulator() {
        List<List<String>> commands = new ArrayList<>(List.of(
                java(List.of(), SimCalls.class),
                java(List.of(), SimCalls.class, 8),
                java(List.of(), SimCalls.class, 1000)));
        if (!release.isEmpty()) {
            List<String> older = new ArrayList<>(commands.get(0));
            int classPath = older.indexOf("-cp") + 1;
            older.set(classPath, release + File.pathSeparator + older.get(classPath));
            commands.add(older);
        }
        List<Figures> runs = Figures.sideBySide(repeats, commands);
        double one = runs.get(0).get("/warm");
        if (!release.isEmpty()) {
            atLeast("sim: one thread, warm", one, "the release", runs.get(3).get("/warm"), 2);
            atLeast(
                    "sim: one thread, at first",
                    runs.get(0).get("/cold"),
                    "the release",
                    runs.get(3).get("/cold"),
                    2);
        }
        atLeast("sim: 8 spawned threads", runs.get(1).get("/warm"), "one thread", one, 0.5);
        atLeast("sim: 1,000 spawned threads", runs.get(2).get("/warm"), "one thread", one, 0);
    }

    private void rings() {
        List<Figures> runs = measure(
                backchain("load rings --nodes 4 --objects " + MILLION),
                backchain("load pairs --nodes 4 --objects " + MILLION));
        atLeast(
                "rings: reclaim",
                rate(MILLION, runs.get(0).get("/millis/reclaim")),
                "as many pairs, same cluster",
                rate(MILLION, runs.get(1).get("/millis/reclaim")),
                0.25);
    }

    private void memory() {
        List<Figures> runs = measure(java(PairsMemory.class, PAIRS), java(RmiPairs.class, PAIRS, "memory"));
        atMost(
                "a remote reference",
                runs.get(0).get("/bytes"),
                "Java RMI",
                runs.get(1).get("/bytes"),
                "%.0f B",
                1 / 6.0);
    }

    private void replay() {
        if (trace.isEmpty()) {
            System.err.println("  left out: it needs --trace FILE");
            return;
        }
        List<Figures> runs = measure(
                backchain("replay --nodes 1", trace),
                List.of("mawk", "{n+=NF}", trace),
                backchain("replay --nodes 4", trace));
        double one = runs.get(0).get(Figures.SECONDS);
        atMost("replay, one node", one, "mawk", runs.get(1).get(Figures.SECONDS), "%.2f s", 2);
        atMost("replay, four nodes", runs.get(2).get(Figures.SECONDS), "one node", one, "%.2f s", 5);
    }

    private void churn() {
        List<Figures> runs = measure(
                backchain("load churn --nodes 1 --live " + MILLION + " --objects " + WRITES),
                java(BareCounts.class, MILLION, WRITES));
        atLeast(
                "churn",
                rate(WRITES, runs.get(0).get("/millis/mutate")),
                "bare counts",
                rate(WRITES, runs.get(1).get("/mutate")),
                0.1);
    }

    private void pauses() {
        for (String shape : List.of("chain", "ring")) {
            Figures run = measure(java(MassDeath.class, MILLION, shape)).get(0);
            atMost("p99 pause, a " + shape + " dies", run.get("/p99"), "1 ms", 1000, "%.0f us", 1);
            System.err.printf(
                    Locale.ROOT,
                    "  %s: longest pause %.0f us; %.0f reads served meanwhile, 99%% within %.0f us%n",
                    shape,
                    run.get("/max"),
                    run.get("/reads"),
                    run.get("/readP99"));
        }
    }

    private void idleNodes() {
        String rings = "load rings --transport sim --objects 100000 --nodes ";
        List<Figures> runs = measure(backchain(rings + 1000), backchain(rings + 4));
        for (String what : List.of("collector", "frames")) {
            String path = "/messages/" + what;
            String work = "1,000 nodes: " + (what.equals("frames") ? what : "collector messages");
            atMost(work, runs.get(0).get(path), "4 nodes", runs.get(1).get(path), "%,.0f", 1);
        }
    }

    private void start() {
        List<Figures> runs = Figures.sideBySide(
                5 * repeats,
                List.of(
                        List.of(
                                root.resolve("backchain").toString(),
                                "run",
                                root.resolve("examples/three-node-ring.scn").toString(),
                                "--no-check"),
                        java(BareNetty.class)));
        double seconds = runs.get(0).get(Figures.SECONDS);
        atMost("run three-node-ring", seconds, "three bare servers", runs.get(1).get(Figures.SECONDS), "%.2f s", 2);
    }

    @SafeVarargs
    private List<Figures> measure(List<String>... commands) {
        List<List<String>> all = new ArrayList<>();
        for (List<String> command : commands) {
            all.add(command);
        }
        return Figures.sideBySide(repeats, all);
    }

    private List<String> backchain(String words, String... more) {
        return Stream.of(
                        Stream.of(root.resolve("backchain").toString()),
                        Arrays.stream((words + " --no-check --json").split(" ")),
                        Arrays.stream(more))
                .flatMap(part -> part)
                .toList();
    }

    /** A JVM with its defaults, but for the huge pages that the launcher asks for too. */
    private static List<String> java(Class<?> main, Object... arguments) {
        return java(
                List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseTransparentHugePages", "-Xlog:disable"),
                main,
                arguments);
    }

    private static List<String> java(List<String> options, Class<?> main, Object... arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(options);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        Arrays.stream(arguments).forEach(argument -> command.add(argument.toString()));
        return command;
    }

    private static double rate(int count, double millis) {
        return count / millis * 1000;
    }

    private void atLeast(String work, double ours, String peer, double theirs, double target) {
        row(work, ours, peer, theirs, "%,.0f /s", ">= " + format("%.2f", target), ours >= target * theirs);
    }

    private void atMost(String work, double ours, String peer, double theirs, String format, double target) {
        row(work, ours, peer, theirs, format, "<= " + format("%.3f", target), ours <= target * theirs);
    }

    private void row(String work, double ours, String peer, double theirs, String format, String target, boolean met) {
        table.row(
                work,
                format(format, ours),
                peer,
                format(format, theirs),
                Table.decimal(ours / theirs, 3),
                target,
                met ? "yes" : "NO");
    }

    private static String format(String format, double value) {
        return String.format(Locale.ROOT, format, value);
    }
}
