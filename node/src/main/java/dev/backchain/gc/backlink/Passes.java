package dev.backchain.gc.backlink;

import dev.backchain.net.Membership;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The passes that are open on this node, which take turns to run. Each has its own marking table, so neither a long pass nor
 * one whose leader has died holds up a search elsewhere.
 */
final class Passes {
    /** The work that one pass does before the next has its turn. */
    static final int TURN_BUDGET = 512;

    private static final int MAX_RUNNABLE = 512;
    private static final int TIMEOUT_CHECKS_PER_SILENCE = 8;

    private final BacklinkContext context;
    private final Long2ObjectLinkedOpenHashMap<LocalPass> open = new Long2ObjectLinkedOpenHashMap<>(4);
    private final ArrayDeque<LocalPass> runnable = new ArrayDeque<>(4);
    private @Nullable TracedSearch lastTraced;
    private long checkAtNanos;
    private int viewVersion;

    Passes(BacklinkContext context) {
        this.context = context;
    }

    /** Opens a new pass for this node to lead. */
    LocalPass begin(long cutoff, Function<LocalPass, LocalSearch> newSearch) {
        context.node().countPass();
        return open(context.passIds().next(context.node().self()), cutoff, newSearch);
    }

    LocalPass open(long id, long cutoff, Function<LocalPass, LocalSearch> newSearch) {
        assert !open.containsKey(id) : "a node has one table for each pass";
        context.passIds().advanceTo(PassIds.number(id));
        LocalPass pass = new LocalPass(context, this, id, cutoff, newSearch);
        open.put(id, pass);
        if (pass.search() instanceof TracedSearch traced) {
            lastTraced = traced;
        }
        return pass;
    }

    @Nullable
    LocalPass find(long id) {
        return open.get(id);
    }

    Collection<LocalPass> all() {
        return open.values();
    }

    void remove(LocalPass pass) {
        open.remove(pass.id());
    }

    void enqueue(LocalPass pass) {
        runnable.add(pass);
    }

    boolean mayBeginAnother() {
        return context.passLimit().admitsAnother() && runnable.size() < MAX_RUNNABLE;
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        long nowNanos = context.node().nowNanos();
        if (context.passLimit().hasActive() && nowNanos >= checkAtNanos) {
            checkAtNanos = nowNanos + context.node().silenceNanos() / TIMEOUT_CHECKS_PER_SILENCE + 1;
            open.values().forEach(LocalPass::checkTimeout);
        }
        int used = 0;
        while (used < budget && !runnable.isEmpty()) {
            used += runnable.remove().run(Math.min(budget - used, TURN_BUDGET));
        }
        return used;
    }

    /** A stalled pass needs no timer, because only a message can move it on. */
    long wakeAtNanos() {
        return !runnable.isEmpty() ? 0 : context.passLimit().hasActive() ? checkAtNanos : Long.MAX_VALUE;
    }

    boolean areQuiet() {
        return !context.passLimit().hasActive() && runnable.isEmpty();
    }

    /**
     * Any question or answer may have been lost with an excluded node, so after an exclusion every pass starts again.
     */
    void peersChanged() {
        Membership membership = context.links().membership();
        boolean newView = viewVersion != membership.version();
        viewVersion = membership.version();
        for (LocalPass pass : List.copyOf(open.values())) {
            Leader leader = pass.leader();
            if (membership.isExcluded(PassIds.leader(pass.id()))) {
                pass.close(false);
            } else if (newView) {
                pass.reportChange();
            } else if (leader != null) {
                leader.retryDeferredQuestions();
            }
        }
    }

    /** The last traced search that came to this node, which is then forgotten. */
    @Nullable
    TracedSearch takeLastTraced() {
        TracedSearch traced = lastTraced;
        lastTraced = null;
        return traced;
    }
}
