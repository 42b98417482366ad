package dev.backchain.heap;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Arena;

/**
 * Internal. The arena as two halves, with Cheney's scan and free pointers. New blocks and copies go to the free pointer
 * in to-space. Addresses and sizes are in words.
 *
 * <p>Every block has the mark of its space, 2 or 3. Both set the sign bit of the first header word, which is how the
 * scan tells a header from a slot. A block that has been copied leaves a forwarding pointer behind, also called a
 * broken heart: its mark is 0, and its header holds the new address.
 */
public final class Semispaces implements Allocator {
    private static final int UNIT_WORDS = UNIT_BYTES / Arena.WORD_BYTES;
    private static final int FORWARDING_ADDRESS = Layout.SLOTS;
    private static final int BROKEN_HEART = 0;

    private final Arena arena;
    private final MasterPointers masters;
    private final Layout layout;
    private int halfWords;
    private boolean toIsUpper;
    private int toMark = 2;
    private int scan;
    private int free;
    private int fromWords;

    /** The size of the blocks that are still in from-space. To-space must keep room for them. */
    private int reservedWords;

    Semispaces(Arena arena, MasterPointers masters, Layout layout) {
        this.arena = arena;
        this.masters = masters;
        this.layout = layout;
    }

    /** The mark of the blocks in to-space, which a new block must be given. */
    public int toMark() {
        return toMark;
    }

    /** The spaces change roles. */
    public void flip() {
        fromWords = free - toStart();
        reservedWords = fromWords;
        toIsUpper = !toIsUpper;
        toMark ^= 1;
        free = toStart();
        scan = free;
    }

    /** Copies a block that is in from-space. */
    public void evacuate(int ref) {
        copy(masters.address(ref));
    }

    public boolean isScanned() {
        return scan == free;
    }

    /** Moves the scan pointer over one slot or one header. Returns whether that copied a block. */
    public boolean scanOne() {
        int word = arena.get(scan);
        if (word < 0) {
            int block = scan - Layout.FLAGS;
            scan = layout.start(block) + roundUpToUnit(layout.blockWords(block));
            return false;
        }
        boolean copies = word != 0 && layout.mark(word) == (toMark ^ 1);
        if (copies) {
            arena.set(scan, copy(word));
        } else if (word != 0 && layout.mark(word) == BROKEN_HEART) {
            arena.set(scan, arena.get(word + FORWARDING_ADDRESS));
        }
        scan++;
        return copies;
    }

    /** Makes every slot that points to a broken heart point to the copy. */
    public void forwardSlots() {
        layout.rewriteSlots(masters, target -> masters.address(layout.master(target)));
    }

    /** Call when no block is left in from-space. */
    public void releaseFromSpace() {
        fromWords = 0;
    }

    @Override
    public long allocate(long bytes) {
        long words = (bytes + UNIT_BYTES - 1) / UNIT_BYTES * UNIT_WORDS;
        if (free - toStart() + reservedWords + words > halfWords) {
            return FULL;
        }
        free += (int) words;
        return (free - words) * Arena.WORD_BYTES;
    }

    /** Only blocks in from-space are freed. */
    @Override
    public void free(long offset, long bytes) {
        reservedWords -= roundUpToUnit((int) (bytes / Arena.WORD_BYTES));
    }

    /** Both halves grow, so the blocks of the upper half must move up to the new middle. */
    @Override
    public void grow(long capacityBytes) {
        int shift = (int) (capacityBytes / UNIT_BYTES / 2 * UNIT_WORDS) - halfWords;
        int upperWords = toIsUpper ? free - halfWords : fromWords;
        if (upperWords > 0) {
            layout.rewriteSlots(masters, layout::master);
            arena.move(halfWords, halfWords + shift, upperWords);
            for (int master = 1; master < masters.limit(); master++) {
                if (masters.address(master) > halfWords) {
                    masters.setAddress(master, masters.address(master) + shift);
                }
            }
            layout.rewriteSlots(masters, masters::address);
        }
        halfWords += shift;
        scan += toIsUpper ? shift : 0;
        free += toIsUpper ? shift : 0;
    }

    @Override
    public long usedBytes() {
        return ((long) free - toStart() + fromWords) * Arena.WORD_BYTES;
    }

    @Override
    public Compaction compact() {
        throw new UnsupportedOperationException("a semispace has no gaps");
    }

    private int copy(int block) {
        int start = layout.start(block);
        int words = layout.blockWords(block);
        assert free - toStart() + words <= halfWords : "to-space must have room for all of from-space";
        int copy = free + block - start;
        arena.move(start, free, words);
        free += roundUpToUnit(words);
        reservedWords -= roundUpToUnit(words);
        masters.setAddress(layout.master(block), copy);
        layout.setMark(copy, toMark);
        layout.setMark(block, BROKEN_HEART);
        arena.set(block + FORWARDING_ADDRESS, copy);
        return copy;
    }

    private int toStart() {
        return toIsUpper ? halfWords : 0;
    }

    private static int roundUpToUnit(int words) {
        return (words + UNIT_WORDS - 1) & -UNIT_WORDS;
    }
}
