package dev.backchain.view.report;

import dev.backchain.protocol.wire.Counters;
import dev.backchain.runtime.client.ClusterCounters;
import java.util.List;

/** The counters that the page plots, of one life or summed over many. */
record Totals(long objects, long freed, long programMessages, long collectorMessages) {
    static final Totals ZERO = new Totals(0, 0, 0, 0);

    static Totals of(Counters counters) {
        return new Totals(
                ClusterCounters.objects(counters),
                counters.getFreed(),
                counters.getMutatorMessages(),
                counters.getCollectorMessages());
    }

    /** These totals, with one life's part changed from {@code before} to {@code after}. */
    Totals replace(Totals before, Totals after) {
        return new Totals(
                objects + after.objects - before.objects,
                freed + after.freed - before.freed,
                programMessages + after.programMessages - before.programMessages,
                collectorMessages + after.collectorMessages - before.collectorMessages);
    }

    Totals plus(Totals other) {
        return replace(ZERO, other);
    }

    Totals withoutObjects() {
        return new Totals(0, freed, programMessages, collectorMessages);
    }

    List<Long> toList() {
        return List.of(objects, freed, programMessages, collectorMessages);
    }
}
