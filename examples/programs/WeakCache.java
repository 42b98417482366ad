import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Program;
import java.util.Optional;

/**
 * A cache on node 1 holds weak references to its pages. All nodes share a page while any of them uses it, and after that the
 * collector evicts it.
 *
 * <p>Run: ./backchain run examples/programs/WeakCache.java
 */
public class WeakCache implements Program {
    static final int PAGES = 8;

    int built;

    @Override
    public void run(Cluster cluster) {
        try (Handle table = cluster.node(1).allocate(PAGES, 0);
                Handle on2 = table.send(2);
                Handle on3 = table.send(3)) {
            try (Handle first = page(cluster, on2, 5)) {
                cluster.settle();
                try (Handle second = page(cluster, on3, 5)) {
                    assert second.id().equals(first.id()) : "a page in use was evicted";
                }
                System.out.println("while node 2 holds the page: " + built + " built");
            }
            cluster.settle();
            try (Handle third = page(cluster, on3, 5)) {
                assert third.read() == 25 : "the page is damaged";
            }
            System.out.println("after it has let go: " + built + " built");
        }
    }

    /** Returns the cached page, or builds it. The handle that {@code referent} gives keeps the page alive from then on. */
    Handle page(Cluster cluster, Handle table, int number) {
        try (Handle entry = table.get(number).orElse(null)) {
            Optional<Handle> cached = entry == null ? Optional.empty() : entry.referent();
            if (cached.isPresent()) {
                return cached.get();
            }
        }
        Handle page = cluster.node(table.node()).allocate(0, 8);
        page.write(number * number);
        built++;
        try (Handle weak = page.weak()) {
            table.set(number, weak);
        }
        return page;
    }
}
