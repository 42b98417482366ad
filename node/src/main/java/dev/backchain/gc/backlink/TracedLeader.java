package dev.backchain.gc.backlink;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Finish.Reason;
import java.util.function.Consumer;

/**
 * Leads a {@link TracedSearch}. It asks every question at once, and goes on after a root so that all paths are shown.
 */
final class TracedLeader extends Leader {
    private final Consumer<Status> done;

    TracedLeader(LocalPass pass, Consumer<Status> done) {
        super(pass);
        this.done = done;
    }

    @Override
    int advance(int budget) {
        if (suspect() == 0 || mustRestart()) {
            end(Reason.DISTURBED);
            return 0;
        }
        int used = askPending(budget);
        if (isOutOfQuestions() && (hasStopped() || pending.hasDeferred())) {
            end(Reason.ROOT);
        } else if (isOutOfQuestions()) {
            conclude();
        }
        return used;
    }

    @Override
    boolean mayAsk() {
        return !pending.isEmpty();
    }

    @Override
    protected long visitLimit() {
        return SearchMessage.Search.TRACED_VISIT_LIMIT;
    }

    @Override
    protected void onEnded(int suspect, Reason reason, long stoppedAtId) {
        done.accept(mustRestart() ? Status.UNREACHABLE : Status.OK);
    }
}
