package dev.backchain.bench.families;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * Finds out what a fault does to a family. For each kind of fault it plays some scenarios, starting with the one whose
 * failure would be worst. The first that fails gives the verdict.
 */
record FaultProbes(Family family, int seeds) {
    private record Probe(String statements, String ifItFails) {}

    private static final String UNSAFE = "**frees live objects**";
    private static final String LENT = "2: new x;2: send x 3;2: drop x;settle;";

    String partition() {
        return judge(
                "goes on",
                new Probe(LENT + "partition 3 | 1 2 4;wait 1h;expect live x", UNSAFE),
                new Probe(garbageBeside("partition 4 | 1 2 3"), "waits"),
                new Probe(garbageBeside("partition 1 | 2 3 4"), "waits for node 1"));
    }

    String crash() {
        return judge(
                "recovers alone",
                new Probe(LENT + "crash 3;exclude 3;wait 1h;settle;expect freed x", "leaks"),
                new Probe(garbageBeside("crash 4"), "waits"),
                new Probe(garbageBeside("crash 1"), "waits for node 1"),
                new Probe(LENT + "crash 3;wait 1h;expect freed x", "goes on"));
    }

    /** The frames to the home are lost with their connection, and sent again. */
    String loss() {
        return judge(
                "resends",
                new Probe(
                        LENT
                                + "link 3 2 100us loss=50%;link 4 2 100us loss=50%;3: send x 4;4: send x 1;4: drop x;1: drop x;"
                                + "settle;expect live x",
                        UNSAFE),
                new Probe(garbageBeside("link 2 3 1ms loss=30%;link 3 2 1ms loss=30%"), "waits"));
    }

    /** Garbage on nodes 2 and 3 comes about after the fault. */
    private String garbageBeside(String fault) {
        return "2: new a;3: new b;set a.0 b;" + (family.findsCycles() ? "set b.0 a;" : "") + "settle;" + fault
                + ";drop a b;wait 1m;expect freed a b";
    }

    private String judge(String ifAllPass, Probe... probes) {
        for (Probe probe : probes) {
            if (!passes(probe)) {
                return probe.ifItFails;
            }
        }
        return ifAllPass;
    }

    private boolean passes(Probe probe) {
        try {
            Path file = Files.createTempFile("probe", ".scn");
            try {
                System.out.println("# " + probe.statements);
                Files.write(file, List.of(probe.statements.split(";", -1)));
                Set<String> results = probe.ifItFails.equals(UNSAFE) ? Set.of("ok", "fault") : Set.of("ok", "unmet");
                return CompareRow.run(file.toString(), family.flags() + " --nodes 4 --seed 1.." + seeds, results)
                        .stream()
                        .allMatch(row -> row.text("result").equals("ok"));
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
