package dev.backchain.gc.marksweep;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Sweep;
import dev.backchain.gc.marksweep.MarkMessage.Kind;
import dev.backchain.gc.marksweep.MarkMessage.Mark;
import dev.backchain.gc.marksweep.MarkMessage.RoundSignal;
import dev.backchain.gc.marksweep.MarkMessage.Signal;
import dev.backchain.gc.marksweep.MarkMessage.StartSweep;
import dev.backchain.gc.marksweep.MarkMessage.Stop;
import dev.backchain.gc.marksweep.MarkMessage.Stopped;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntCollection;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Mark and sweep in rounds. The lowest node leads each round: it stops every node, has all of them mark, and then has
 * all of them sweep.
 *
 * <p>A stopped node neither sends nor handles the program's messages. So the stopped heaps are a consistent snapshot,
 * and what is garbage in it stays garbage. A node that notices silence or a new view gives the round up and lets the
 * program run. It asks for another round when the trouble is over, so the other nodes need no timer.
 */
final class MarkSweepCollector implements Collector {
    /** Only a sender notices silence, so a node that waits sends a PING this often in each silence period. */
    private static final int PINGS_PER_SILENCE = 4;

    /** Scanning this many master pointers costs about as much as marking one block. */
    private static final int REFS_PER_VISIT = 8;

    private final CollectorContext context;
    private final Heap heap;
    private final PeerLinks links;
    private final Pacer pacer;

    /** On the leader, the nodes that have asked for a round. */
    private final IntSet requesters = new IntLinkedOpenHashSet(0);

    private final IntSet notYetStopped = new IntLinkedOpenHashSet(0);

    /** The nodes that this one waits for: the leader, or on the leader all the others. */
    private IntList awaited = IntList.of();

    /** On the leader, the nodes that have weak references. They clear those to garbage before any node sweeps. */
    private final IntSet withWeakLinks = new IntLinkedOpenHashSet(0);

    private boolean isClearing;
    private @Nullable Marking marking;
    private @Nullable Sweep sweep;
    private boolean needsRound;
    private boolean hasRequested;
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
        needsRound = needsRound || !heap.isRooted(ref);
    }

    /** Remote backlinks are no roots here. */
    @Override
    public void released(int ref) {}

    @Override
    public boolean step(int budget) {
        pacer.watch();
        if (!awaited.isEmpty() && context.nowNanos() >= pingAtNanos) {
            sendToAll(awaited, new Signal(Kind.PING));
            await(awaited);
        }
        if (marking == null) {
            return startIfDue();
        }
        if (sweep != null) {
            sweep(marking, sweep, budget);
            return true;
        }
        if (isClearing) {
            return false;
        }
        boolean worked = marking.step(budget);
        if (marking.termination.isOver()) {
            endMarking(marking);
        }
        return worked || sweep != null;
    }

    @Override
    public boolean isQuiet() {
        return marking == null && !hasRequested && requesters.isEmpty() && !wantsRound();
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
        needsRound |= newView;
        if (marking != null && sweep == null && (newView || hasSilentPeer)) {
            giveUp(marking);
        } else if (hasRequested && (newView || hasSilentPeer)) {
            withdrawRequest();
            needsRound = true;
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
        Kind kind = MessageKind.of(record, Kind.ALL);
        switch (kind) {
            case PING -> {}
            case COLLECT -> {
                if (!notYetStopped.contains(from)) {
                    requesters.add(from);
                }
            }
            case POSTPONED -> withdrawRequest();
            case STOP -> onStop(from, Stop.read(record));
            case STOPPED ->
                inRound(RoundSignal.read(kind, record).round(), current -> {
                    if (notYetStopped.remove(from)) {
                        if (Stopped.read(record).hasWeakLinks()) {
                            withWeakLinks.add(from);
                        }
                        goIfAllStopped(current);
                    }
                });
            case GO ->
                inRound(RoundSignal.read(kind, record).round(), current -> {
                    current.termination.received(from);
                    current.startAtRoots();
                });
            case GIVE_UP -> inRound(RoundSignal.read(kind, record).round(), this::abandon);
            case MARK -> {
                Mark mark = Mark.read(record);
                inRound(mark.round(), current -> current.onMark(from, mark.objectId()));
            }
            case MARKED -> {
                if (marking != null) {
                    marking.termination.acknowledged(record);
                }
            }
            case SWEEP -> {
                StartSweep start = StartSweep.read(record);
                inRound(start.round(), current -> startSweep(start.blocksMarkedInCluster()));
            }
        }
    }

    /** Messages of a round that was given up may still arrive, and are ignored. */
    private void inRound(long round, Consumer<Marking> action) {
        if (marking != null && sweep == null && marking.round == round) {
            action.accept(marking);
        }
    }

    private boolean mayCollect() {
        return !hasSilentPeer && context.isAutomatic() && context.isBarrierOver();
    }

    private boolean wantsRound() {
        return needsRound && marking == null && !hasRequested && mayCollect();
    }

    private boolean startIfDue() {
        if (requesters.isEmpty() && !(wantsRound() && context.nowNanos() >= pacer.dueAtNanos())) {
            return false;
        }
        IntArrayList others = links.membership().others(links.self());
        boolean leads = others.isEmpty() || Ids.node(others.getInt(0)) > Ids.node(links.self());
        if (leads && mayCollect()) {
            lead(others);
        } else if (!requesters.isEmpty()) {
            sendToAll(requesters, new Signal(Kind.POSTPONED));
            requesters.clear();
            needsRound = true;
        } else {
            new Signal(Kind.COLLECT).sendTo(context, others.getInt(0));
            await(IntList.of(others.getInt(0)));
            hasRequested = true;
            needsRound = false;
        }
        return true;
    }

    private void lead(IntList others) {
        long round = ++rounds << Ids.LIFE_BITS | links.self();
        sendToAll(others, new Stop(round, context.view()));
        context.countPass();
        requesters.clear();
        notYetStopped.addAll(others);
        goIfAllStopped(stopProgram(round, others));
    }

    /**
     * A node takes part only if it agrees with the leader on who is excluded. Then no message from an excluded node can
     * still be handled anywhere.
     */
    private void onStop(int leader, Stop message) {
        peersChanged();
        withdrawRequest();
        while (marking != null && sweep != null) {
            sweep(marking, sweep, Integer.MAX_VALUE);
        }
        if (context.view() == message.view() && !hasSilentPeer && marking == null) {
            new Stopped(message.round(), context.weakGuard().hasLinks()).sendTo(context, leader);
            stopProgram(message.round(), IntList.of(leader));
        } else {
            new RoundSignal(Kind.GIVE_UP, message.round()).sendTo(context, leader);
            needsRound = true;
        }
    }

    private Marking stopProgram(long round, IntList peers) {
        context.setStopped(true);
        await(peers);
        needsRound = false;
        marking = new Marking(context, round);
        context.weakGuard().freezeAll(round, marking.marks::isWhite);
        return marking;
    }

    private void goIfAllStopped(Marking current) {
        if (notYetStopped.isEmpty()) {
            sendToAll(awaited, new RoundSignal(Kind.GO, current.round));
            current.termination.begin();
            awaited.forEach((int life) -> current.termination.sent());
            current.startAtRoots();
        }
    }

    private void endMarking(Marking current) {
        long marked = current.termination.takeSum();
        isClearing = true;
        context.weakGuard().clear(current.round, withWeakLinks.toIntArray(), () -> {
            sendToAll(awaited, new StartSweep(current.round, marked));
            startSweep(marked);
        });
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

    /** Any other node tells the leader, which then tells all. */
    private void giveUp(Marking current) {
        if (Ids.home(current.round) != links.self()) {
            sendToAll(awaited, new RoundSignal(Kind.GIVE_UP, current.round));
        }
        abandon(current);
        needsRound = true;
    }

    private void abandon(Marking current) {
        if (Ids.home(current.round) == links.self()) {
            sendToAll(awaited, new RoundSignal(Kind.GIVE_UP, current.round));
        }
        current.marker.restorePointers();
        resume(current);
    }

    private void resume(Marking current) {
        current.marks.clear();
        context.weakGuard().thaw(current.round);
        withWeakLinks.clear();
        isClearing = false;
        marking = null;
        sweep = null;
        awaited = IntList.of();
        notYetStopped.clear();
        pacer.ended(markedInCluster + heap.refLimit() / REFS_PER_VISIT);
        context.setStopped(false);
    }

    private void withdrawRequest() {
        if (hasRequested) {
            hasRequested = false;
            awaited = IntList.of();
        }
    }

    private void await(IntList peers) {
        awaited = peers;
        pingAtNanos = context.nowNanos() + Math.max(context.timing().silenceNanos() / PINGS_PER_SILENCE, 1);
    }

    private void sendToAll(IntCollection lives, MarkMessage message) {
        lives.forEach(life -> message.sendTo(context, life));
    }
}
