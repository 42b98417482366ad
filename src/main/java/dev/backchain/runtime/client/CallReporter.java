package dev.backchain.runtime.client;

import dev.backchain.check.Call;
import dev.backchain.check.Checker;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationFamily;
import dev.backchain.protocol.operation.ResultRun;
import dev.backchain.protocol.operation.TaggedOperation;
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
        batch.calls = calls;
        calls.number = checker.started(batch.operations.weight());
        // The checker's lock is taken once, or this thread and the nodes' would pass it back and forth for each item.
        synchronized (checker) {
            batch.operations.forEachLife((life, operations) -> {
                for (RecordReader record = operations.reader(); record.next(); ) {
                    sending(calls, life, TaggedOperation.read(record));
                }
            });
        }
        if (batch.hasNoDeadline()) {
            // A batch that is under way excuses a full heap, and a watch must not do so for ever.
            checker.ended(calls.number, 0);
        }
    }

    private void sending(Calls calls, int life, TaggedOperation next) {
        Operation operation = next.operation();
        calls.onlyAllocates &= operation instanceof ObjectOperation.Allocate;
        if (operation instanceof ObjectOperation.Drop drop) {
            for (int handle : drop.handles()) {
                release(life, handle);
            }
        }
        OperationFamily family = operation.type().family();
        if (family == OperationFamily.LOCAL || family == OperationFamily.BOOKKEEPING) {
            return;
        }
        for (int item = 0; item < operation.results(); item++) {
            int handle = operation instanceof ObjectOperation.Send send ? send.handles()[item] : operation.handle();
            Call call = new Call(life, operation, id(life, handle), id(life, operation.target()));
            calls.outcomes[Batch.indexOf(next.tag()) + item] = checker.called(call);
        }
    }

    void abandoned(Batch batch) {
        if (batch.calls != null && batch.calls.onlyAllocates) {
            checker.abandonedAllocations(batch.calls.number);
        }
    }

    void dropping(int life, int[] handles, int count) {
        for (int i = 0; i < count; i++) {
            release(life, handles[i]);
        }
        checker.dropped(count);
    }

    boolean isCheckerBesideNodes() {
        return checker.settings().ordered();
    }

    void toldFreed(long id) {
        checker.toldFreed(id);
    }

    /** Tells of the new handles in these results. {@code batch} is null if it has timed out. */
    void granted(int life, ResultRun run, @Nullable Batch batch) {
        boolean unwanted = batch != null && batch.abandoned && batch.calls != null && batch.calls.onlyAllocates;
        for (int i = 0; i < run.size(); i++) {
            if (run.handles()[i] != 0 && unwanted) {
                checker.unwanted(run.values()[i]);
            } else if (run.handles()[i] != 0) {
                granted(life, run.handles()[i], run.values()[i]);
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
        Calls calls = Objects.requireNonNull(batch.calls);
        for (int index = first; index < end; index++) {
            Checker.Outcome outcome = calls.outcomes[index];
            if (outcome != null) {
                BatchResults results = batch.results();
                outcome.returned(
                        results.status(index),
                        results.bytes().length == 0 ? results.value(index) : Arrays.hashCode(results.bytes()));
            }
        }
        if (batch.isDone()) {
            checker.ended(calls.number, batch.operations.weight());
            batch.calls = null;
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

    private long id(int life, int handle) {
        LongArrayList held = ids.get(life);
        return held == null || handle >= held.size() ? 0 : held.getLong(handle);
    }
}
