package dev.backchain.gc.marksweep;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Sweep;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The lowest member leads each round: it stops every node, has all mark, and has all sweep.
 *
 * <p>A stopped node sends and handles nothing of the program's, so the stopped heaps are a consistent cut, and what is
 * garbage in it stays garbage. A node that meets silence or a new view gives the round up and runs on. It then owes the
 * cluster a round, and asks for it when the trouble is over; so the others need no timer.
 */
final class MarkSweepCollector implements Collector {
    /** Whoever waits sends a sign of life this often in each silence period, since only a sender notices silence. */
    private static final int PINGS_PER_SILENCE = 4;

    /** Passing over a master pointer costs about this much less than marking a block. */
    private static final int REFS_PER_VISIT = 8;

    private final CollectorContext context;
    private final Heap heap;
    private final PeerLinks links;
    private final Pacer pacer;

    /** On the leader: who waits for a round, and who has yet to stop for this one. */
    private final IntSet askers = new IntLinkedOpenHashSet(0);

    private final IntSet running = new IntLinkedOpenHashSet(0);

    /** Whom this node waits for: the leader, or on the leader all others. */
    private IntList awaited = IntList.of();

    private @Nullable Marking marking;
    private @Nullable Sweep sweep;
    private boolean owesRound;
    private boolean hasAsked;
    private boolean hasSilentPeer;
    private int viewVersion;
    private long rounds;
    private long markedInCluster;
    private long freedAtSweep;
    private long pingAtNanos;

    MarkSweepCollector(CollectorContext context) {
        this.context = context;
        this.heap = context.heap();
        this.links = context.links();
        this.pacer = new Pacer(context);
    }

    @Override
    public void lost(int ref) {
        owesRound = owesRound || !heap.isRooted(ref);
    }

    /** Remote backlinks are no roots here. */
    @Override
    public void released(int ref) {}

    @Override
    public boolean step(int budget) {
        pacer.watch();
        if (!awaited.isEmpty() && context.nowNanos() >= pingAtNanos) {
            tell(awaited, MarkKind.PING, 0);
            await(awaited);
        }
        if (marking == null) {
            return startIfDue();
        }
        if (sweep != null) {
            sweep(marking, sweep, budget);
            return true;
        }
        boolean worked = marking.step(budget);
        if (marking.isOver()) {
            long round = marking.round;
            long marked = marking.marked();
            awaited.forEach(life -> context.send(life, MarkKind.SWEEP, round, marked));
            startSweep(marked);
        }
        return worked || sweep != null;
    }

    @Override
    public boolean isQuiet() {
        return marking == null && !hasAsked && askers.isEmpty() && !wantsRound();
    }

    @Override
    public long wakeAtNanos() {
        if (!awaited.isEmpty()) {
            return pingAtNanos;
        }
        return wantsRound() ? pacer.dueAtNanos() : Long.MAX_VALUE;
    }

    @Override
    public void hurry() {
        if (wantsRound()) {
            pacer.hurry();
        }
    }

    @Override
    public void peersChanged() {
        hasSilentPeer = links.silentLives().length > 0;
        boolean newView = viewVersion != links.membership().version();
        viewVersion = links.membership().version();
        owesRound |= newView;
        if (marking != null && sweep == null && (newView || hasSilentPeer)) {
            giveUp(marking);
        } else if (hasAsked && (newView || hasSilentPeer)) {
            stopAsking();
            owesRound = true;
        }
    }

    @Override
    public <T> T inspect(Supplier<T> look) {
        if (marking == null) {
            return look.get();
        }
        marking.marker.restorePointers();
        T seen = look.get();
        marking.marker.reversePointers();
        return seen;
    }

    @Override
    public void receive(int from, RecordReader record) {
        MarkKind kind = MessageKind.of(record, MarkKind.ALL);
        switch (kind) {
            case PING -> {}
            case COLLECT -> {
                if (!running.contains(from)) {
                    askers.add(from);
                }
            }
            case POSTPONED -> stopAsking();
            case STOP -> onStop(from, record);
            default -> {
                if (marking != null && sweep == null && marking.round == record.word(kind == MarkKind.MARK ? 1 : 0)) {
                    receiveInRound(marking, from, kind, record);
                }
            }
        }
    }

    private void receiveInRound(Marking current, int from, MarkKind kind, RecordReader record) {
        switch (kind) {
            case STOPPED -> {
                if (running.remove(from)) {
                    goIfAllStopped(current);
                }
            }
            case GO -> current.onGo(from);
            case MARK -> current.onMark(from, record.word(0));
            case MARKED -> current.onMarked(record.word(1), record.word(2));
            case SWEEP -> startSweep(record.word(1));
            case GIVE_UP -> abandon(current);
            default -> throw record.unknownKind();
        }
    }

    private boolean mayCollect() {
        return !hasSilentPeer && context.isAutomatic() && context.isBarrierOver();
    }

    private boolean wantsRound() {
        return owesRound && marking == null && !hasAsked && mayCollect();
    }

    private boolean startIfDue() {
        if (askers.isEmpty() && !(wantsRound() && context.nowNanos() >= pacer.dueAtNanos())) {
            return false;
        }
        IntArrayList others = links.membership().others(links.self());
        boolean leads = others.isEmpty() || Ids.node(others.getInt(0)) > Ids.node(links.self());
        if (leads && mayCollect()) {
            lead(others);
        } else if (!askers.isEmpty()) {
            askers.forEach(life -> context.send(life, MarkKind.POSTPONED));
            askers.clear();
            owesRound = true;
        } else {
            context.send(others.getInt(0), MarkKind.COLLECT);
            await(IntList.of(others.getInt(0)));
            hasAsked = true;
            owesRound = false;
        }
        return true;
    }

    private void lead(IntList others) {
        long round = ++rounds << Ids.LIFE_BITS | links.self();
        others.forEach(life -> context.send(life, MarkKind.STOP, round, context.view()));
        context.countPass();
        askers.clear();
        running.addAll(others);
        goIfAllStopped(stop(round, others));
    }

    /** All must agree on who is excluded: then nothing from such a node can still arrive anywhere. */
    private void onStop(int leader, RecordReader stop) {
        peersChanged();
        stopAsking();
        while (marking != null && sweep != null) {
            sweep(marking, sweep, Integer.MAX_VALUE);
        }
        if (context.view() == stop.word(1) && !hasSilentPeer && marking == null) {
            context.send(leader, MarkKind.STOPPED, stop.word(0));
            stop(stop.word(0), IntList.of(leader));
        } else {
            context.send(leader, MarkKind.GIVE_UP, stop.word(0));
            owesRound = true;
        }
    }

    private Marking stop(long round, IntList peers) {
        context.setStopped(true);
        await(peers);
        owesRound = false;
        marking = new Marking(context, round);
        return marking;
    }

    private void goIfAllStopped(Marking led) {
        if (running.isEmpty()) {
            tell(awaited, MarkKind.GO, led.round);
            led.expectAnswers(awaited.size());
            led.onGo(links.self());
        }
    }

    private void startSweep(long marked) {
        awaited = IntList.of();
        markedInCluster = marked;
        freedAtSweep = heap.freedBlocks();
        sweep = new Sweep(context, Marks.WHITE);
    }

    private void sweep(Marking done, Sweep sweeping, int budget) {
        if (sweeping.step(budget)) {
            if (heap.freedBlocks() != freedAtSweep && MarkSweepPlan.compacts(context.options())) {
                heap.compact();
            }
            resume(done);
        }
    }

    private void giveUp(Marking current) {
        if (Ids.home(current.round) != links.self()) {
            tell(awaited, MarkKind.GIVE_UP, current.round);
        }
        abandon(current);
        owesRound = true;
    }

    private void abandon(Marking current) {
        if (Ids.home(current.round) == links.self()) {
            tell(awaited, MarkKind.GIVE_UP, current.round);
        }
        current.marker.restorePointers();
        resume(current);
    }

    private void resume(Marking current) {
        current.marks.clear();
        marking = null;
        sweep = null;
        awaited = IntList.of();
        running.clear();
        pacer.ended(markedInCluster + heap.refLimit() / REFS_PER_VISIT);
        context.setStopped(false);
    }

    private void stopAsking() {
        if (hasAsked) {
            hasAsked = false;
            awaited = IntList.of();
        }
    }

    private void await(IntList peers) {
        awaited = peers;
        pingAtNanos = context.nowNanos() + Math.max(context.pace().silenceNanos() / PINGS_PER_SILENCE, 1);
    }

    private void tell(IntList lives, MarkKind kind, long round) {
        lives.forEach(life -> context.send(life, kind, round));
    }
}
