package dev.backchain.workload.dump;

import dev.backchain.workload.load.ObjectGraph;
import java.util.Optional;

/** The heap of a real program, whose objects have classes. */
public interface HeapGraph extends ObjectGraph {
    /**
     * Finds a path from a root to an instance of exactly that class, or nothing if no instance is reachable. It throws
     * {@link dev.backchain.config.InputException} if there is no instance at all.
     */
    Optional<RootPath> shortestPathTo(String className);
}
