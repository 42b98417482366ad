import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.cluster.Program;
import dev.backchain.cluster.Scope;
import java.time.Duration;

/**
 * A linked list with a real race, which explore finds. One thread inserts an item behind the first, while another unlinks
 * the first. Both use compare-and-set, and still the new item can be lost. Harris (2001) describes the race and its cure.
 *
 * <p>Run: ./backchain explore examples/programs/Unlink.java
 */
public class Unlink implements Program {
    @Override
    public void run(Cluster cluster) {
        Handle head = cluster.node(1).allocate(1, 8);
        try (Handle first = cluster.node(1).allocate(1, 8)) {
            head.set(0, first);
        }
        Handle on2 = head.send(2);
        Handle on3 = head.send(3);
        Pending<Boolean> inserter = cluster.spawn(() -> insertBehindFirst(cluster, on2));
        Pending<Boolean> remover = cluster.spawn(() -> unlinkFirst(cluster, on3));
        int expected = 1 + (inserter.await() ? 1 : 0) - (remover.await() ? 1 : 0);
        int length = length(cluster, head);
        assert length == expected : "the list has " + length + " items, and should have " + expected;
    }

    static boolean insertBehindFirst(Cluster cluster, Handle head) {
        cluster.sleep(Duration.ofMillis(cluster.random().nextInt(40)));
        try (Scope scope = cluster.scope()) {
            Handle first = head.get(0).orElse(head);
            Handle item = cluster.node(head.node()).allocate(1, 8);
            return first.compareAndSetSlot(0, null, item);
        }
    }

    static boolean unlinkFirst(Cluster cluster, Handle head) {
        cluster.sleep(Duration.ofMillis(cluster.random().nextInt(40)));
        try (Scope scope = cluster.scope()) {
            Handle first = head.get(0).orElseThrow();
            Handle second = first.get(0).orElse(null);
            return head.compareAndSetSlot(0, first, second);
        }
    }

    static int length(Cluster cluster, Handle head) {
        try (Scope scope = cluster.scope()) {
            int length = 0;
            for (Handle at = head; (at = at.get(0).orElse(null)) != null; ) {
                length++;
            }
            return length;
        }
    }
}
