package dev.backchain.gc.backlink;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Finish.Reason;
import java.util.function.Consumer;

/**
 * Leads a {@link TracedSearch}. It asks every question at once, until an answer tells of a root.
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
        if (hasStopped() ? unanswered() == 0 : isOutOfQuestions() && pending.hasDeferred()) {
            end(Reason.ROOT);
        } else if (isOutOfQuestions()) {
            conclude();
        }
        return used;
    }

    @Override
    boolean mayAsk() {
        return !pending.isEmpty() && !hasStopped();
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
