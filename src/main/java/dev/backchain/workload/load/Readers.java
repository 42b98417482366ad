package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Cells;
import dev.backchain.runtime.client.Client;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Narrator;
import java.util.function.IntUnaryOperator;

/** The nodes after each live object's home, which hold it and read it once, and so keep a replica. */
final class Readers {
    private final Client client;
    private final Bulk bulk;
    private final Graph graph;
    private final int[] objects;

    /** By reader, and then as {@link #objects}. */
    private final int[][] handles;

    /** Sends the objects to their readers. Their homes must still hold them. */
    Readers(Cluster cluster, Graph graph, BuiltGraph built, int[] objects, int readers, Narrator narrator) {
        this.client = cluster.controller().client();
        this.bulk = new Bulk(client, cluster.config(), narrator);
        this.graph = graph;
        this.objects = objects;
        this.handles = new int[readers][objects.length];
        for (int reader = 0; reader < readers; reader++) {
            int[] held = handles[reader];
            IntUnaryOperator life = lives(reader);
            bulk.forEach(
                    "sharing",
                    objects.length,
                    (batch, i) -> batch.send(built.holder(objects[i]), built.handle(objects[i]), life.applyAsInt(i)),
                    (batch, index, i) -> held[i] = batch.handle(index));
        }
    }

    static void check(int readers, ClusterConfig config) {
        if (readers >= config.size()) {
            throw new InputException("--readers " + readers + " needs at least " + (readers + 1) + " nodes");
        }
    }

    /** An object with no scalars has its first slot read. */
    void read() {
        for (int reader = 0; reader < handles.length; reader++) {
            int[] held = handles[reader];
            IntUnaryOperator life = lives(reader);
            bulk.forEach("reading", objects.length, (batch, i) -> {
                if (graph.scalarBytes(objects[i]) > 0) {
                    batch.load(life.applyAsInt(i), held[i], Cells.word(0));
                } else if (graph.slots(objects[i]) > 0) {
                    batch.load(life.applyAsInt(i), held[i], Cells.slot(0));
                }
            });
        }
    }

    private IntUnaryOperator lives(int reader) {
        return i -> client.roster()
                .life((graph.home(objects[i]) + reader) % client.roster().nodes() + 1);
    }
}
