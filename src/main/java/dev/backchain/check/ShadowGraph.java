package dev.backchain.check;

import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongLongImmutablePair;
import it.unimi.dsi.fastutil.longs.LongLongPair;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The objects of the whole cluster in one place, and plain reachability over them. */
final class ShadowGraph {
    private final ShadowTable shadows = new ShadowTable();
    private int walks;

    /** By id: the homes of the objects that have moved. The entry of a lost object stays. */
    private final Long2IntOpenHashMap homes = new Long2IntOpenHashMap(0);

    private final LongSet doubtfulIds = new LongOpenHashSet(0);

    int home(long id) {
        return homes.isEmpty() ? Ids.home(id) : homes.getOrDefault(id, Ids.home(id));
    }

    void setHome(ShadowObject shadow, int life) {
        shadow.home = life;
        homes.put(shadow.id, life);
    }

    /** See {@link ShadowObject#doubtful}. It stays true when the object is gone. */
    boolean isDoubtful(long id) {
        return doubtfulIds.contains(id);
    }

    void setDoubtful(ShadowObject shadow) {
        shadow.doubtful = true;
        doubtfulIds.add(shadow.id);
    }

    @Nullable
    ShadowObject find(long id) {
        return shadows.find(id);
    }

    ShadowObject findOrAdd(long id) {
        ShadowObject shadow = shadows.find(id);
        return shadow != null ? shadow : shadows.add(id);
    }

    void remove(ShadowObject shadow) {
        if (shadow.freed && shadow.hasMoved) {
            homes.remove(shadow.id);
        }
        shadows.remove(shadow);
    }

    void clear() {
        shadows.clear();
    }

    int size() {
        return shadows.size();
    }

    Stream<ShadowObject> all() {
        return shadows.all();
    }

    void noteEdge(ShadowObject source, int slot, ShadowObject target) {
        if (target.incoming == null) {
            target.incoming = new LongArrayList(2);
        }
        LongArrayList incoming = target.incoming;
        if (incoming.size() >= 16 && incoming.size() == incoming.elements().length) {
            incoming = currentEdges(target, incoming);
            incoming.ensureCapacity(2 * incoming.size());
            target.incoming = incoming;
        }
        incoming.add(source.id);
        incoming.add(slot);
    }

    /**
     * A path from a root to this object, or an empty list if there is none. What is found unreachable is marked so and
     * never walked again, which makes judging every free cost linear time in all.
     */
    List<ShadowObject> pathTo(ShadowObject object, IntPredicate counts) {
        if (object.doubtful) {
            return List.of();
        }
        if (object.dead || (object.incoming == null && !object.isRoot(counts))) {
            object.dead = true;
            return List.of();
        }
        Long2ObjectMap<ShadowObject> towards = new Long2ObjectOpenHashMap<>(2);
        List<ShadowObject> met = new ArrayList<>(List.of(object));
        object.walk = ++walks;
        for (int i = 0; i < met.size(); i++) {
            ShadowObject next = met.get(i);
            if (next.isRoot(counts)) {
                List<ShadowObject> path = new ArrayList<>();
                for (ShadowObject step = next; step != null; step = towards.get(step.id)) {
                    path.add(step);
                }
                return path;
            }
            for (int at = 0; next.incoming != null && at < next.incoming.size(); at += 2) {
                ShadowObject source = source(next, next.incoming, at);
                if (source != null && !source.dead && !source.doubtful && source.walk != walks) {
                    source.walk = walks;
                    towards.put(source.id, next);
                    met.add(source);
                }
            }
        }
        met.forEach(shadow -> shadow.dead = true);
        return List.of();
    }

    /** A test for all that can be reached from the starts. It holds until the next walk. */
    Predicate<ShadowObject> reachable(Predicate<ShadowObject> start, Predicate<ShadowObject> followed) {
        int walk = ++walks;
        ArrayDeque<ShadowObject> open = new ArrayDeque<>();
        all().filter(start).forEach(shadow -> {
            shadow.walk = walk;
            open.add(shadow);
        });
        for (ShadowObject next; (next = open.poll()) != null; ) {
            for (int slot = followed.test(next) ? next.slots.length - 1 : -1; slot >= 0; slot--) {
                ShadowObject target = next.slots[slot] == 0 ? null : find(next.slots[slot]);
                if (target != null && target.walk != walk) {
                    target.walk = walk;
                    open.add(target);
                }
            }
        }
        return shadow -> shadow.walk == walk;
    }

    private @Nullable ShadowObject source(ShadowObject target, LongArrayList incoming, int at) {
        ShadowObject source = find(incoming.getLong(at));
        return source != null && source.slots[(int) incoming.getLong(at + 1)] == target.id ? source : null;
    }

    private LongArrayList currentEdges(ShadowObject target, LongArrayList incoming) {
        Set<LongLongPair> seen = new HashSet<>();
        LongArrayList kept = new LongArrayList();
        for (int at = 0; at < incoming.size(); at += 2) {
            if (source(target, incoming, at) != null
                    && seen.add(new LongLongImmutablePair(incoming.getLong(at), incoming.getLong(at + 1)))) {
                kept.add(incoming.getLong(at));
                kept.add(incoming.getLong(at + 1));
            }
        }
        return kept;
    }
}
