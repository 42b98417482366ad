package dev.backchain.protocol;

/** A cell is what one load or store touches: a pointer slot, or a 64-bit scalar word. */
public final class Cells {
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
