package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.trial.TrialMessage.Finish;
import dev.backchain.gc.trial.TrialMessage.Kind;
import dev.backchain.gc.trial.TrialMessage.Scanned;
import dev.backchain.gc.trial.TrialMessage.Signal;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Steers one trace. When the red has stopped spreading, it has all nodes that joined scan, in waves, until a wave
 * paints nothing green. Then no work was left when that wave began, so what was red then had no root and only red
 * referrers.
 */
final class TraceLeader {
    final long trace;
    final IntArrayList startRefs;

    /** When this node last did or heard anything for it. */
    long activeAtNanos;

    boolean stalled;

    private final CollectorContext context;
    private final TraceProgress progress = new TraceProgress();
    private int awaited = 1;
    private long greenBeforeWave = -1;

    TraceLeader(CollectorContext context, long trace, IntArrayList startRefs) {
        this.context = context;
        this.trace = trace;
        this.startRefs = startRefs;
        this.activeAtNanos = context.nowNanos();
    }

    /** Returns whether the trace is over. */
    boolean onScanned(Scanned answer) {
        activeAtNanos = context.nowNanos();
        progress.add(answer.progress());
        if (--awaited > 0) {
            return false;
        }
        if (progress.gaveWay) {
            sendToAll(new Signal(Kind.CANCEL, trace));
            return true;
        }
        boolean anyRed = progress.red > progress.green;
        if (!anyRed || progress.green == greenBeforeWave) {
            sendToAll(new Finish(trace, anyRed));
            return true;
        }
        greenBeforeWave = progress.green;
        awaited = progress.joined.size();
        sendToAll(new Signal(Kind.SCAN, trace));
        return false;
    }

    boolean hasSilentMember() {
        return progress.joined.intStream().anyMatch(context::isSilent);
    }

    long foundLive() {
        return progress.green;
    }

    private void sendToAll(TrialMessage message) {
        progress.joined.forEach(life -> message.sendTo(context, life));
    }
}
