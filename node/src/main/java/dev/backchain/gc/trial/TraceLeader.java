package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * The leader's view of one trace. When the red has stopped spreading, it has the nodes that joined scan, in waves, until a
 * wave paints nothing green. Then nothing was left to do when that wave began, and what was red then had no root and no
 * referrer but red ones.
 */
final class TraceLeader {
    final long trace;
    final IntArrayList seeds;

    /** When this node last did or heard anything for it. */
    long activeAtNanos;

    boolean stalled;

    private final CollectorContext context;
    private final TraceProgress tally = new TraceProgress();
    private int awaited = 1;
    private long greenBeforeWave = -1;

    TraceLeader(CollectorContext context, long trace, IntArrayList seeds) {
        this.context = context;
        this.trace = trace;
        this.seeds = seeds;
        this.activeAtNanos = context.nowNanos();
    }

    /** Returns whether the trace is over. */
    boolean onScanned(RecordReader answer) {
        activeAtNanos = context.nowNanos();
        tally.add(answer, 1);
        if (--awaited > 0) {
            return false;
        }
        if (tally.gaveWay) {
            tally.joined.forEach(life -> context.send(life, TrialKind.CANCEL, trace));
            return true;
        }
        boolean anyRed = tally.red > tally.green;
        if (!anyRed || tally.green == greenBeforeWave) {
            tally.joined.forEach(life -> context.send(life, TrialKind.FINISH, trace, anyRed ? 1 : 0));
            return true;
        }
        greenBeforeWave = tally.green;
        awaited = tally.joined.size();
        tally.joined.forEach(life -> context.send(life, TrialKind.SCAN, trace));
        return false;
    }

    boolean hasSilentMember() {
        return tally.joined.intStream().anyMatch(context::isSilent);
    }

    long foundLive() {
        return tally.green;
    }
}
