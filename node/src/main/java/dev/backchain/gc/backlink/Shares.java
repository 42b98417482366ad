package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The passes that this node has a share in, from their first message to the end of their verdict. */
final class Shares {
    private static final int SPARE_TABLES = 4;

    final List<Share> open = new ArrayList<>();
    final List<Verdict> verdicts = new ArrayList<>();

    private final CollectorContext context;
    private final Suspects suspects;
    private final ArrayDeque<PassTable> spareTables = new ArrayDeque<>(SPARE_TABLES);

    /** By leader. Its passes are numbered, so this is all it takes to ignore late messages. */
    private final Int2LongMap lastEnded = new Int2LongOpenHashMap(0);

    Shares(CollectorContext context, Suspects suspects) {
        this.context = context;
        this.suspects = suspects;
    }

    Share begin(long pass, IntArrayList seeds) {
        PassTable table = spareTables.isEmpty() ? new PassTable() : spareTables.pop();
        Share share = new Share(pass, table, seeds, context, suspects, open);
        if (share.manner == Passes.THOROUGH || share.manner == Passes.INSISTENT) {
            suspects.foundLive.clear();
        }
        suspects.passCame(Passes.number(pass));
        open.add(share);
        return share;
    }

    @Nullable
    Share find(long pass) {
        for (int i = 0; i < open.size(); i++) {
            if (open.get(i).pass == pass) {
                return open.get(i);
            }
        }
        return null;
    }

    /** The share for a message of this pass, begun if need be; null if the pass is over. */
    @Nullable
    Share join(long pass) {
        Share share = find(pass);
        if (share == null && !isOver(pass)) {
            share = begin(pass, new IntArrayList(0));
        }
        if (share != null) {
            share.activeNanos = context.nowNanos();
        }
        return share;
    }

    /** Only meaningful for a pass that is not open. */
    boolean isOver(long pass) {
        int leader = context.links().membership().learn(Ids.home(pass));
        return leader == context.links().self()
                || pass <= lastEnded.get(leader)
                || context.links().membership().isExcluded(leader);
    }

    void remember(long endedPass) {
        lastEnded.put(Ids.home(endedPass), Math.max(endedPass, lastEnded.get(Ids.home(endedPass))));
    }

    void conclude(Share share) {
        open.remove(share);
        remember(share.pass);
        verdicts.add(new Verdict(share, context, suspects));
    }

    void abandon(Share share) {
        open.remove(share);
        remember(share.pass);
        share.giveBack(context.keeps(BacklinkPlan.REQUEUE));
        recycle(share);
    }

    /** Returns how much of the budget it used. */
    int stepVerdicts(int budget) {
        if (verdicts.isEmpty() || budget <= 0) {
            return 0;
        }
        Verdict verdict = verdicts.get(0);
        int used = verdict.step(budget);
        if (verdict.isDone()) {
            verdicts.remove(0);
            recycle(verdict.share);
        }
        return Math.max(used, 1);
    }

    boolean isEmpty() {
        return open.isEmpty() && verdicts.isEmpty();
    }

    long tableEntries() {
        return open.stream().mapToLong(share -> share.table.limit() - 1).sum()
                + verdicts.stream()
                        .mapToLong(verdict -> verdict.share.table.limit() - 1)
                        .sum();
    }

    private void recycle(Share share) {
        if (spareTables.size() < SPARE_TABLES) {
            share.table.clear();
            spareTables.push(share.table);
        }
    }
}
