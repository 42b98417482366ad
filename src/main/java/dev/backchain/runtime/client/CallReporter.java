package dev.backchain.runtime.client;

import com.google.protobuf.ByteString;
import dev.backchain.check.Call;
import dev.backchain.check.Call.Verb;
import dev.backchain.check.Checker;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.wire.OperationKind;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells the checker what one client asks and holds, from the very records that it sends and receives. */
final class CallReporter {
    /** What the checker has been told of one batch. */
    static final class Calls {
        /** By index; null for an operation that is not judged. */
        private final Checker.@Nullable Outcome[] outcomes;

        private int number;
        private boolean onlyAllocates = true;

        private Calls(int size) {
            outcomes = new Checker.Outcome[size];
        }
    }

    private final Checker checker;

    /** By life and handle. */
    private final Int2ObjectMap<LongArrayList> ids = new Int2ObjectLinkedOpenHashMap<>(4);

    CallReporter(Checker checker) {
        this.checker = checker;
    }

    /** Each operation is a call of its own to the checker, whether it is alone or one of a bulk call's. */
    void sending(Batch batch) {
        Calls calls = new Calls(batch.size());
        batch.witnessed = calls;
        calls.number = checker.started(batch.weight());
        // The checker's lock is taken once, or this thread and the nodes' would pass it back and forth for each item.
        synchronized (checker) {
            batch.forEachShare((life, operations) -> {
                for (RecordReader op = operations.reader(); op.next(); ) {
                    sending(batch, calls, life, op);
                }
            });
        }
    }

    private void sending(Batch batch, Calls calls, int life, RecordReader op) {
        calls.onlyAllocates &= op.kind() == OperationKind.OP_ALLOCATE_VALUE;
        if (op.kind() == OperationKind.OP_DROP_VALUE && op.count() > 1) {
            release(life, op.number(1));
        }
        int first = Batch.indexOf(op.word(0));
        for (int i = 0, count = Runs.operations(op); i < count; i++) {
            Call call = call(life, batch.answerer(first + i), op, i);
            calls.outcomes[first + i] = call == null ? null : checker.called(call);
        }
    }

    void abandoned(Batch batch) {
        if (batch.witnessed != null && batch.witnessed.onlyAllocates) {
            checker.abandonedAllocations(batch.witnessed.number);
        }
    }

    void dropping(int life, int[] handles, int count) {
        for (int i = 0; i < count; i++) {
            release(life, handles[i]);
        }
        checker.dropped(count);
    }

    boolean isCheckerBesideNodes() {
        return checker.terms().ordered();
    }

    void toldFreed(long id) {
        checker.toldFreed(id);
    }

    /** {@code batch} is null if it has timed out. */
    void granted(int life, RecordReader results, @Nullable Batch batch) {
        boolean unwanted = batch != null && batch.abandoned && batch.witnessed != null && batch.witnessed.onlyAllocates;
        for (int at = 1; at < results.count(); at += 2) {
            if (results.number(at + 1) != 0 && unwanted) {
                checker.unwanted(results.word(at));
            } else if (results.number(at + 1) != 0) {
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

    /** The operations from {@code first} up to {@code end} have just got their results. */
    void finished(Batch batch, int first, int end) {
        Calls calls = Objects.requireNonNull(batch.witnessed);
        for (int index = first; index < end; index++) {
            Checker.Outcome outcome = calls.outcomes[index];
            if (outcome != null) {
                outcome.returned(
                        batch.status(index),
                        batch.bytes.length == 0 ? batch.value(index) : Arrays.hashCode(batch.bytes));
            }
        }
        if (batch.isDone()) {
            checker.ended(calls.number, batch.weight());
            batch.witnessed = null;
        }
    }

    void left() {
        ids.int2ObjectEntrySet().forEach(held -> {
            for (int handle = 1; handle < held.getValue().size(); handle++) {
                release(held.getIntKey(), handle);
            }
        });
        checker.clientLeft();
    }

    CallReporter forAnotherClient() {
        return new CallReporter(checker);
    }

    private void release(int life, int handle) {
        if (id(life, handle) != 0) {
            checker.handle(life, ids.get(life).set(handle, 0), -1);
        }
    }

    /** {@code place} counts within a run. */
    private @Nullable Call call(int life, int answerer, RecordReader op, int place) {
        return switch (op.kind()) {
            case OperationKind.OP_ALLOCATE_VALUE -> Call.allocate(life, op.number(1), Math.max(op.word(2), 0));
            case OperationKind.OP_COMPACT_VALUE -> new Call(Verb.COMPACT, life, life, 0, 0, 0, "");
            case OperationKind.OP_SEND_VALUE ->
                new Call(Verb.SEND, life, answerer, id(life, op, place == 0 ? 1 : 2 + place), 0, 0, "");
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
