package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.RETIRE_VALUE;

import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.LinkedHashMap;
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
    /** Finished unbinds are remembered by name up to this part of the window, and then by {@link #floor} alone. */
    private static final int WINDOW_PER_GRAVE = 8;

    private static final int LEAST_DEBTS = 8;

    private static final class Entry {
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
    private final Object2LongLinkedOpenHashMap<String> graves = new Object2LongLinkedOpenHashMap<>(0);
    private final Int2ObjectMap<UnsentNameUpdates> debts = new Int2ObjectLinkedOpenHashMap<>(0);
    private @Nullable IntSet introduced;
    private final Quota quota;

    /** How many entries are kept only until some other node has heard or answered. */
    private long unsettled;

    /** The time of the latest unbind that has been forgotten. No binding is made below it. */
    private long floor;

    NameTable(PeerLinks links, References references, Set<String> without) {
        this.links = links;
        this.references = references;
        this.quota = new Quota(NodeLimits.NAME_BYTES, references.heap.space().jvm());
        this.handsOver = !without.contains(SharedMemory.HAND_OVER);
        this.forgets = !without.contains(SharedMemory.FORGET);
    }

    NameVersion latest(String name) {
        Entry entry = entries.get(name);
        return entry != null ? entry.latest : new NameVersion(graves.getLong(name), 0);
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

    /** Binds an object here, or with 0 unbinds, unless a later write is known; tells all. {@link #announced} follows. */
    NameVersion write(String name, int ref, long time) {
        Entry entry = entry(name);
        NameVersion version =
                ref == 0 ? new NameVersion(time, 0) : new NameVersion(Math.max(time, floor + 1), links.self());
        boolean wasBoundHere = entry.ref != 0;
        if (version.isAbove(entry.latest)) {
            replace(entry, version, ref);
        }
        entry.announcing++;
        recount(entry);
        tellAll(name, wasBoundHere);
        return entry.latest;
    }

    void announced(String name) {
        Entry entry = entry(name);
        entry.announcing--;
        tidy(name, entry);
    }

    /** Takes in what a peer knows, which is a claim if it names itself as the home. {@code from} is 0 for a client. */
    void hear(int from, String name, NameVersion heard) {
        boolean claim = from != 0 && heard.home() == from;
        // A binding here that is above all that this node knows has been unbound, and forgotten.
        boolean outlived = heard.home() == links.self() && heard.isAbove(latest(name));
        NameVersion version = outlived ? new NameVersion(heard.time(), 0) : heard;
        if (heard.home() == links.self() && !heard.equals(latest(name))) {
            tell(from, name, version.max(latest(name)), false);
        }
        if (!claim && heard.home() != 0 && !entries.containsKey(name)) {
            return;
        }
        Entry entry = entry(name);
        if (claim) {
            entry.claimants.add(from);
        } else {
            entry.claimants.remove(from);
        }
        if (version.isAbove(entry.latest)) {
            boolean wasBoundHere = entry.ref != 0;
            replace(entry, version, 0);
            if (wasBoundHere) {
                tellAll(name, true);
            } else if (version.home() != 0 && !entry.claimants.contains(version.home())) {
                // Hearsay, which the home will correct if that binding is long gone.
                tell(version.home(), name, version, false);
            }
        } else if (claim && entry.latest.isAbove(version)) {
            tell(from, name, entry.latest, false);
        }
        tidy(name, entry);
    }

    /** Tells those who are heard again what they have missed. */
    void peersChanged() {
        for (int life : debts.keySet().toIntArray()) {
            if (!links.isSilent(life)) {
                debts.remove(life).forEach((name, version) -> tell(life, name, version.max(latest(name)), false));
            }
        }
    }

    /** A new life learns the bindings here. What an excluded one had yet to tell, the survivors tell for it. */
    void viewChanged() {
        if (introduced == null) {
            return;
        }
        IntSet newcomers = new IntOpenHashSet(links.membership().others(links.self()));
        newcomers.removeAll(introduced);
        introduced.addAll(newcomers);
        for (String name : List.copyOf(entries.keySet())) {
            Entry entry = entry(name);
            entry.claimants.removeIf(links.membership()::isExcluded);
            for (int life : entry.claimants.toIntArray()) {
                if (handsOver && life != entry.latest.home()) {
                    tell(life, name, entry.latest, false);
                }
            }
            if (entry.ref != 0) {
                newcomers.forEach(life -> tell(life, name, entry.latest, false));
            }
            tidy(name, entry);
        }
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
                + debts.values().stream().mapToLong(UnsentNameUpdates::size).sum();
    }

    private Entry entry(String name) {
        if (introduced == null) {
            introduced = new IntOpenHashSet(links.membership().others(links.self()));
        }
        return entries.computeIfAbsent(name, first -> {
            quota.add(NodeLimits.nameBytes(name));
            return new Entry(new NameVersion(graves.removeLong(name), 0));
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

    private void replace(Entry entry, NameVersion version, int ref) {
        if (ref != 0) {
            references.hold(ref);
        }
        if (entry.ref != 0) {
            references.letGo(entry.ref);
        }
        entry.latest = version;
        entry.ref = ref;
    }

    private void tidy(String name, Entry entry) {
        recount(entry);
        if (isBound(entry.latest) || entry.announcing > 0 || !entry.claimants.isEmpty()) {
            return;
        }
        entries.remove(name);
        quota.add(-NodeLimits.nameBytes(name));
        unsettled -= entry.isUnsettled ? 1 : 0;
        graves.put(name, entry.latest.time());
        while (graves.size() > links.window() / WINDOW_PER_GRAVE) {
            floor = Math.max(floor, graves.removeFirstLong());
        }
    }

    private void tellAll(String name, boolean wasBoundHere) {
        NameVersion version = latest(name);
        links.membership().others(links.self()).forEach(life -> tell(life, name, version, wasBoundHere));
    }

    private void tell(int life, String name, NameVersion version, boolean wasBoundHere) {
        if (links.isSilent(life)) {
            debts.computeIfAbsent(life, first -> new UnsentNameUpdates(other -> !forgets || matters(other, life)))
                    .add(name, version, wasBoundHere, Math.max(LEAST_DEBTS, links.window() / WINDOW_PER_GRAVE));
        } else {
            links.send(life, RETIRE_VALUE, 3).put(name).put(version.time()).put(version.home());
        }
    }

    private boolean matters(String name, int peer) {
        Entry entry = entries.get(name);
        return entry != null && (entry.ref != 0 || entry.claimants.contains(peer));
    }
}
