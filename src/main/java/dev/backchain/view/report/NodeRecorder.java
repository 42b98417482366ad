package dev.backchain.view.report;

import dev.backchain.node.Node;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.view.report.RecordedEvent.Letter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;

/** Films one life from inside its turns. */
final class NodeRecorder implements Probe {
    /** A look at a large heap walks all of it, so each turn pays for no more than this many blocks. */
    private static final int BLOCKS_PER_TURN = 4000;

    /** Or one look at a shrinking heap would set the scale of the whole picture. */
    private static final int WHOLE_BLOCKS_ONCE_LARGE = 12;

    private final int life;
    private final Recording film;
    private final GarbageCount garbage;
    private final AtomicLongArray sentByKind;
    private final MessageCatalog catalog;
    private final Numbering numbering = new Numbering();
    private final List<Letter> handled = new ArrayList<>();
    private long turns;
    private boolean hasBeenLarge;
    private long blocksAtLastLook;

    NodeRecorder(int life, Recording film, GarbageCount garbage, AtomicLongArray sentByKind, MessageCatalog catalog) {
        this.life = life;
        this.film = film;
        this.garbage = garbage;
        this.sentByKind = sentByKind;
        this.catalog = catalog;
    }

    @Override
    public void turned(Node node) {
        long blocks = node.blocks();
        // A heap that has doubled or halved is worth a look at once, or a plot would miss a sudden change.
        boolean jumped =
                Math.max(blocks, blocksAtLastLook) > 2 * Math.min(blocks, blocksAtLastLook) + Recording.WHOLE_BLOCKS;
        if (film.isDetailed() || jumped || ++turns >= Math.max(film.stride(), blocks / BLOCKS_PER_TURN)) {
            look(node);
        }
    }

    @Override
    public void glimpsed(Node node) {
        if (film.isDetailed()) {
            look(node);
        }
    }

    @Override
    public void sent(int to, Frame frame) {
        if (!numbering.isNew(to, frame)) {
            return;
        }
        List<MessageCatalog.Summary> messages = new ArrayList<>();
        for (RecordReader record = frame.records().reader(); record.next(); ) {
            List<MessageCatalog.Summary> inRecord = catalog.summarize(record);
            sentByKind.addAndGet(record.kind(), inRecord.size());
            if (film.isDetailed()) {
                messages.addAll(inRecord);
            }
        }
        if (!messages.isEmpty()) {
            film.add(new RecordedEvent.Sent(new Letter(life, to, frame.sequence()), messages));
        }
    }

    @Override
    public void handling(int from, Records records) {
        if (film.isDetailed()) {
            handled.add(new Letter(from, life, numbering.next(from)));
        }
    }

    private void look(Node node) {
        turns = 0;
        blocksAtLastLook = node.blocks();
        hasBeenLarge |= blocksAtLastLook > Recording.WHOLE_BLOCKS;
        boolean detailed = film.isDetailed();
        film.look(new RecordedEvent.Look(
                life,
                node.sketch(hasBeenLarge ? WHOLE_BLOCKS_ONCE_LARGE : Recording.WHOLE_BLOCKS),
                node.counters().build(),
                List.copyOf(handled),
                detailed ? -1 : garbage.ifKnown()));
        handled.clear();
    }
}
