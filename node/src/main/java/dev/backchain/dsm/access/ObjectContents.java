package dev.backchain.dsm.access;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.heap.WeakTable;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads and writes the cells and bytes of this node's own objects, and tells the observer. {@link HomeAccess} says when. */
public record ObjectContents(Heap heap, WeakTable weakTable, EventReporter events, WordWatches watches) {
    /** Whether the object has this cell. If not, the caller has been told how many it has. */
    public boolean checkCell(Caller caller, int ref, Cell cell) {
        int cells = cell.isSlot() ? heap.slots(ref) : heap.words(ref);
        if (cell.index() >= cells) {
            answerOutOfRange(caller, ref, cells);
        }
        return cell.index() < cells;
    }

    /** Whether the object has these bytes. If not, the caller has been told how many it has. */
    public boolean checkBytes(Caller caller, int ref, int offset, int length) {
        boolean inside = (long) offset + length <= heap.scalarBytes(ref) && length <= NodeLimits.BYTES_PER_ACCESS;
        if (!inside) {
            answerOutOfRange(caller, ref, heap.scalarBytes(ref));
        }
        return inside;
    }

    /** A size never changes, so this need not wait behind any store. */
    public void answerSize(Caller caller, int ref) {
        caller.answer(Status.OK, AccessOperation.Size.result(heap.slots(ref), heap.scalarBytes(ref)), 0);
    }

    /** A scalar, or an id. */
    long value(int ref, Cell cell) {
        int target = target(ref, cell);
        return cell.isSlot() ? (target == 0 ? 0 : heap.id(target)) : heap.word(ref, cell.index());
    }

    int target(int ref, Cell cell) {
        return cell.isSlot() ? heap.slot(ref, cell.index()) : 0;
    }

    /** Whether this is a compare-and-set that does not find what it expects. */
    boolean isMismatch(int ref, Update update) {
        return update instanceof Update.Compare compare && compare.expected() != value(ref, compare.cell());
    }

    /** The result of an update, to be read before it is made: what the cell holds, or 0 for a plain write. */
    long result(int ref, Update update) {
        if (update instanceof Update.Compare compare) {
            return value(ref, compare.cell());
        }
        return update instanceof Update.Add add ? value(ref, add.cell()) : 0;
    }

    /** Returns false, with nothing changed, if a backpack finds no room. */
    boolean write(int ref, Update update, int target) {
        assert !heap.isReplicated(ref) : "a replica would go stale";
        assert !isMismatch(ref, update) : "a compare-and-set that fails writes nothing";
        if (update instanceof Update.Set set) {
            return writeCell(ref, set.cell(), set.value(), target, null);
        } else if (update instanceof Update.Compare compare) {
            return writeCell(ref, compare.cell(), compare.value(), target, Event.COMPARED);
        } else if (update instanceof Update.Add add) {
            return writeCell(ref, add.cell(), value(ref, add.cell()) + add.delta(), 0, Event.ADDED);
        }
        Update.Bytes bytes = (Update.Bytes) update;
        writeBytes(ref, bytes.offset(), bytes.bytes());
        return true;
    }

    byte[] readBytes(int ref, int offset, int length) {
        int start = offset % Long.BYTES;
        byte[] bytes = Arrays.copyOfRange(wordsAround(ref, offset, length).array(), start, start + length);
        events.reportBytes(Event.BYTES_LOADED, ref, offset, bytes);
        return bytes;
    }

    /** {@code atomic} is the event that announces an atomic update to the observer. */
    private boolean writeCell(int ref, Cell cell, long scalar, int target, @Nullable Event atomic) {
        if (cell.isSlot() && !heap.setSlot(ref, cell.index(), target)) {
            return false;
        }
        if (atomic != null) {
            events.report(atomic, ref, cell.code(), 0);
        }
        if (cell.isSlot()) {
            events.reportStoredSlot(ref, cell, target);
        } else {
            heap.setWord(ref, cell.index(), scalar);
            events.report(Event.STORED, ref, cell.code(), scalar);
            watches.written(ref, cell.index(), cell.index() + 1);
        }
        return true;
    }

    private void answerOutOfRange(Caller caller, int ref, int count) {
        if (weakTable.isWeakReference(ref)) {
            caller.refuse(Refusal.WEAK_REFERENCE_HAS_NO_CONTENTS);
        } else {
            caller.answer(Status.OUT_OF_RANGE, count, 0);
        }
    }

    private void writeBytes(int ref, int offset, byte[] bytes) {
        ByteBuffer words = wordsAround(ref, offset, bytes.length).put(offset % Long.BYTES, bytes);
        for (int at = 0; at < words.capacity(); at += Long.BYTES) {
            heap.setWord(ref, (offset + at) / Long.BYTES, words.getLong(at));
        }
        events.reportBytes(Event.BYTES_STORED, ref, offset, bytes);
        watches.written(ref, offset / Long.BYTES, (offset + words.capacity()) / Long.BYTES);
    }

    private ByteBuffer wordsAround(int ref, int offset, int length) {
        int count = Records.wordsFor(offset % Long.BYTES + length);
        ByteBuffer words = ByteBuffer.allocate(count * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < count; i++) {
            words.putLong(heap.word(ref, offset / Long.BYTES + i));
        }
        return words;
    }
}
