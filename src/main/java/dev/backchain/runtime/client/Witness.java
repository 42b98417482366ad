package dev.backchain.runtime.client;

import com.google.protobuf.ByteString;
import dev.backchain.check.Call;
import dev.backchain.check.Call.Verb;
import dev.backchain.check.Checker;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.wire.OperationKind;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells the checker what one client asks and holds, from the very records that it sends and receives. */
final class Witness {
    private final Checker checker;

    /** By life and handle. */
    private final Int2ObjectMap<LongArrayList> ids = new Int2ObjectLinkedOpenHashMap<>(4);

    /** What the batch that is being sent allocates. */
    private int objects;

    private long bytes;

    Witness(Checker checker) {
        this.checker = checker;
    }

    /** The handles of every batch count. Its answer is judged too if it is one call of a program, or about a name. */
    void sending(Batch batch, boolean isCall) {
        objects = 0;
        bytes = 0;
        batch.forEachShare((life, operations) -> {
            for (RecordReader op = operations.reader(); op.next(); ) {
                note(life, op);
                Call call = isCall || batch.name != null ? call(life, batch.answerer(0), op) : null;
                if (call != null) {
                    batch.outcome = checker.called(call);
                }
            }
        });
        checker.started(batch.weight(), objects, bytes);
    }

    void dropping(int life, int[] handles, int count) {
        for (int i = 0; i < count; i++) {
            release(life, handles[i]);
        }
        checker.started(count, 0, 0);
        checker.ended(count);
    }

    void toldFreed(long id) {
        checker.toldFreed(id);
    }

    void granted(int life, RecordReader results) {
        for (int at = 1; at < results.count(); at += 2) {
            if (results.number(at + 1) != 0) {
                granted(life, results.number(at + 1), results.word(at));
            }
        }
    }

    private void granted(int life, int handle, long id) {
        LongArrayList held = ids.computeIfAbsent(life, first -> new LongArrayList());
        while (held.size() <= handle) {
            held.add(0);
        }
        held.set(handle, id);
        checker.handle(life, id, 1);
    }

    void done(Batch batch) {
        if (batch.outcome != null) {
            batch.outcome.returned(
                    batch.status(0), batch.bytes.length == 0 ? batch.value(0) : Arrays.hashCode(batch.bytes));
        }
        checker.ended(batch.weight());
    }

    void left() {
        ids.int2ObjectEntrySet().forEach(held -> {
            for (int handle = 1; handle < held.getValue().size(); handle++) {
                release(held.getIntKey(), handle);
            }
        });
        checker.clientLeft();
    }

    Witness forAnotherClient() {
        return new Witness(checker);
    }

    private void note(int life, RecordReader op) {
        if (op.kind() == OperationKind.OP_DROP_VALUE && op.count() > 1) {
            release(life, op.number(1));
        } else if (op.kind() == OperationKind.OP_ALLOCATE_VALUE) {
            int count = op.count() > 3 ? op.number(3) : 1;
            objects += count;
            bytes += count * (Long.BYTES * op.word(1) + Math.max(op.word(2), 0));
        }
    }

    private void release(int life, int handle) {
        if (id(life, handle) != 0) {
            checker.handle(life, ids.get(life).set(handle, 0), -1);
        }
    }

    private @Nullable Call call(int life, int answerer, RecordReader op) {
        return switch (op.kind()) {
            case OperationKind.OP_ALLOCATE_VALUE -> new Call(Verb.ALLOCATE, life, life, 0, 0, 0, "");
            case OperationKind.OP_COMPACT_VALUE -> new Call(Verb.COMPACT, life, life, 0, 0, 0, "");
            case OperationKind.OP_SEND_VALUE -> new Call(Verb.SEND, life, answerer, id(life, op, 1), 0, 0, "");
            case OperationKind.OP_LOAD_VALUE -> new Call(Verb.LOAD, life, life, id(life, op, 1), op.number(2), 0, "");
            case OperationKind.OP_STORE_VALUE -> write(Verb.STORE, life, op, 0);
            case OperationKind.OP_COMPARE_VALUE -> write(Verb.COMPARE, life, op, op.word(4));
            case OperationKind.OP_ADD_VALUE -> write(Verb.ADD, life, op, 0);
            case OperationKind.OP_READ_BYTES_VALUE -> Call.readBytes(life, id(life, op, 1), op.number(2), op.number(3));
            case OperationKind.OP_WRITE_BYTES_VALUE ->
                Call.writeBytes(life, id(life, op, 1), op.number(2), op.bytes(4, op.number(3)));
            case OperationKind.OP_BIND_VALUE -> new Call(Verb.BIND, life, life, id(life, op, 1), 0, 0, op.text(2));
            case OperationKind.OP_UNBIND_VALUE -> new Call(Verb.UNBIND, life, life, 0, 0, 0, op.text(1));
            case OperationKind.OP_LOOKUP_VALUE -> new Call(Verb.LOOKUP, life, life, 0, 0, 0, op.text(1));
            default -> null;
        };
    }

    private Call write(Verb verb, int life, RecordReader op, long expected) {
        long stored = Cells.isSlot(op.number(2)) ? id(life, op, 3) : op.word(3);
        return new Call(verb, life, life, id(life, op, 1), op.number(2), stored, "", expected, ByteString.EMPTY);
    }

    private long id(int life, RecordReader op, int index) {
        return id(life, op.number(index));
    }

    private long id(int life, int handle) {
        LongArrayList held = ids.get(life);
        return held == null || handle >= held.size() ? 0 : held.getLong(handle);
    }
}
