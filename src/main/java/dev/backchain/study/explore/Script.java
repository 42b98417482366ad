package dev.backchain.study.explore;

import dev.backchain.runtime.sim.Simulator;
import dev.backchain.workload.scenario.Player;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A source of statements, which may look at what the nodes hold before it gives the next. */
interface Script {
    /** Comes before the first statement. */
    default void begin(Simulator simulator) {}

    /** Null after the last. */
    @Nullable
    String next(Player player);

    static Script of(List<String> statements) {
        Iterator<String> rest = statements.iterator();
        return player -> rest.hasNext() ? rest.next() : null;
    }
}
