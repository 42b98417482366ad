import static java.nio.charset.StandardCharsets.UTF_8;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.cluster.Program;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A cache of four entries on node 1 drops the oldest by overwriting its slot. An entry that a reader on node 2 still
 * holds stays valid, and is freed when that reader lets go.
 *
 * <p>Run: ./backchain run examples/programs/Cache.java
 */
public class Cache implements Program {
    static final int CAPACITY = 4;

    @Override
    public void run(Cluster cluster) {
        Handle table = cluster.node(1).allocate(CAPACITY, 8);
        List<Pending<Void>> freed = new ArrayList<>();
        freed.add(put(cluster, table, "page 0"));

        try (Handle remote = table.send(2);
                Handle reading = remote.get(0).orElseThrow()) {
            for (int page = 1; page < 10; page++) {
                freed.add(put(cluster, table, "page " + page));
            }
            cluster.settle();
            System.out.println("6 entries were dropped, and "
                    + freed.stream().filter(Pending::isDone).count() + " freed");
            System.out.println("node 2 still reads " + new String(reading.readBytes(0, 6), UTF_8));
            System.out.println(cluster.why(reading.id()));
        }
        freed.get(0).await(Duration.ofSeconds(30));
        System.out.println("node 2 has let go, and page 0 is freed");

        table.close();
    }

    /** The table's word counts the entries, so that several nodes could put at once. Returns the entry's end. */
    static Pending<Void> put(Cluster cluster, Handle table, String text) {
        ClusterNode node = cluster.node(table.node());
        byte[] bytes = text.getBytes(UTF_8);
        try (Handle entry = node.allocate(0, bytes.length)) {
            entry.writeBytes(0, bytes);
            table.set((int) (table.getAndAdd(0, 1) % CAPACITY), entry);
            return cluster.whenFreed(entry.id());
        }
    }
}
