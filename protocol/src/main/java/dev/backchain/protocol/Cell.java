package dev.backchain.protocol;

/** What one load or store touches: a pointer slot, or a 64-bit scalar word. */
public record Cell(boolean isSlot, int index) {
    public static Cell slot(int index) {
        return new Cell(true, index);
    }

    public static Cell word(int index) {
        return new Cell(false, index);
    }

    public static Cell of(int code) {
        return new Cell((code & 1) == 0, code >>> 1);
    }

    /** The cell as one number, for records, events and keys: 2i for slot i, and 2i + 1 for word i. */
    public int code() {
        return index << 1 | (isSlot ? 0 : 1);
    }

    /** "slot" or "word". */
    public String unit() {
        return isSlot ? "slot" : "word";
    }

    @Override
    public String toString() {
        return unit() + " " + index;
    }

    /** Returns itself. Throws {@link ProtocolException} for a slot. */
    public Cell requireWord() {
        if (isSlot()) {
            throw new ProtocolException("expected a word, not a slot");
        }
        return this;
    }
}
