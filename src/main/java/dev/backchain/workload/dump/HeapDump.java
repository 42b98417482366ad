package dev.backchain.workload.dump;

import dev.backchain.config.InputException;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;

/**
 * The object graph of a JVM heap dump. Objects are numbered from 0 in the order of the file. Their slots are:
 *
 * <pre>
 * instance          its reference fields, its own class's first; then its class
 * object array      its elements; then its class
 * class             its static reference fields; then its superclass and its loader
 * primitive array   none
 * </pre>
 *
 * <p>A slot that points to something which the dump lacks is null.
 */
public final class HeapDump implements HeapGraph {
    private final String file;
    private final List<ObjectKind> shapes;
    private final int[] shapeOf;
    private final int[] firstSlot;
    private final int[] targets;
    private final int[] scalarBytes;
    private final int[] roots;
    private final List<String> rootKinds;

    HeapDump(
            String file,
            List<ObjectKind> shapes,
            int[] shapeOf,
            int[] firstSlot,
            int[] targets,
            int[] scalarBytes,
            int[] roots,
            List<String> rootKinds) {
        this.file = file;
        this.shapes = shapes;
        this.shapeOf = shapeOf;
        this.firstSlot = firstSlot;
        this.targets = targets;
        this.scalarBytes = scalarBytes;
        this.roots = roots;
        this.rootKinds = rootKinds;
    }

    /** Reads an HPROF file, gzip too. One that is cut short, corrupt or too large throws {@link InputException}. */
    public static HeapDump read(Path path) {
        return read(path, OptionalInt.empty());
    }

    /** A file with several dumps needs {@code which}, counted from 1. */
    public static HeapDump read(Path path, OptionalInt which) {
        if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
            throw new InputException(path + ": a dump is read twice, so it must be a file and not a pipe");
        }
        try {
            return GraphBuilder.build(path, which);
        } catch (OutOfMemoryError e) {
            throw new InputException(path + ": the dump is too large for this JVM, which may use "
                    + Sizes.describe(Runtime.getRuntime().maxMemory()) + "; raise -Xmx");
        }
    }

    @Override
    public int size() {
        return shapeOf.length;
    }

    @Override
    public int slotCount(int object) {
        return firstSlot[object + 1] - firstSlot[object];
    }

    @Override
    public int target(int object, int slot) {
        return targets[firstSlot[object] + Objects.checkIndex(slot, slotCount(object))];
    }

    /** The bytes of an object's primitive fields or elements; of a class, its static ones. */
    @Override
    public int scalarBytes(int object) {
        return scalarBytes[object];
    }

    /** The name as in source code: {@code java.lang.String}, {@code int[]}; {@code java.lang.Class} for a class. */
    public String className(int object) {
        return shapes.get(shapeOf[object]).className();
    }

    /** The roots, in the order of the file. */
    @Override
    public int[] roots() {
        return roots.clone();
    }

    /**
     * Finds a path from a root to an instance of exactly that class, or nothing if no instance is reachable. It prefers
     * strong references to weaker ones, and then a short path. The package may be left out if the name is unambiguous.
     *
     * @throws InputException if the dump has no instance of such a class
     */
    @Override
    public Optional<RootPath> shortestPathTo(String className) {
        String wanted = resolve(ClassTable.sourceName(className.strip()));
        return Arrays.stream(ReferenceStrength.values())
                .map(strength -> search(wanted, strength))
                .filter(Optional::isPresent)
                .findFirst()
                .orElse(Optional.empty());
    }

    private Optional<RootPath> search(String wanted, ReferenceStrength strength) {
        int unseen = -2;
        int[] parent = new int[size()];
        Arrays.fill(parent, unseen);
        int[] queue = Arrays.copyOf(roots, size());
        int queued = roots.length;
        for (int root : roots) {
            parent[root] = NULL;
        }
        for (int next = 0; next < queued; next++) {
            int object = queue[next];
            if (className(object).equals(wanted)) {
                return Optional.of(pathTo(object, parent, strength));
            }
            ObjectKind shape = shapes.get(shapeOf[object]);
            for (int slot = firstSlot[object]; slot < firstSlot[object + 1]; slot++) {
                if (targets[slot] != NULL
                        && parent[targets[slot]] == unseen
                        && shape.holds(slot - firstSlot[object], strength)) {
                    parent[targets[slot]] = object;
                    queue[queued++] = targets[slot];
                }
            }
        }
        return Optional.empty();
    }

    private String resolve(String name) {
        Set<String> known = new TreeSet<>();
        Set<String> matching = new TreeSet<>();
        for (ObjectKind shape : shapes) {
            String full = shape.className();
            if (full.equals(name)) {
                return full;
            }
            if (full.endsWith("." + name) || full.endsWith("$" + name)) {
                matching.add(full);
            }
            known.add(name.contains(".") ? full : full.substring(full.lastIndexOf('.') + 1));
        }
        if (matching.size() == 1) {
            return matching.iterator().next();
        }
        throw new InputException(
                matching.isEmpty()
                        ? file + ": the dump has no instance of " + Suggest.quote(name) + Suggest.hint(name, known)
                        : file + ": " + Suggest.quote(name) + " may mean " + String.join(" or ", matching));
    }

    private RootPath pathTo(int last, int[] parent, ReferenceStrength strength) {
        List<RootPath.Step> steps = new ArrayList<>();
        for (int object = last; object != NULL; object = parent[object]) {
            String via = parent[object] == NULL ? "" : slotNameOf(parent[object], object, strength);
            steps.add(new RootPath.Step(object, shapes.get(shapeOf[object]).description(), via));
        }
        Collections.reverse(steps);
        int root = 0;
        while (roots[root] != steps.get(0).object()) {
            root++;
        }
        return new RootPath(rootKinds.get(root), strength, List.copyOf(steps));
    }

    private String slotNameOf(int from, int to, ReferenceStrength strength) {
        int slot = 0;
        while (target(from, slot) != to || !shapes.get(shapeOf[from]).holds(slot, strength)) {
            slot++;
        }
        return shapes.get(shapeOf[from]).slotName(slot, slotCount(from));
    }
}
