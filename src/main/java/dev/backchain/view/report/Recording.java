package dev.backchain.view.report;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.view.report.RecordedEvent.Look;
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
 * The moments of a run, in bounded memory. It keeps every one while the run is small. After that it keeps samples, and
 * whenever they are too many it drops every other one and asks for them half as often.
 */
final class Recording {
    /** A node with more blocks than this is sampled. */
    static final int WHOLE_BLOCKS = 150;

    static final int SHOWN_NODES = 16;

    private static final int DETAILED_MOMENTS = 10_000;
    private static final int DETAILED_WEIGHT = 150_000;
    private static final int SAMPLES = 400;

    /** {@code detailed} is how many of the first moments leave nothing out between them. */
    record Take(List<RecordedEvent> moments, int detailed, NavigableSet<Integer> shown) {}

    private final List<RecordedEvent> details = new ArrayList<>();
    private final Map<Integer, Look> lastLooks = new HashMap<>();
    private final NavigableSet<Integer> shown = new TreeSet<>();
    private List<RecordedEvent> samples = new ArrayList<>();
    private LongSupplier clock = () -> 0;
    private int sampleLimit = SAMPLES;
    private long weight;
    private int line;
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

    /** How many chances of a sample to let pass for each one taken. */
    long stride() {
        return stride;
    }

    synchronized void begin(int number, String text) {
        line = number;
        add(new RecordedEvent.Begun(Json.clip(text)));
    }

    synchronized void end() {
        line = 0;
        keep(new RecordedEvent.Ended());
    }

    synchronized void add(RecordedEvent.What what) {
        if (what instanceof RecordedEvent.Sent sent) {
            weight += sent.messages().size();
        }
        if (detailed || what instanceof RecordedEvent.Broken) {
            keep(what);
        }
    }

    /** A look that shows nothing new is dropped. */
    synchronized void look(Look look) {
        HeapPage heap = look.heap();
        int node = Ids.node(look.life());
        if (heap.getBlocksCount() > 0 && shown.size() < SHOWN_NODES) {
            shown.add(node);
        }
        Look last = lastLooks.get(look.life());
        HeapPage before = last == null ? HeapPage.getDefaultInstance() : last.heap();
        HeapPage kept = shown.contains(node) ? share(heap, before) : HeapPage.getDefaultInstance();
        detailed &= heap.getFillCount() == 0;
        boolean same = kept.equals(before) && look.handled().isEmpty() && (last == null || look.dead() == last.dead());
        if (same && last != null && Totals.of(last.counters()).equals(Totals.of(look.counters()))) {
            return;
        }
        Look shared = new Look(look.life(), kept, look.counters(), look.handled(), look.dead());
        lastLooks.put(look.life(), shared);
        keep(shared);
    }

    synchronized Take take() {
        List<RecordedEvent> moments = new ArrayList<>(details);
        moments.addAll(samples);
        return new Take(moments, details.size(), new TreeSet<>(shown));
    }

    /** Every other moment about each life, counted from its last. With {@code sparing}, faults all stay. */
    static List<RecordedEvent> thin(List<RecordedEvent> moments, boolean sparing) {
        List<RecordedEvent> kept = new ArrayList<>();
        Set<Integer> justKept = new HashSet<>();
        for (int i = moments.size() - 1; i >= 0; i--) {
            RecordedEvent.What what = moments.get(i).what();
            boolean spared = what instanceof RecordedEvent.Ended || (sparing && what instanceof RecordedEvent.Broken);
            int subject = what instanceof Look look
                    ? look.life()
                    : what instanceof RecordedEvent.Broken broken
                            ? -broken.fault().life()
                            : 0;
            if (spared
                    || (!(what instanceof RecordedEvent.Sent) && !justKept.remove(subject) && justKept.add(subject))) {
                kept.add(moments.get(i));
            }
        }
        Collections.reverse(kept);
        return kept;
    }

    private void keep(RecordedEvent.What what) {
        (detailed ? details : samples).add(new RecordedEvent(clock.getAsLong(), line, what));
        detailed &= details.size() < DETAILED_MOMENTS && weight < DETAILED_WEIGHT;
        if (samples.size() > sampleLimit) {
            samples = thin(samples, true);
            sampleLimit = Math.max(SAMPLES, samples.size() * 3 / 2);
            stride *= 2;
        }
    }

    /** The same heap, with the blocks that have not changed taken from the last. */
    private HeapPage share(HeapPage heap, HeapPage before) {
        Map<Long, Block> old = new HashMap<>();
        before.getBlocksList().forEach(block -> old.put(block.getId(), block));
        HeapPage.Builder shared = heap.toBuilder().clearBlocks();
        for (Block block : heap.getBlocksList()) {
            boolean same = block.equals(old.get(block.getId()));
            shared.addBlocks(same ? old.get(block.getId()) : block);
            weight += same ? 0 : 6 + block.getSlotTargetsCount();
        }
        if (!heap.getTablesList().equals(before.getTablesList())) {
            for (MarkingTable table : heap.getTablesList()) {
                weight += table.getEntriesCount();
            }
        }
        return shared.build();
    }
}
