package dev.backchain.gc;

import static dev.backchain.protocol.wire.RecordKind.HURRIED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.HURRY_VALUE;

import dev.backchain.dsm.Starving;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;

/**
 * Internal. What a node does when its heap is full: collect, then compact, and only then give up.
 *
 * <p>Garbage here may be held by garbage elsewhere, so the node asks the nodes that it has links with, and theirs, to
 * hurry. It goes on in rounds until one changes nothing anywhere.
 */
public final class MemoryRelief {
    private final CollectorContext context;
    private final Collector collector;
    private final Starving starving;
    private final PeerLinks links;

    /** The nodes that wait for this one to be quiet, and their rounds. */
    private final Int2LongLinkedOpenHashMap askers = new Int2LongLinkedOpenHashMap(0);

    private final IntSet asked = new IntOpenHashSet(0);
    private final IntSet awaited = new IntOpenHashSet(0);
    private List<Starving.Work> waiting = List.of();
    private long round;
    private long workOfOthers;
    private long workAtLastRound;
    private long freedAtLastTry;
    private long giveUpAtNanos;

    public MemoryRelief(CollectorContext context, Collector collector, Starving starving) {
        this.context = context;
        this.collector = collector;
        this.starving = starving;
        this.links = context.links();
    }

    /** Returns whether there was something to do. */
    public boolean step() {
        if (isIdle()) {
            return false;
        }
        if (!collector.isQuiet()) {
            collector.hurry();
        }
        boolean quiet = collector.isQuiet() && context.agenda().isEmpty() && links.isDelivered();
        if (quiet && !askers.isEmpty()) {
            answerAskers();
            return true;
        }
        if (waiting.isEmpty()) {
            return !starving.isEmpty() && begin();
        }
        if (freedAtLastTry != context.heap().freedBlocks()) {
            retry(false);
            return true;
        }
        awaited.removeIf(life -> links.isSilent(life) || links.membership().isExcluded(life));
        boolean roundIsOver = quiet && awaited.isEmpty();
        if (context.nowNanos() >= giveUpAtNanos || (roundIsOver && workOfOthers + ownWork() == workAtLastRound)) {
            context.heap().compact();
            retry(true);
            return true;
        }
        if (roundIsOver) {
            startRound(workOfOthers + ownWork());
        }
        return roundIsOver;
    }

    public boolean isIdle() {
        return waiting.isEmpty() && starving.isEmpty() && askers.isEmpty();
    }

    public long wakeAtNanos() {
        return waiting.isEmpty() ? Long.MAX_VALUE : giveUpAtNanos;
    }

    public void receive(int from, RecordReader record) {
        if (record.kind() == HURRY_VALUE) {
            askers.put(from, record.word(0));
        } else if (record.word(0) == round && awaited.remove(from)) {
            workOfOthers += record.word(1);
            for (int i = 2; i < record.count(); i++) {
                ask(links.membership().learn(record.number(i)));
            }
        }
    }

    private boolean begin() {
        waiting = starving.takeAll();
        // Early enough for the program to hear out-of-memory, and not a timeout.
        giveUpAtNanos = context.nowNanos() + context.pace().operationNanos() / 5 * 4;
        retry(false);
        if (!waiting.isEmpty()) {
            startRound(-1);
        }
        return true;
    }

    private void retry(boolean lastTry) {
        freedAtLastTry = context.heap().freedBlocks();
        waiting.removeIf(work -> work.attempt(lastTry));
    }

    private void startRound(long workSoFar) {
        round++;
        workAtLastRound = workSoFar;
        workOfOthers = 0;
        asked.clear();
        awaited.clear();
        for (int life : links.linkedLives()) {
            ask(life);
        }
    }

    private void ask(int life) {
        if (life != links.self() && !links.isSilent(life) && asked.add(life)) {
            awaited.add(life);
            links.send(life, HURRY_VALUE, 1).put(round);
        }
    }

    private void answerAskers() {
        int[] linked = links.linkedLives();
        askers.int2LongEntrySet()
                .forEach(asker -> links.send(asker.getIntKey(), HURRIED_VALUE, 2 + linked.length)
                        .put(asker.getLongValue())
                        .put(ownWork())
                        .putAll(linked));
        askers.clear();
    }

    private long ownWork() {
        return context.heap().freedBlocks()
                + context.visited()
                + links.traffic().searchMessages();
    }
}
