package dev.backchain.gc.backlink;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Finish.Reason;
import java.util.function.Consumer;

/** Leads a search that a user has asked to see. It follows every lead at once, and ignores ranks. */
final class TracedLeader extends Leader {
    private final Consumer<Status> done;

    TracedLeader(LocalPass share, Passes passes, Consumer<Status> done) {
        super(share, passes);
        this.done = done;
    }

    @Override
    int advance(int budget) {
        if (suspect() == 0 || disturbed) {
            end(Reason.DISTURBED, 0);
            return 0;
        }
        int used = followLeads(budget);
        if (hasNothingToAsk() && (stopped || leads.hasDeferred())) {
            end(Reason.ROOT, 0);
        } else if (hasNothingToAsk()) {
            conclude();
        }
        return used;
    }

    @Override
    boolean mayAsk() {
        return !leads.isEmpty();
    }

    @Override
    long credit() {
        return SearchRequest.SHOWN;
    }

    @Override
    void ended(int suspect, Reason reason, long block) {
        done.accept(disturbed ? Status.UNREACHABLE : Status.OK);
    }
}
