package dev.backchain.bench;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Programs on trees and random graphs, on five simulated nodes. Arguments: {@code PROGRAM OBJECTS [STEPS [busy]]}. The
 * programs are document, binary, outline, wheel, overlay, modules, tangle, social, actors and nomad. Each settles after every
 * step, unless it is busy.
 */
public final class GraphPrograms {
    private static final int NODES = 5;
    private static final int OBJECTS_PER_HOME = 11;

    /** The children of an object in each of the trees. The slot after theirs points to the parent. */
    private static final Map<String, Integer> DEGREES = Map.of("binary", 2, "document", 3, "outline", 12);

    private final Cluster cluster;
    private final Random random = new Random(3);

    /** The same graph in plain Java, to see at the end that exactly the garbage has gone. */
    private final Map<ObjectId, @Nullable ObjectId[]> model = new HashMap<>();

    private final int degree;
    private final Runnable step;
    private Handle head;
    private Handle cursor;
    private int made;

    private GraphPrograms(Cluster cluster, String program, int size) {
        this.cluster = cluster;
        degree = DEGREES.getOrDefault(program, 3);
        cluster.setAutomaticSearch(false);
        List<Handle> all = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            all.add(make());
        }
        connect(program, all);
        cursor = all.get(size / 2);
        boolean loneRoot = program.equals("wheel") || program.equals("nomad");
        head = loneRoot ? cursor : all.get(0);
        all.stream().filter(each -> !each.equals(head) && !each.equals(cursor)).forEach(Handle::close);
        step = stepOf(program);
        cluster.setAutomaticSearch(true);
        cluster.settle();
    }

    public static void main(String[] args) {
        ClusterConfig config = ClusterConfig.of(NODES)
                .withTransport(Transport.SIM)
                .withChecker(false)
                .withHeap(1L << 30);
        try (Cluster cluster = Cluster.start(config)) {
            new GraphPrograms(cluster, args[0], Integer.parseInt(args[1]))
                    .run(args.length > 2 ? Integer.parseInt(args[2]) : 300, args.length > 3);
        }
    }

    private void run(int steps, boolean busy) {
        long messagesBefore = cluster.stats().collectorMessages();
        long before = cluster.stats().visited();
        long visited = before;
        long dearest = 0;
        for (int i = 0; i < steps; i++) {
            step.run();
            if (!busy) {
                cluster.settle();
            }
            long now = cluster.stats().visited();
            dearest = Math.max(dearest, now - visited);
            visited = now;
        }
        cluster.settle();
        if (cluster.stats().live() != reachable()) {
            throw new IllegalStateException(cluster.stats().live() + " objects are live, and not " + reachable());
        }
        System.out.printf(
                Locale.ROOT,
                "%.1f visits in the mean step, %d in the dearest; %.1f messages a step%n",
                (cluster.stats().visited() - before) / (double) steps,
                dearest,
                (cluster.stats().collectorMessages() - messagesBefore) / (double) steps);
    }

    private void connect(String program, List<Handle> all) {
        int size = all.size();
        for (int i = 0; i < size; i++) {
            Handle at = all.get(i);
            switch (program) {
                case "document", "binary", "outline" -> {
                    for (int side = 0; side < degree && degree * i + side + 1 < size; side++) {
                        set(at, side, all.get(degree * i + side + 1));
                        set(all.get(degree * i + side + 1), degree, at);
                    }
                }
                case "social" -> {
                    // The cube makes a few objects very popular, as in a power law.
                    for (int slot = 0; slot < 3; slot++) {
                        set(at, slot, all.get((int) (size * Math.pow(random.nextDouble(), 3))));
                    }
                }
                case "wheel" -> {
                    set(at, 0, all.get((i + 1) % size));
                    set(all.get((i + 1) % size), 1, at);
                }
                case "modules" -> {
                    set(at, 0, all.get(i / 8 * 8 + (i + 1) % 8 < size ? i / 8 * 8 + (i + 1) % 8 : i));
                    set(at, 1, all.get(random.nextInt(size)));
                }
                default -> {
                    set(at, 0, all.get(program.equals("overlay") ? (i + 1) % size : random.nextInt(size)));
                    for (int slot = 1; slot < 3; slot++) {
                        set(at, slot, all.get(random.nextInt(size)));
                    }
                }
            }
        }
    }

    private Runnable stepOf(String program) {
        return switch (program) {
            case "document", "binary", "outline" -> this::swapSubtrees;
            case "wheel" -> this::turn;
            case "overlay" -> () -> rewire(3, 1 + random.nextInt(2));
            case "modules" -> () -> rewire(2, 1);
            case "actors" -> this::spawn;
            case "tangle", "social" -> () -> rewire(3, random.nextInt(3));
            case "nomad" -> this::hop;
            default -> throw new IllegalArgumentException(program);
        };
    }

    /** Two branches of a tree with parent pointers change places. */
    private void swapSubtrees() {
        int a = random.nextInt(degree), b = random.nextInt(degree), first = random.nextInt(degree);
        try (Handle left = descend(first);
                Handle right = descend((first + 1) % degree);
                Handle x = left.get(a).orElse(null);
                Handle y = right.get(b).orElse(null)) {
            if (x != null && y != null) {
                set(left, a, y);
                set(y, degree, left);
                set(right, b, x);
                set(x, degree, right);
            }
        }
    }

    private Handle descend(int side) {
        Handle at = head.get(side).orElseThrow();
        for (int left = random.nextInt(8); left > 0; left--) {
            Handle next = at.get(random.nextInt(degree)).orElse(null);
            if (next != null) {
                at.close();
                at = next;
            }
        }
        return at;
    }

    /** A round-robin scheduler: the only root goes round a ring, and replaces the task that it leaves. */
    private void turn() {
        Handle next = cursor.get(0).orElseThrow();
        try (Handle old = cursor;
                Handle before = old.get(1).orElseThrow();
                Handle fresh = make()) {
            set(before, 0, fresh);
            set(fresh, 1, before);
            set(fresh, 0, next);
            set(next, 1, fresh);
        }
        cursor = next;
        head = next;
    }

    /** The only root of a random graph follows one pointer. */
    private void hop() {
        try (Handle old = cursor) {
            cursor = old.get(random.nextInt(3)).orElseThrow();
            head = cursor;
        }
    }

    /** An actor hears from an acquaintance, and spawns a child that knows them both. It forgets another to make room. */
    private void spawn() {
        Handle next = cursor.get(random.nextInt(3)).orElseThrow();
        try (Handle parent = cursor;
                Handle friend = next.get(random.nextInt(3)).orElseThrow();
                Handle child = make()) {
            set(child, 0, parent);
            set(child, 1, next);
            set(child, 2, friend);
            set(parent, random.nextInt(3), child);
        }
        cursor = next;
    }

    /** The cursor walks on, and points the object that it leaves to the one that it reaches. */
    private void rewire(int slots, int slot) {
        Handle at = cursor.get(random.nextInt(slots)).orElseThrow();
        for (int hop = 0; hop < 3; hop++) {
            try (Handle old = at) {
                at = old.get(random.nextInt(slots)).orElseThrow();
            }
        }
        set(cursor, slot, at);
        cursor.close();
        cursor = at;
    }

    private void set(Handle source, int slot, Handle target) {
        source.set(slot, target);
        slotsOf(source.id())[slot] = target.id();
    }

    private int reachable() {
        Set<ObjectId> seen = new HashSet<>(List.of(head.id(), cursor.id()));
        for (ArrayDeque<ObjectId> next = new ArrayDeque<>(seen); !next.isEmpty(); ) {
            for (ObjectId target : slotsOf(next.remove())) {
                if (target != null && seen.add(target)) {
                    next.add(target);
                }
            }
        }
        return seen.size();
    }

    private @Nullable ObjectId[] slotsOf(ObjectId id) {
        return Objects.requireNonNull(model.get(id));
    }

    private Handle make() {
        int home = made++ / OBJECTS_PER_HOME % NODES + 1;
        Handle object = cluster.node(home).allocate(degree + 1, 8);
        model.put(object.id(), new ObjectId[degree + 1]);
        if (home == 1) {
            return object;
        }
        try (object) {
            return object.send(1);
        }
    }
}
