package dev.backchain.view.report;

import dev.backchain.node.Node;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.view.report.RecordedEvent.FrameId;
import java.util.ArrayList;
import java.util.List;

/** Records one life of a node in this JVM. The node calls it during its turns. */
final class NodeRecorder implements Probe {
    /**
     * A snapshot walks the whole heap. So a large heap gets one only as often as amounts to this many blocks a turn.
     */
    private static final int BLOCKS_PER_TURN = 4000;

    /**
     * Once a heap has been large, it is drawn in full only below this size. Otherwise one snapshot of a shrinking heap
     * would set the scale of the whole picture.
     */
    private static final int MAX_BLOCKS_ONCE_LARGE = 12;

    private final int life;
    private final Recording recording;
    private final GarbageCount garbage;
    private final FindingRecorder findings;
    private final MessageCatalog catalog;
    private final FrameNumbering numbering = new FrameNumbering();
    private final List<FrameId> handled = new ArrayList<>();
    private long turnsSinceSnapshot;
    private boolean hasBeenLarge;
    private long blocksAtLastSnapshot;

    NodeRecorder(
            int life, Recording recording, GarbageCount garbage, FindingRecorder findings, MessageCatalog catalog) {
        this.life = life;
        this.recording = recording;
        this.garbage = garbage;
        this.findings = findings;
        this.catalog = catalog;
    }

    @Override
    public void turned(Node node) {
        long blocks = node.blocks();
        // Take a snapshot at once if the heap has doubled or halved, so that the plots do not miss a sudden change.
        boolean jumped = Math.max(blocks, blocksAtLastSnapshot)
                > 2 * Math.min(blocks, blocksAtLastSnapshot) + Recording.MAX_BLOCKS_IN_FULL_SNAPSHOT;
        if (recording.isDetailed()
                || jumped
                || findings.awaitsSnapshot(life)
                || ++turnsSinceSnapshot >= Math.max(recording.stride(), blocks / BLOCKS_PER_TURN)) {
            addSnapshot(node);
        }
    }

    @Override
    public void progressed(Node node) {
        if (recording.isDetailed()) {
            addSnapshot(node);
        }
    }

    @Override
    public void sent(int to, Frame frame) {
        if (!numbering.isNew(to, frame) || !recording.isDetailed()) {
            return;
        }
        List<MessageCatalog.Summary> messages = new ArrayList<>();
        for (RecordReader record = frame.records().reader(); record.next(); ) {
            messages.addAll(catalog.summarize(record));
        }
        if (!messages.isEmpty()) {
            recording.add(new RecordedEvent.Sent(new FrameId(life, to, frame.sequence()), messages));
        }
    }

    @Override
    public void handling(int from, Records records) {
        if (recording.isDetailed()) {
            handled.add(new FrameId(from, life, numbering.next(from)));
        }
    }

    private void addSnapshot(Node node) {
        turnsSinceSnapshot = 0;
        blocksAtLastSnapshot = node.blocks();
        hasBeenLarge |= blocksAtLastSnapshot > Recording.MAX_BLOCKS_IN_FULL_SNAPSHOT;
        boolean detailed = recording.isDetailed();
        recording.addSnapshot(new RecordedEvent.Snapshot(
                life,
                node.sketch(hasBeenLarge ? MAX_BLOCKS_ONCE_LARGE : Recording.MAX_BLOCKS_IN_FULL_SNAPSHOT),
                node.counters().build(),
                List.copyOf(handled),
                detailed ? -1 : garbage.ifKnown()));
        handled.clear();
        findings.snapshotTaken(life);
    }
}
