package dev.backchain.workload.trace;

import dev.backchain.config.InputException;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Checks that each line makes sense, and turns it into work for a {@link ReplayWindow}.
 *
 * <p>It keeps reference counts of its own, which the nodes never see. They let it forget dead objects, and refuse a
 * line that names one in the same way under every collector.
 */
final class TraceModel implements TraceListener {
    private static final int MAX_WARNINGS = 10;

    private record GlobalKey(long classId, long field) {}

    private record Global(TraceObject object, int hold) {}

    private final String file;
    private final int nodes;
    private final ReplayWindow window;
    private final Narrator narrator;
    private final ObjectTable objects = new ObjectTable();
    private final Map<GlobalKey, Global> globals = new HashMap<>();
    private final ArrayDeque<TraceObject> dead = new ArrayDeque<>();
    private int lastSerial;
    private long warnings;

    TraceModel(String file, int nodes, ReplayWindow window, Narrator narrator) {
        this.file = file;
        this.nodes = nodes;
        this.window = window;
        this.narrator = narrator;
    }

    @Override
    public void allocate(long line, long thread, long name, int bytes, int slots) {
        TraceObject object = new TraceObject(name, ++lastSerial, node(thread), bytes, slots);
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
        addRootOnNode(line, object, node(thread));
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
        removeRootOnNode(object, object.hold(node(thread)));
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
            addReference(target);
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
            before = globals.put(key, new Global(object, addRootOnNode(line, object, node(thread))));
        }
        if (before != null) {
            removeRootOnNode(before.object, before.hold);
        }
        window.endLine();
    }

    @Override
    public void progress(long bytesRead, long sizeBytes) {
        narrator.progress("replaying", bytesRead, sizeBytes);
    }

    /** Also drops the objects that were never rooted or stored, which their homes have held until now. */
    void finish() {
        for (TraceObject object : objects.all().filter(any -> any.newborn).toList()) {
            removeRootOnNode(object, 0);
            window.endLine();
        }
        window.finish();
        if (lastSerial == 0) {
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

    private int addRootOnNode(long line, TraceObject object, int node) {
        int hold = window.ensureHeld(line, object, node);
        object.addRoots(hold, 1);
        addReference(object);
        return hold;
    }

    private void removeRootOnNode(TraceObject object, int hold) {
        object.addRoots(hold, -1);
        window.dropIfUnrootedLater(object, hold);
        release(object);
    }

    private void addReference(TraceObject object) {
        object.references++;
        if (object.newborn) {
            object.newborn = false;
            removeRootOnNode(object, 0);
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
