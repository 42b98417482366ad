package dev.backchain.protocol;

/** A cell is what one load or store touches: a pointer slot, or a 64-bit scalar word. */
public final class Cells {
    /** The most bytes that one step reads or writes. Byte 0 is the lowest of word 0. */
    public static final int MAX_BYTES = 1 << 20;

    private Cells() {}

    public static int slot(int index) {
        return index << 1;
    }

    public static int word(int index) {
        return index << 1 | 1;
    }

    public static boolean isSlot(int cell) {
        return (cell & 1) == 0;
    }

    public static int index(int cell) {
        return cell >>> 1;
    }
}
