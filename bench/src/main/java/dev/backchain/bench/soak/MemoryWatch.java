package dev.backchain.bench.soak;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.Vitals;
import dev.backchain.runtime.host.JavaHeap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Samples what each JVM still holds after a full collection of its own. The arenas are part of that. */
final class MemoryWatch {
    private static final long ALLOWED_GROWTH_KIB = 1024;
    private static final int FEWEST_SAMPLES = 4;

    private final Cluster cluster;

    /** The client's first, then each node's. */
    private final List<long[]> samplesKib = new ArrayList<>();

    MemoryWatch(Cluster cluster) {
        this.cluster = cluster;
        System.out.println("Java heap after a full collection / resident memory, in KiB");
        System.out.printf("%7s %8s %16s", "seconds", "objects", label(0));
        for (int node = 1; node <= Soak.NODES; node++) {
            System.out.printf(" %16s", label(node));
        }
        System.out.println();
    }

    static Vitals vitals(Cluster cluster, int node, boolean collectFirst) {
        Report report = cluster.controller()
                .client()
                .queries()
                .ask(Query.newBuilder().setVitals(collectFirst), node)
                .get(node);
        if (report == null) {
            throw new EnvironmentException("node " + node + " has died");
        }
        return report.getVitals();
    }

    void sample(long seconds) {
        StringBuilder line = new StringBuilder(
                String.format("%7d %8d", seconds, cluster.stats().live()));
        long[] sample = new long[Soak.NODES + 1];
        for (int node = 0; node <= Soak.NODES; node++) {
            Vitals vitals = node == 0 ? ownVitals() : vitals(cluster, node, true);
            sample[node] = vitals.getJavaHeapBytes() >> 10;
            line.append(String.format(" %16s", sample[node] + " / " + residentKib(vitals.getPid())));
        }
        samplesKib.add(sample);
        System.out.println(line);
    }

    /** Compares the last quarter of the run with the second; the first is for warming up. */
    void judge(Tally tally) {
        if (samplesKib.size() < FEWEST_SAMPLES) {
            tally.broke("the run was too short to judge its memory");
            return;
        }
        for (int node = 0; node <= Soak.NODES; node++) {
            long earlyKib = medianKib(node, 1);
            long lateKib = medianKib(node, 3);
            System.out.println(label(node) + ": from " + earlyKib + " to " + lateKib + " KiB");
            if (lateKib > earlyKib + ALLOWED_GROWTH_KIB) {
                tally.broke("the memory of " + label(node) + " has grown");
            }
        }
    }

    private long medianKib(int node, int quarter) {
        long[] sorted =
                samplesKib.subList(quarter * samplesKib.size() / 4, (quarter + 1) * samplesKib.size() / 4).stream()
                        .mapToLong(sample -> sample[node])
                        .sorted()
                        .toArray();
        return sorted[sorted.length / 2];
    }

    private static Vitals ownVitals() {
        return Vitals.newBuilder()
                .setPid(ProcessHandle.current().pid())
                .setJavaHeapBytes(JavaHeap.retainedBytes())
                .build();
    }

    /** Only Linux tells. */
    private static String residentKib(long pid) {
        try {
            return Files.readAllLines(Path.of("/proc", Long.toString(pid), "status")).stream()
                    .filter(line -> line.startsWith("VmRSS:"))
                    .map(line -> line.replaceAll("\\D", ""))
                    .findFirst()
                    .orElse("?");
        } catch (IOException e) {
            return "?";
        }
    }

    private static String label(int node) {
        return node == 0 ? "client" : "node " + node;
    }
}
