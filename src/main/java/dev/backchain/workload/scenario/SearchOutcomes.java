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

/** Tells how the searches since the last time have ended. */
final class SearchOutcomes {
    private static final int MOST_TOLD = 6;

    /** By life: the number of the last that was told. */
    private final Int2LongMap told = new Int2LongOpenHashMap();

    /** In the order of the alphabet, which is the same on every transport; none if there are too many to read. */
    List<String> since(Client client, LongFunction<String> names) {
        List<String> lines = new ArrayList<>();
        // A page that starts past the end of the heap has no blocks.
        client.questions()
                .askAll(Query.newBuilder().setHeapFrom(Integer.MAX_VALUE))
                .forEach((node, report) -> {
                    int life = client.roster().life(node);
                    for (Finish finish : report.getHeap().getFinishesList()) {
                        if (finish.getNumber() > told.get(life) && finish.getReason() != Finish.Reason.SETTLED) {
                            lines.add(RankDescriptions.finish(life, finish, names));
                        }
                        told.put(life, Math.max(told.get(life), finish.getNumber()));
                    }
                });
        lines.sort(Comparator.naturalOrder());
        return lines.size() > MOST_TOLD ? List.of() : lines;
    }
}
