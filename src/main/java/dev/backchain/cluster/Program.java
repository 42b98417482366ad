package dev.backchain.cluster;

/**
 * A workload of your own, for {@code backchain run}, {@code compare} and {@code explore}. The class needs a constructor
 * without arguments. It is loaded anew for each run, so its static fields start afresh.
 */
@FunctionalInterface
public interface Program {
    /**
     * Does the work; an exception fails the run. Afterwards the threads that it has spawned are ended, its handles are
     * closed, and the cluster is healed, settled and judged.
     */
    void run(Cluster cluster) throws Exception;
}
