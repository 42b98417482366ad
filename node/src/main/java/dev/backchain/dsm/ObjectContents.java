package dev.backchain.dsm;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Reads and writes the cells and bytes of this node's own objects, and tells the observer. {@link HomeAccess} says when. */
record ObjectContents(Heap heap, References references) {
    boolean has(int ref, int cell) {
        return Cells.index(cell) < cells(ref, cell);
    }

    /** Tells the caller how many such cells there are. */
    void refuse(Caller caller, int ref, int cell) {
        caller.answer(Status.OUT_OF_RANGE, cells(ref, cell), 0);
    }

    /** If it returns false, the caller has been told how many bytes there are. */
    boolean admitsBytes(Caller caller, int ref, int offset, int length) {
        boolean inside = (long) offset + length <= heap.scalarBytes(ref) && length <= Cells.MAX_BYTES;
        if (!inside) {
            caller.answer(Status.OUT_OF_RANGE, heap.scalarBytes(ref), 0);
        }
        return inside;
    }

    /** A scalar, or an id. */
    long value(int ref, int cell) {
        int target = target(ref, cell);
        return Cells.isSlot(cell) ? (target == 0 ? 0 : heap.id(target)) : heap.word(ref, Cells.index(cell));
    }

    int target(int ref, int cell) {
        return Cells.isSlot(cell) ? heap.slot(ref, Cells.index(cell)) : 0;
    }

    /** Whether this is a compare-and-set that would change nothing. */
    boolean misses(int ref, int cell, Update update) {
        return update instanceof Update.Compare compare && compare.expected() != value(ref, cell);
    }

    /** For an update that does not miss. Returns false, with nothing changed, if a backpack finds no room. */
    boolean write(int ref, int cell, long scalar, int target, Update update) {
        if (update instanceof Update.Bytes patch) {
            writeBytes(ref, patch.offset(), patch.bytes());
            return true;
        }
        if (Cells.isSlot(cell) && !heap.setSlot(ref, Cells.index(cell), target)) {
            return false;
        }
        if (!(update instanceof Update.Set)) {
            references.report(update instanceof Update.Add ? Event.ADDED : Event.COMPARED, ref, cell, 0);
        }
        if (Cells.isSlot(cell)) {
            references.reportStoredSlot(ref, cell, target);
        } else {
            long word = update instanceof Update.Add ? value(ref, cell) + scalar : scalar;
            heap.setWord(ref, Cells.index(cell), word);
            references.report(Event.STORED, ref, cell, word);
        }
        return true;
    }

    byte[] readBytes(int ref, int offset, int length) {
        int start = offset % Long.BYTES;
        byte[] bytes = Arrays.copyOfRange(wordsAround(ref, offset, length).array(), start, start + length);
        references.reportBytes(Event.BYTES_LOADED, ref, offset, bytes);
        return bytes;
    }

    private void writeBytes(int ref, int offset, byte[] bytes) {
        ByteBuffer words = wordsAround(ref, offset, bytes.length).put(offset % Long.BYTES, bytes);
        for (int at = 0; at < words.capacity(); at += Long.BYTES) {
            heap.setWord(ref, (offset + at) / Long.BYTES, words.getLong(at));
        }
        references.reportBytes(Event.BYTES_STORED, ref, offset, bytes);
    }

    private ByteBuffer wordsAround(int ref, int offset, int length) {
        int count = Records.wordsFor(offset % Long.BYTES + length);
        ByteBuffer words = ByteBuffer.allocate(count * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < count; i++) {
            words.putLong(heap.word(ref, offset / Long.BYTES + i));
        }
        return words;
    }

    private int cells(int ref, int cell) {
        return Cells.isSlot(cell) ? heap.slots(ref) : heap.words(ref);
    }
}
