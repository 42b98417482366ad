package dev.backchain.workload.scenario;

import dev.backchain.protocol.wire.Finish;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.inspect.RankDescriptions;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongFunction;

/** Reports how the searches have ended since the last report. */
final class SearchOutcomes {
    private static final int MAX_REPORTED = 6;

    /** By life, the number of the last outcome that was reported. */
    private final Int2LongMap lastReported = new Int2LongOpenHashMap();

    /**
     * The lines are sorted, so that they are the same on every transport. If there are too many to read, none is
     * returned.
     */
    List<String> since(Client client, LongFunction<String> names) {
        List<String> lines = new ArrayList<>();
        // Only the outcomes are wanted, so ask for a page past the end of the heap, which has no blocks.
        client.queries()
                .askAll(Query.newBuilder().setHeapFrom(Integer.MAX_VALUE))
                .forEach((node, report) -> {
                    int life = client.nodeStates().life(node);
                    for (Finish finish : report.getHeap().getFinishesList()) {
                        if (finish.getNumber() > lastReported.get(life)
                                && finish.getReason() != Finish.Reason.SETTLED) {
                            lines.add(RankDescriptions.finish(life, finish, names));
                        }
                        lastReported.put(life, Math.max(lastReported.get(life), finish.getNumber()));
                    }
                });
        lines.sort(Comparator.naturalOrder());
        return lines.size() > MAX_REPORTED ? List.of() : lines;
    }
}
