package dev.backchain.heap;

import dev.backchain.alloc.Arena;
import dev.backchain.protocol.Ids;
import java.util.function.IntUnaryOperator;

/**
 * The double-headed block of Rainbow: slots grow down from the header, scalars up. In 4-byte words:
 *
 * <pre>
 *                                         a pointer points here
 *                                         v
 * | slot n-1 | ... | slot 0 | flags, master | slots | scalar bytes | roots | tracking words | scalars ... |
 *                                 -1           0          1           2        3 ...
 * </pre>
 *
 * A proxy has neither slots nor scalars, and keeps its object's id in the two length words. A slot starts with the
 * address of its target, or 0; the rest of it belongs to the tracking.
 */
final class Layout {
    static final int FLAGS = -1;
    static final int SLOTS = 0;
    static final int SCALAR_BYTES = 1;
    static final int PROXY_ID = 0;
    static final int ROOTS = 2;
    static final int TRACKING = 3;

    static final int ROOT = 1 << 26;
    static final int PROXY = 1 << 27;
    static final int DYING = 1 << 28;
    static final int REPLICATED = 1 << 29;
    static final int MARK_SHIFT = 30;

    private final Arena arena;
    private final int slotWords;
    private final int trackingWords;

    Layout(Arena arena, int slotWords, int trackingWords) {
        this.arena = arena;
        this.slotWords = slotWords;
        this.trackingWords = trackingWords;
    }

    /**
     * Scalars take whole 64-bit words. The size may be negative, if a trace gives an object fewer bytes than its slots
     * need.
     */
    static int scalarWords(int scalarBytes) {
        return (Math.max(scalarBytes, 0) + 7) >>> 3;
    }

    long blockWords(int slots, int scalarBytes) {
        return (long) slots * slotWords + TRACKING - FLAGS + trackingWords + 2L * scalarWords(scalarBytes);
    }

    int blockWords(int block) {
        return (int) blockWords(slots(block), scalarBytes(block));
    }

    /** Writes a header into cleared memory, and returns the block's address. */
    int format(int start, int master, int slots, int scalarBytes) {
        int block = start + slots * slotWords - FLAGS;
        arena.set(block + FLAGS, master);
        arena.set(block + SLOTS, slots);
        arena.set(block + SCALAR_BYTES, scalarBytes);
        return block;
    }

    /** Exchanges what belongs to a ref and not to its block: the master pointer's number, the roots and the tracking words. */
    void exchangeHeaders(int one, int other) {
        int difference = master(one) ^ master(other);
        arena.set(one + FLAGS, arena.get(one + FLAGS) ^ difference);
        arena.set(other + FLAGS, arena.get(other + FLAGS) ^ difference);
        for (int word = ROOTS; word < TRACKING + trackingWords; word++) {
            int ofOne = arena.get(one + word);
            arena.set(one + word, arena.get(other + word));
            arena.set(other + word, ofOne);
        }
    }

    int start(int block) {
        return block + FLAGS - slots(block) * slotWords;
    }

    int master(int block) {
        return arena.get(block + FLAGS) & Ids.MAX_MASTER;
    }

    boolean has(int block, int flag) {
        return (arena.get(block + FLAGS) & flag) != 0;
    }

    void set(int block, int flag, boolean on) {
        int flags = arena.get(block + FLAGS);
        arena.set(block + FLAGS, on ? flags | flag : flags & ~flag);
    }

    int mark(int block) {
        return arena.get(block + FLAGS) >>> MARK_SHIFT;
    }

    void setMark(int block, int mark) {
        arena.set(block + FLAGS, (arena.get(block + FLAGS) & ((1 << MARK_SHIFT) - 1)) | mark << MARK_SHIFT);
    }

    /** Applies {@code change} to every slot in the heap that is not null. */
    void rewriteSlots(MasterPointers masters, IntUnaryOperator change) {
        for (int master = 1; master < masters.limit(); master++) {
            int block = masters.address(master);
            for (int i = masters.isTaken(master) ? slots(block) - 1 : -1; i >= 0; i--) {
                int slot = slot(block, i);
                if (arena.get(slot) != 0) {
                    arena.set(slot, change.applyAsInt(arena.get(slot)));
                }
            }
        }
    }

    int slots(int block) {
        return has(block, PROXY) ? 0 : arena.get(block + SLOTS);
    }

    int scalarBytes(int block) {
        return has(block, PROXY) ? 0 : arena.get(block + SCALAR_BYTES);
    }

    int slot(int block, int index) {
        return block + FLAGS - (index + 1) * slotWords;
    }

    int blockOfSlot(int slot, int index) {
        return slot + (index + 1) * slotWords - FLAGS;
    }

    int scalar(int block, int index) {
        return block + TRACKING + trackingWords + 2 * index;
    }
}
