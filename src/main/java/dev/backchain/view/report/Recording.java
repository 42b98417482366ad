package dev.backchain.view.report;

import dev.backchain.check.Finding;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.view.report.RecordedEvent.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongSupplier;

/**
 * The events of a run, in bounded memory. While the run is small, every event is kept. After that only samples are.
 * Whenever there are too many samples, every other one is dropped, and new ones are taken half as often.
 */
final class Recording {
    /** Of a node with more blocks than this, a snapshot holds only a sample. */
    static final int MAX_BLOCKS_IN_FULL_SNAPSHOT = 150;

    static final int SHOWN_NODES = 16;

    private static final int MAX_DETAILED_EVENTS = 10_000;
    private static final int MAX_DETAILED_SIZE = 150_000;
    private static final int INITIAL_SAMPLE_LIMIT = 400;
    private static final int MAX_FAILED_STATEMENTS = 50;

    /**
     * The first {@code detailed} events are complete, and the rest are samples. {@code shown} has the nodes that are
     * drawn.
     */
    record Contents(List<RecordedEvent> events, int detailed, NavigableSet<Integer> shown) {}

    private final List<RecordedEvent> details = new ArrayList<>();
    private final Map<Integer, Snapshot> lastSnapshots = new HashMap<>();
    private final NavigableSet<Integer> shown = new TreeSet<>();
    private final MessageCounts messageCounts = new MessageCounts();
    private List<RecordedEvent> samples = new ArrayList<>();
    private LongSupplier clock = () -> 0;
    private int sampleLimit = INITIAL_SAMPLE_LIMIT;
    private long estimatedSize;
    private int line;
    private int failedStatements;
    private volatile boolean detailed = true;
    private volatile long stride = 1;

    synchronized void start(LongSupplier nanos, int nodes) {
        clock = nanos;
        for (int node = 1; nodes <= SHOWN_NODES && node <= nodes; node++) {
            shown.add(node);
        }
    }

    boolean isDetailed() {
        return detailed;
    }

    /** One sample is taken in this many opportunities. */
    long stride() {
        return stride;
    }

    synchronized void begin(int number, String text) {
        line = number;
        add(new RecordedEvent.StatementStarted(Json.clip(text)));
    }

    synchronized void end() {
        line = 0;
        keep(new RecordedEvent.Ended());
    }

    synchronized void add(RecordedEvent.Detail detail) {
        if (detail instanceof RecordedEvent.Sent sent) {
            estimatedSize += sent.messages().size();
        }
        if (detailed || detail instanceof RecordedEvent.FaultInjected) {
            keep(detail);
        }
    }

    synchronized void addFailure(Finding finding) {
        keep(new RecordedEvent.Found(finding));
    }

    synchronized void addFailure(String ofStatement) {
        if (++failedStatements <= MAX_FAILED_STATEMENTS) {
            keep(new RecordedEvent.StatementFailed(Json.clip(ofStatement)));
        }
    }

    /** A snapshot that shows nothing new is dropped. */
    synchronized void addSnapshot(Snapshot snapshot) {
        Counters counters = messageCounts.sinceStart(snapshot.life(), snapshot.counters());
        HeapPage heap = snapshot.heap();
        int node = Ids.node(snapshot.life());
        if (heap.getBlocksCount() > 0 && shown.size() < SHOWN_NODES) {
            shown.add(node);
        }
        Snapshot last = lastSnapshots.get(snapshot.life());
        HeapPage before = last == null ? HeapPage.getDefaultInstance() : last.heap();
        HeapPage kept = shown.contains(node) ? reuseUnchangedBlocks(heap, before) : HeapPage.getDefaultInstance();
        detailed &= heap.getFillCount() == 0;
        boolean same =
                kept.equals(before) && snapshot.handled().isEmpty() && (last == null || snapshot.dead() == last.dead());
        if (same && last != null && Totals.of(last.counters()).equals(Totals.of(counters))) {
            return;
        }
        Snapshot shared = new Snapshot(snapshot.life(), kept, counters, snapshot.handled(), snapshot.dead());
        lastSnapshots.put(snapshot.life(), shared);
        keep(shared);
    }

    synchronized boolean wereCountsReset() {
        return messageCounts.wereReset();
    }

    synchronized Contents contents() {
        List<RecordedEvent> events = new ArrayList<>(details);
        events.addAll(samples);
        return new Contents(events, details.size(), new TreeSet<>(shown));
    }

    /**
     * Keeps every other event of each life, counting back from its last. With {@code keepFaults}, no fault is dropped.
     */
    static List<RecordedEvent> thin(List<RecordedEvent> events, boolean keepFaults) {
        List<RecordedEvent> kept = new ArrayList<>();
        Set<Integer> justKept = new HashSet<>();
        for (int i = events.size() - 1; i >= 0; i--) {
            RecordedEvent.Detail detail = events.get(i).detail();
            boolean alwaysKept = detail instanceof RecordedEvent.Ended
                    || detail instanceof RecordedEvent.Found
                    || detail instanceof RecordedEvent.StatementFailed
                    || (keepFaults && detail instanceof RecordedEvent.FaultInjected);
            int subject = detail instanceof Snapshot snapshot
                    ? snapshot.life()
                    : detail instanceof RecordedEvent.FaultInjected injected
                            ? -injected.fault().life()
                            : 0;
            if (alwaysKept
                    || (!(detail instanceof RecordedEvent.Sent)
                            && !justKept.remove(subject)
                            && justKept.add(subject))) {
                kept.add(events.get(i));
            }
        }
        Collections.reverse(kept);
        return kept;
    }

    private void keep(RecordedEvent.Detail detail) {
        (detailed ? details : samples).add(new RecordedEvent(clock.getAsLong(), line, detail));
        detailed &= details.size() < MAX_DETAILED_EVENTS && estimatedSize < MAX_DETAILED_SIZE;
        if (samples.size() > sampleLimit) {
            samples = thin(samples, true);
            sampleLimit = Math.max(INITIAL_SAMPLE_LIMIT, samples.size() * 3 / 2);
            stride *= 2;
        }
    }

    /** Returns an equal heap that reuses the unchanged blocks of the previous one, to save memory. */
    private HeapPage reuseUnchangedBlocks(HeapPage heap, HeapPage before) {
        Map<Long, Block> old = new HashMap<>();
        before.getBlocksList().forEach(block -> old.put(block.getId(), block));
        HeapPage.Builder shared = heap.toBuilder().clearBlocks();
        for (Block block : heap.getBlocksList()) {
            boolean same = block.equals(old.get(block.getId()));
            shared.addBlocks(same ? old.get(block.getId()) : block);
            estimatedSize += same ? 0 : 6 + block.getSlotTargetsCount();
        }
        if (!heap.getTablesList().equals(before.getTablesList())) {
            for (MarkingTable table : heap.getTablesList()) {
                estimatedSize += table.getEntriesCount();
            }
        }
        return shared.build();
    }
}
