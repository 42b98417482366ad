package dev.backchain.check;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** What the checker knows of one object. */
final class ShadowObject {
    /** Stands for the second life of a hold that is a handle. The client reports those, whatever its node says. */
    static final int CLIENT = 0;

    private static final long[] NONE = new long[0];

    final long id;

    /** The ids that its slots point to. */
    long[] slots = NONE;

    /** Pairs of id and slot that have pointed here. Some may no longer do so. */
    @Nullable
    LongArrayList incoming;

    /** The checker has found it unreachable, and it must stay so. */
    boolean dead;

    /** The collector has freed it, or declared it garbage. */
    boolean condemned;

    boolean freed;

    /** Whether a program has ever asked for it to be bound to a name. */
    boolean everNamed;

    /** The number of the latest batch at the time when the program last let go of a handle, name or pointer to it. */
    int neededUntil;

    int scalarBytes;

    /** The life that has it now. */
    int home;

    /** For a weak reference, the id of its referent; otherwise 0. */
    long referent;

    /** Whether any move of it has begun, and how many have not ended. */
    boolean hasMoved;

    int openMoves;
    int arrivals;

    /** Its old home was excluded in the middle of a move. So it may be lost to any holder, and what holds it proves nothing. */
    boolean doubtful;

    /** It arrived after the checker had taken it for lost, so the checker does not know who holds it. */
    boolean hasUnknownHolders;

    /** The names that it certainly has. */
    int names;

    /** The number of the last walk that met it. */
    int walk;

    /** The two holds that nearly every object has: at its node of birth, as the node and as the client count them. */
    private int homeHolds;

    private int homeHandles;

    /** The other holds, two words each: a pair of lives, and a count. The lives are the holder twice, or sender and receiver. */
    private long[] holds = NONE;

    /** The nodes that it was ever on or sent to: a bit for each below 64, which spares most objects the set. */
    private long seenByFirst;

    private @Nullable BitSet seenByOthers;
    private long firstWord;
    private @Nullable Int2LongMap otherWords;

    ShadowObject(long id) {
        this.id = id;
        this.home = Ids.home(id);
        see(Ids.homeNode(id));
    }

    void see(int node) {
        if (node < Long.SIZE) {
            seenByFirst |= 1L << node;
        } else {
            seenByOthers = seenByOthers == null ? new BitSet() : seenByOthers;
            seenByOthers.set(node);
        }
    }

    boolean wasSeenBy(int node) {
        return node < Long.SIZE ? (seenByFirst >>> node & 1) != 0 : seenByOthers != null && seenByOthers.get(node);
    }

    /** Roughly what it takes in the JVM. */
    long estimateBytes() {
        long words = (long) slots.length + holds.length + (incoming == null ? 0 : 6 + incoming.elements().length);
        return 100 + Long.BYTES * (words + (otherWords == null ? 0 : 3L * otherWords.size()));
    }

    /** A new set. */
    BitSet seenBy() {
        BitSet nodes = BitSet.valueOf(new long[] {seenByFirst});
        if (seenByOthers != null) {
            nodes.or(seenByOthers);
        }
        return nodes;
    }

    /** Whether a program has a handle on it. */
    boolean hasHandle(IntPredicate counts) {
        if (homeHandles > 0 && counts.test(Ids.home(id))) {
            return true;
        }
        for (int at = 0; at < holds.length; at += 2) {
            if ((int) holds[at] == CLIENT && holds[at + 1] > 0 && counts.test((int) (holds[at] >>> 32))) {
                return true;
            }
        }
        return false;
    }

    /** A hold keeps the object alive only while neither of its lives is written off. */
    void hold(int life, int otherLife, long change) {
        if (life == Ids.home(id) && otherLife == life) {
            homeHolds += (int) change;
        } else if (life == Ids.home(id) && otherLife == CLIENT) {
            homeHandles += (int) change;
        } else {
            holdElsewhere((long) life << 32 | otherLife, change);
        }
    }

    private void holdElsewhere(long key, long change) {
        int at = 0;
        while (at < holds.length && holds[at] != key) {
            at += 2;
        }
        if (at == holds.length) {
            holds = Arrays.copyOf(holds, at + 2);
            holds[at] = key;
        }
        holds[at + 1] += change;
        if (holds[at + 1] == 0) {
            System.arraycopy(holds, holds.length - 2, holds, at, 2);
            holds = holds.length == 2 ? NONE : Arrays.copyOf(holds, holds.length - 2);
        }
    }

    /** Says who holds it, among the lives that count; null if nobody does. */
    @Nullable
    String holder(IntPredicate counts) {
        int at = rootAt(counts);
        if (at < 0) {
            return isHeldAtHome(counts)
                    ? "node " + Ids.homeNode(id)
                    : isNamed(counts) ? "node " + Ids.node(home) : null;
        }
        int from = Ids.node((int) (holds[at] >>> 32));
        int to = Ids.node((int) holds[at]);
        return from == to || to == CLIENT ? "node " + from : "a message from node " + from + " to node " + to;
    }

    boolean isRoot(IntPredicate counts) {
        return isHeldAtHome(counts) || isNamed(counts) || rootAt(counts) >= 0;
    }

    long value(Cell cell) {
        int index = cell.index();
        if (cell.isSlot()) {
            return slots[index];
        }
        return index == 0 ? firstWord : otherWords == null ? 0 : otherWords.get(index);
    }

    void store(Cell cell, long value) {
        int index = cell.index();
        if (cell.isSlot()) {
            slots[index] = value;
        } else if (index == 0) {
            firstWord = value;
        } else {
            if (otherWords == null) {
                otherWords = new Int2LongOpenHashMap();
            }
            otherWords.put(index, value);
        }
    }

    /** A drain has closed this life's handles. */
    void closeHandles(int life) {
        if (life == Ids.home(id)) {
            homeHandles = 0;
        }
        for (int at = 0; at < holds.length; at += 2) {
            if (holds[at] == ((long) life << 32 | CLIENT)) {
                holdElsewhere(holds[at], -holds[at + 1]);
                return;
            }
        }
    }

    private boolean isNamed(IntPredicate counts) {
        return names > 0 && counts.test(home);
    }

    private boolean isHeldAtHome(IntPredicate counts) {
        return (homeHolds > 0 || homeHandles > 0) && counts.test(Ids.home(id));
    }

    private int rootAt(IntPredicate counts) {
        for (int at = 0; at < holds.length; at += 2) {
            if (holds[at + 1] > 0 && counts.test((int) (holds[at] >>> 32)) && counts.test((int) holds[at])) {
                return at;
            }
        }
        return -1;
    }
}
