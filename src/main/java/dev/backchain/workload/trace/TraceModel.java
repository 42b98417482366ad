package dev.backchain.workload.trace;

import dev.backchain.config.InputException;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Checks what each line means, and turns it into work for a {@link Window}.
 *
 * <p>It counts references for itself, so that a line which names a dead object is refused in the same way on any
 * cluster, and so that it can forget such objects. The nodes never learn of these counts.
 */
final class TraceModel implements TraceListener {
    private static final int MAX_WARNINGS = 10;

    private record GlobalKey(long classId, long field) {}

    private record Global(TraceObject object, int hold) {}

    private final String file;
    private final int nodes;
    private final Window window;
    private final Narrator narrator;
    private final ObjectTable objects = new ObjectTable();
    private final Map<GlobalKey, Global> globals = new HashMap<>();
    private final ArrayDeque<TraceObject> dead = new ArrayDeque<>();
    private int serials;
    private long warnings;

    TraceModel(String file, int nodes, Window window, Narrator narrator) {
        this.file = file;
        this.nodes = nodes;
        this.window = window;
        this.narrator = narrator;
    }

    @Override
    public void allocate(long line, long thread, long name, int bytes, int slots) {
        TraceObject object = new TraceObject(name, ++serials, node(thread), bytes, slots);
        if (objects.get(name) != null) {
            throw new InputException(file, line, "O" + name + " is allocated again while it may still be in use");
        }
        objects.put(object);
        object.addRoots(0, 1);
        window.allocate(line, object);
        window.endLine();
    }

    @Override
    public void addRoot(long line, long thread, long name) {
        TraceObject object = find(line, name);
        root(line, object, node(thread));
        object.addThreadRoot(thread);
        window.endLine();
    }

    @Override
    public void removeRoot(long line, long thread, long name) {
        TraceObject object = objects.get(name);
        if (object == null || !object.removeThreadRoot(thread)) {
            if (++warnings <= MAX_WARNINGS) {
                narrator.warn(file + ":" + line + ": warning: O" + name + " is not a root of T" + thread);
            }
            return;
        }
        unroot(object, object.hold(node(thread)));
        window.endLine();
    }

    @Override
    public void store(long line, long thread, long parentName, int slot, long name) {
        TraceObject parent = find(line, parentName);
        if (slot >= parent.slots.length) {
            throw new InputException(
                    file, line, "O" + parentName + " has no slot " + slot + "; it has " + parent.slots.length);
        }
        TraceObject target = name == 0 ? null : find(line, name);
        window.store(line, node(thread), parent, slot, target);
        TraceObject before = parent.slots[slot];
        parent.slots[slot] = target;
        if (target != null) {
            refer(target);
        }
        release(before);
        window.endLine();
    }

    @Override
    public void storeGlobal(long line, long thread, long classId, long field, long name) {
        GlobalKey key = new GlobalKey(classId, field);
        Global before;
        if (name == 0) {
            before = globals.remove(key);
        } else {
            TraceObject object = find(line, name);
            before = globals.put(key, new Global(object, root(line, object, node(thread))));
        }
        if (before != null) {
            unroot(before.object, before.hold);
        }
        window.endLine();
    }

    @Override
    public void progress(long bytesRead, long sizeBytes) {
        narrator.progress("replaying", bytesRead, sizeBytes);
    }

    /** The end of the trace ends the grace of objects that were never rooted or stored. */
    void finish() {
        for (TraceObject object : objects.all().filter(any -> any.newborn).toList()) {
            unroot(object, 0);
            window.endLine();
        }
        window.finish();
        if (serials == 0) {
            narrator.warn(file + ": warning: it allocates no object");
        }
        if (warnings > MAX_WARNINGS) {
            narrator.warn(file + ": and " + (warnings - MAX_WARNINGS) + " more such warnings");
        }
    }

    Optional<TraceObject> withId(long id) {
        return objects.all().filter(object -> object.id == id).findFirst();
    }

    private int node(long thread) {
        return (int) (thread % nodes) + 1;
    }

    private TraceObject find(long line, long name) {
        TraceObject object = objects.get(name);
        if (object == null) {
            throw new InputException(file, line, "O" + name + " was never allocated, or has already been freed");
        }
        return object;
    }

    private int root(long line, TraceObject object, int node) {
        int hold = window.need(line, object, node);
        object.addRoots(hold, 1);
        refer(object);
        return hold;
    }

    private void unroot(TraceObject object, int hold) {
        object.addRoots(hold, -1);
        window.review(object, hold);
        release(object);
    }

    private void refer(TraceObject object) {
        object.references++;
        if (object.newborn) {
            object.newborn = false;
            unroot(object, 0);
        }
    }

    private void release(@Nullable TraceObject first) {
        for (TraceObject object = first; object != null; object = dead.poll()) {
            if (--object.references > 0) {
                continue;
            }
            objects.remove(object.name);
            for (TraceObject child : object.slots) {
                if (child != null) {
                    dead.add(child);
                }
            }
        }
    }
}
