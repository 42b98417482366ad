package dev.backchain.dsm.names;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Quota;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.references.References;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.NameMessage.Retire;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What this node knows of every name: its latest version, and who still claims a binding of it. A home tells all members
 * when it gains or loses a binding. So an unbind has to be remembered only while an older claim stands.
 */
final class NameTable {
    /**
     * One finished unbind is remembered by name for so many operations of the window. Older ones are covered by {@link
     * #forgottenUpTo} alone.
     */
    private static final int WINDOW_PER_UNBIND = 8;

    private static final int MIN_UNSENT = 8;

    private static final class Entry {
        /** The other lives that last said that they have a binding of this name. */
        final IntSet claimants = new IntArraySet();

        NameVersion latest;

        /** The root, while the latest version is bound here. */
        int ref;

        /** This node's writes that not all have heard of. */
        int announcing;

        /** Whether it is counted in {@link #unsettled}. */
        boolean isUnsettled;

        Entry(NameVersion latest) {
            this.latest = latest;
        }
    }

    private final PeerLinks links;
    private final References references;
    private final boolean handsOver;
    private final boolean forgets;
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private final Object2LongLinkedOpenHashMap<String> recentUnbinds = new Object2LongLinkedOpenHashMap<>(0);
    private final Int2ObjectMap<UnsentNameUpdates> unsentByLife = new Int2ObjectLinkedOpenHashMap<>(0);

    /** The lives that have been told of the bindings here. It is null until the first name is used. */
    private @Nullable IntSet knownLives;

    private final Quota quota;

    /** How many entries are kept only until some other node has heard or answered. */
    private long unsettled;

    /** The time of the latest unbind that has been forgotten. No binding is made below it. */
    private long forgottenUpTo;

    /** The names of each object here. It is null until the first move asks. */
    private @Nullable Int2ObjectMap<Set<String>> namesByRef;

    NameTable(MemoryContext context, References references) {
        this.links = context.links();
        this.references = references;
        this.quota = new Quota(NodeLimits.NAME_BYTES, context.heap().space().jvm());
        this.handsOver = context.keeps(Safeguard.HAND_OVER);
        this.forgets = context.keeps(Safeguard.FORGET);
    }

    NameVersion latest(String name) {
        Entry entry = entries.get(name);
        return entry != null ? entry.latest : new NameVersion(recentUnbinds.getLong(name), 0);
    }

    boolean isBound(NameVersion version) {
        return version.home() != 0 && !links.membership().isExcluded(version.home());
    }

    /** 0 if this node has room for the name. Otherwise the value that goes with {@link Status#OUT_OF_MEMORY}. */
    long shortage(String name) {
        long bytes = NodeLimits.nameBytes(name);
        if (entries.containsKey(name) || quota.hasRoomFor(bytes)) {
            return 0;
        }
        return (quota.isWithinLimit(bytes) ? Shortage.JVM : Shortage.NAMES).at(links.self());
    }

    /** The object here that has this name, or 0. */
    int ref(String name) {
        Entry entry = entries.get(name);
        return entry == null ? 0 : entry.ref;
    }

    /** Whether another node still claims a binding that has been replaced. */
    boolean isContested(String name) {
        Entry entry = entries.get(name);
        return entry != null && entry.claimants.intStream().anyMatch(life -> life != entry.latest.home());
    }

    /**
     * Binds an object here, or with 0 unbinds, unless a later write is known. Tells all members either way. {@link
     * #announced} must follow.
     */
    NameVersion write(String name, int ref, long time) {
        Entry entry = entry(name);
        NameVersion version =
                ref == 0 ? new NameVersion(time, 0) : new NameVersion(Math.max(time, forgottenUpTo + 1), links.self());
        boolean wasBoundHere = entry.ref != 0;
        if (version.isAbove(entry.latest)) {
            replace(name, entry, version, ref);
        }
        entry.announcing++;
        recount(entry);
        tellAll(name, wasBoundHere);
        return entry.latest;
    }

    /** Takes over a binding whose object has moved here, unless a later write is known. */
    void adopt(String name, int ref, long time) {
        Entry entry = entry(name);
        NameVersion version = new NameVersion(time + 1, links.self());
        if (version.isAbove(entry.latest)) {
            replace(name, entry, version, ref);
            tellAll(name, false);
        }
        removeIfFinished(name, entry);
    }

    Set<String> namesOf(int ref) {
        if (namesByRef == null) {
            Int2ObjectMap<Set<String>> all = new Int2ObjectOpenHashMap<>(0);
            forEachBinding((name, bound) -> index(all, name, 0, bound));
            namesByRef = all;
        }
        return namesByRef.getOrDefault(ref, Set.of());
    }

    private static void index(Int2ObjectMap<Set<String>> names, String name, int before, int after) {
        if (before != 0 && names.get(before).remove(name) && names.get(before).isEmpty()) {
            names.remove(before);
        }
        if (after != 0) {
            names.computeIfAbsent(after, first -> new LinkedHashSet<>(2)).add(name);
        }
    }

    void announced(String name) {
        Entry entry = entry(name);
        assert entry.announcing > 0 : "no write of this name is being announced";
        entry.announcing--;
        removeIfFinished(name, entry);
    }

    /** Takes in what a peer knows, which is a claim if it names itself as the home. {@code from} is 0 for a client. */
    void hear(int from, String name, NameVersion heard) {
        boolean isClaim = from != 0 && heard.home() == from;
        // If the peer knows of a later binding here than this node does, that one has been unbound and forgotten.
        boolean isForgottenUnbind = heard.home() == links.self() && heard.isAbove(latest(name));
        NameVersion version = isForgottenUnbind ? new NameVersion(heard.time(), 0) : heard;
        if (heard.home() == links.self() && !heard.equals(latest(name))) {
            tell(from, name, version.max(latest(name)), false);
        }
        if (!isClaim && heard.home() != 0 && !entries.containsKey(name)) {
            return;
        }
        Entry entry = entry(name);
        if (isClaim) {
            entry.claimants.add(from);
        } else {
            entry.claimants.remove(from);
        }
        if (version.isAbove(entry.latest)) {
            boolean wasBoundHere = entry.ref != 0;
            replace(name, entry, version, 0);
            if (wasBoundHere) {
                tellAll(name, true);
            } else if (version.home() != 0 && !entry.claimants.contains(version.home())) {
                // The news is second-hand. The home will correct it if that binding is long gone.
                tell(version.home(), name, version, false);
            }
        } else if (isClaim && entry.latest.isAbove(version)) {
            tell(from, name, entry.latest, false);
        }
        removeIfFinished(name, entry);
    }

    /** Tells those who are heard again what they have missed. */
    void peersChanged() {
        for (int life : unsentByLife.keySet().toIntArray()) {
            if (!links.isSilent(life)) {
                unsentByLife
                        .remove(life)
                        .forEach((name, version) -> tell(life, name, version.max(latest(name)), false));
            }
        }
    }

    /** Tells each new life of the bindings here. Also passes on what an excluded life may not have lived to tell everyone. */
    void viewChanged() {
        if (knownLives == null) {
            return;
        }
        IntSet newcomers = new IntOpenHashSet(links.membership().others(links.self()));
        newcomers.removeAll(knownLives);
        knownLives.addAll(newcomers);
        for (String name : List.copyOf(entries.keySet())) {
            Entry entry = entry(name);
            if (entry.ref != 0 && references.isLost(entry.ref)) {
                // The object has moved, and its new home was excluded before it could claim the name.
                replace(name, entry, new NameVersion(entry.latest.time() + 1, 0), 0);
                tellAll(name, true);
            }
            entry.claimants.removeIf(links.membership()::isExcluded);
            for (int life : entry.claimants.toIntArray()) {
                if (handsOver && life != entry.latest.home()) {
                    tell(life, name, entry.latest, false);
                }
            }
            if (entry.ref != 0) {
                newcomers.forEach(life -> tell(life, name, entry.latest, false));
            }
            removeIfFinished(name, entry);
        }
    }

    /** On any node. */
    List<String> boundNames() {
        return entries.entrySet().stream()
                .filter(named -> isBound(named.getValue().latest))
                .map(Map.Entry::getKey)
                .toList();
    }

    void forEachBinding(ObjIntConsumer<String> action) {
        entries.forEach((name, entry) -> {
            if (entry.ref != 0) {
                action.accept(name, entry.ref);
            }
        });
    }

    /** The records that are kept only until some other node has heard or answered. */
    long waits() {
        return unsettled
                + unsentByLife.values().stream()
                        .mapToLong(UnsentNameUpdates::size)
                        .sum();
    }

    private Entry entry(String name) {
        if (knownLives == null) {
            knownLives = new IntOpenHashSet(links.membership().others(links.self()));
        }
        return entries.computeIfAbsent(name, first -> {
            quota.add(NodeLimits.nameBytes(name));
            return new Entry(new NameVersion(recentUnbinds.removeLong(name), 0));
        });
    }

    /** Follows every change to an entry, so that {@link #waits} need not look at any. */
    private void recount(Entry entry) {
        boolean isSettled = entry.ref == 0
                ? entry.claimants.size() == 1 && entry.claimants.contains(entry.latest.home())
                : entry.claimants.isEmpty();
        unsettled += (isSettled ? 0 : 1) - (entry.isUnsettled ? 1 : 0);
        entry.isUnsettled = !isSettled;
    }

    private void replace(String name, Entry entry, NameVersion version, int ref) {
        assert version.isAbove(entry.latest) : "the versions of a name only rise";
        if (namesByRef != null) {
            index(namesByRef, name, entry.ref, ref);
        }
        if (ref != 0) {
            references.hold(ref);
        }
        if (entry.ref != 0) {
            references.letGo(entry.ref);
        }
        entry.latest = version;
        entry.ref = ref;
    }

    private void removeIfFinished(String name, Entry entry) {
        recount(entry);
        if (isBound(entry.latest) || entry.announcing > 0 || !entry.claimants.isEmpty()) {
            return;
        }
        entries.remove(name);
        quota.add(-NodeLimits.nameBytes(name));
        unsettled -= entry.isUnsettled ? 1 : 0;
        recentUnbinds.put(name, entry.latest.time());
        while (recentUnbinds.size() > links.window() / WINDOW_PER_UNBIND) {
            forgottenUpTo = Math.max(forgottenUpTo, recentUnbinds.removeFirstLong());
        }
    }

    private void tellAll(String name, boolean wasBoundHere) {
        NameVersion version = latest(name);
        links.membership().others(links.self()).forEach(life -> tell(life, name, version, wasBoundHere));
    }

    private void tell(int life, String name, NameVersion version, boolean wasBoundHere) {
        if (links.isSilent(life)) {
            unsentByLife
                    .computeIfAbsent(
                            life, first -> new UnsentNameUpdates(other -> !forgets || isBoundHereOrAt(other, life)))
                    .add(name, version, wasBoundHere, Math.max(MIN_UNSENT, links.window() / WINDOW_PER_UNBIND));
        } else {
            links.send(life, new Retire(name, version.time(), version.home()));
        }
    }

    private boolean isBoundHereOrAt(String name, int peer) {
        Entry entry = entries.get(name);
        return entry != null && (entry.ref != 0 || entry.claimants.contains(peer));
    }
}
