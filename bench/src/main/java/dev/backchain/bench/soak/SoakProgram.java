package dev.backchain.bench.soak;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * One thread of the program. It builds rings across nodes, keeps each by a single root that it moves about, and walks
 * them again later. Each member carries a stamp that foretells the next one's, so a ring that has lost a member to the
 * collector shows it without any help from the nodes.
 */
final class SoakProgram implements Runnable {
    static final String WALKS = "rings walked and found whole";
    static final int NAMES = 8;

    private static final int KEPT = 40;
    private static final int MEMBERS = 4;
    private static final int STAMP = 0;
    private static final int SCRATCH = 1;

    private final Cluster cluster;
    private final Tally tally;
    private final Random random;
    private final long pauseNanos;
    private final BooleanSupplier goesOn;
    private final List<Handle> roots = new ArrayList<>();

    SoakProgram(Cluster cluster, Tally tally, long seed, long pauseNanos, BooleanSupplier goesOn) {
        this.cluster = cluster;
        this.tally = tally;
        this.random = new Random(seed);
        this.pauseNanos = pauseNanos;
        this.goesOn = goesOn;
    }

    static String name(int number) {
        return "ring-" + number;
    }

    @Override
    public void run() {
        while (goesOn.getAsBoolean()) {
            attempt(this::step);
            LockSupport.parkNanos(pauseNanos);
        }
    }

    /** Walks what it still holds, now that the collector has had every chance, and lets go of it. */
    void finish() {
        for (Handle root : roots) {
            try (root) {
                attempt(() -> walk(root));
            }
        }
    }

    private void attempt(Runnable action) {
        try {
            action.run();
        } catch (OperationException e) {
            switch (e.kind()) {
                // A node that is being drained refuses new objects.
                case LOST, UNREACHABLE, NO_SUCH_NAME, REFUSED -> tally.count("steps that ended in " + e.kind());
                default -> tally.broke(e.toString());
            }
        } catch (RuntimeException e) {
            tally.broke(e.toString());
        }
    }

    private void step() {
        if (roots.size() < KEPT) {
            roots.add(build());
            return;
        }
        // Taken out first, so that a ring which fails is let go.
        try (Handle root = roots.remove(random.nextInt(roots.size()))) {
            String name = name(random.nextInt(NAMES));
            switch (random.nextInt(8)) {
                case 0 -> root.bind(name);
                case 1 -> roots.add(cluster.node(anyNode()).lookup(name));
                case 2, 3 -> roots.add(root.send(anyNode()));
                case 4, 5 -> {
                    walk(root);
                    root.get(0).ifPresent(roots::add);
                }
                default -> walk(root);
            }
        }
    }

    Handle build() {
        long firstStamp = (random.nextLong() >>> 8) * MEMBERS;
        List<Handle> members = new ArrayList<>();
        try {
            for (int i = 0; i < MEMBERS; i++) {
                members.add(cluster.node(anyNode()).allocate(1 + random.nextInt(3), 16 + 8 * random.nextInt(8)));
                members.get(i).write(STAMP, firstStamp + i);
            }
            for (int i = 0; i < MEMBERS; i++) {
                try (Handle next =
                        members.get((i + 1) % MEMBERS).send(members.get(i).node())) {
                    members.get(i).set(0, next);
                }
            }
            checkReplica(members.get(0));
            tally.count("rings built");
            return members.remove(0);
        } finally {
            members.forEach(Handle::close);
        }
    }

    /** No other thread knows of the object yet, so a read must give what was last written. */
    private void checkReplica(Handle object) {
        try (Handle reader = object.send(anyNode())) {
            for (long value = 1; value <= 2; value++) {
                object.write(SCRATCH, value);
                if (reader.read(SCRATCH) != value) {
                    tally.broke("a stale read of " + reader);
                }
            }
        }
    }

    void walk(Handle root) {
        long stamp = root.read(STAMP);
        Handle at = root.send(root.node());
        try {
            for (int i = 1; i <= MEMBERS; i++) {
                Optional<Handle> next = at.get(0);
                if (next.isEmpty()) {
                    tally.broke("the slot of " + at + " was cleared while " + root + " was held");
                    return;
                }
                at.close();
                at = next.get();
                if (at.read(STAMP) != stamp - stamp % MEMBERS + (stamp + i) % MEMBERS) {
                    tally.broke(at + " is not the object that was stored");
                }
            }
            tally.count(WALKS);
        } finally {
            at.close();
        }
    }

    private int anyNode() {
        return 1 + random.nextInt(Soak.NODES);
    }
}
