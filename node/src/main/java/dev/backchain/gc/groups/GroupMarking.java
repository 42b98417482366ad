package dev.backchain.gc.groups;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.TerminationDetector;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.cycles.IncrementalTraversal;
import dev.backchain.gc.groups.GroupMessage.Join;
import dev.backchain.gc.groups.GroupMessage.Kind;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One node's part in the marking of one group. A block is <em>hard</em> once a root or a node outside the group is known to reach
 * it, and <em>soft</em> until then. A proxy that turns hard tells its home, if that is a member.
 *
 * <p>The program runs meanwhile. What it uses is noted, and turns hard in the next wave. A wave in which no object turns hard
 * shows that all the soft ones were garbage when it began.
 */
final class GroupMarking {
    private enum Phase {
        JOINED,
        MARKING,
        SWEEPING,
        OVER
    }

    final Join join;

    /** Its sum is the number of objects that have turned hard. */
    final TerminationDetector termination;

    /** Whether this node counts on this group, in place of one that it would have asked for. */
    boolean sparesRequest;

    private final CycleCollector owner;
    private final CollectorContext context;
    private final Blocks blocks;
    private final IntSet members;
    private final BitSet hard = new BitSet();
    private final IncrementalTraversal traversal;

    /** By id, since a proxy has to tell its home even if it is freed before the next wave. */
    private final LongSet used = new LongLinkedOpenHashSet(0);

    /** All objects from this ref on are newer than the marking, and so hard. */
    private int refLimit;

    private Phase phase = Phase.JOINED;
    private int nextRef;
    private boolean hasReportedStall;

    GroupMarking(CycleCollector owner, CollectorContext context, Join join) {
        this.owner = owner;
        this.context = context;
        this.blocks = context.blocks();
        this.join = join;
        this.members = new IntOpenHashSet(join.members());
        this.termination = new TerminationDetector(context, Kind.HARDENED, join.group());
        this.traversal = new IncrementalTraversal(context, hard::get, (source, target) -> harden(target));
    }

    int leader() {
        return GroupMessage.leaderOf(join.group());
    }

    /** A new proxy starts soft, because its object may be older than the marking. */
    void created(int ref) {
        hard.set(ref, phase != Phase.JOINED && !blocks.isProxy(ref));
    }

    void gained(int ref) {
        if (phase == Phase.MARKING && !hard.get(ref)) {
            used.add(blocks.id(ref));
        }
    }

    /**
     * Returns whether it has spoken for a proxy that is gone. That may keep garbage whose last loss came before its home began.
     */
    boolean onGo(int from) {
        onWork(from);
        boolean mayKeepGarbage = false;
        for (long id : used.toLongArray()) {
            if (blocks.find(id) != 0) {
                harden(blocks.find(id));
            } else if (context.home(id) != context.self()) {
                tellHome(id);
                mayKeepGarbage = true;
            }
        }
        used.clear();
        return mayKeepGarbage;
    }

    void onHarden(int from, long id) {
        onWork(from);
        int ref = blocks.find(id);
        if (ref != 0) {
            harden(ref);
        }
    }

    void onSweep() {
        phase = Phase.SWEEPING;
        nextRef = 1;
    }

    /** Tells the leader, once, of a member that this node cannot reach. */
    void reportStall() {
        for (int life : join.members().toIntArray()) {
            if (!hasReportedStall && !isDecided() && (context.isSilent(life) || context.isExcluded(life))) {
                hasReportedStall = true;
                context.send(leader(), Kind.STALLED, join.group(), life);
            }
        }
    }

    boolean isDecided() {
        return phase == Phase.SWEEPING || phase == Phase.OVER;
    }

    boolean isOver() {
        return phase == Phase.OVER;
    }

    boolean hasWork() {
        return isDecided() || hasMarking() || termination.hasWork();
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        int done = 0;
        for (; done < budget && hasMarking(); done++) {
            if (!traversal.isIdle()) {
                done += traversal.step(budget - done);
            } else if (isDecided()) {
                sweep(nextRef++);
            } else {
                hardenIfRoot(nextRef++);
            }
        }
        termination.step(!hasMarking());
        phase = isDecided() && !hasMarking() ? Phase.OVER : phase;
        return done;
    }

    /** For the report. */
    String describe() {
        String nodes = join.members()
                .intStream()
                .mapToObj(life -> "" + context.node(life))
                .collect(Collectors.joining(" "));
        return "group of " + nodes + ": " + phase.name().toLowerCase(Locale.ROOT);
    }

    String colorOf(int ref) {
        return hard.get(ref) ? "hard" : "soft";
    }

    /** Marking begins with the first work, which may be a HARDEN that has overtaken the GO. */
    private void onWork(int from) {
        termination.received(from);
        if (phase == Phase.JOINED) {
            phase = Phase.MARKING;
            refLimit = blocks.refLimit();
            nextRef = 1;
        }
    }

    private boolean hasMarking() {
        return !traversal.isIdle() || nextRef < refLimit;
    }

    private void hardenIfRoot(int ref) {
        if (blocks.exists(ref) && !context.isCondemned(ref) && (blocks.isRooted(ref) || isHeldFromOutside(ref))) {
            harden(ref);
        }
    }

    private boolean isHeldFromOutside(int ref) {
        return blocks.isHeldRemotely(ref) && !IntStream.of(context.holders(ref)).allMatch(members::contains);
    }

    private void harden(int ref) {
        if (hard.get(ref)) {
            return;
        }
        hard.set(ref);
        traversal.add(ref);
        if (blocks.isProxy(ref)) {
            tellHome(blocks.id(ref));
        } else {
            termination.add(1);
        }
    }

    private void tellHome(long id) {
        if (members.contains(context.home(id))) {
            context.send(context.home(id), Kind.HARDEN, id, join.group());
            termination.sent();
        }
    }

    private void sweep(int ref) {
        if (blocks.exists(ref)) {
            context.visit();
            if (!hard.get(ref)) {
                owner.demolish(ref);
            }
        }
    }
}
