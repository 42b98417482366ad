package dev.backchain.check;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation.Add;
import dev.backchain.protocol.operation.AccessOperation.Compare;
import dev.backchain.protocol.operation.AccessOperation.ReadBytes;
import dev.backchain.protocol.operation.AccessOperation.WriteBytes;
import dev.backchain.protocol.operation.OperationType;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongAVLTreeSet;
import it.unimi.dsi.fastutil.longs.LongSortedSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Judges compare-and-set, addition and the reading and writing of bytes. Each effect at the home must be
 * what some call asked for, and no call may have two. Where events are in order, each answer must also match an effect of its
 * own, which happened between the call and the return and found what the answer says.
 */
final class AtomicUpdateChecker {
    /** What calls ask for. {@code place} is a cell or an offset; {@code first} and {@code second} are the operands. */
    private record Request(OperationType<?> type, int place, long first, long second) {}

    /** The calls on one object with equal requests, which the checker cannot tell apart. */
    private static final class Calls {
        /** Calls that have had no effect. One that failed still may. */
        int withoutEffect;

        int open;
        byte[] bytes = {};

        /** By the value that they found: the times of the effects that no answer has been matched with. */
        final Long2ObjectMap<LongSortedSet> unmatchedEffects = new Long2ObjectOpenHashMap<>(1);
    }

    private final boolean ordered;
    private final Consumer<Finding> findings;
    private final Long2ObjectMap<Map<Request, Calls>> callsByObject = new Long2ObjectOpenHashMap<>(0);

    /** By object: the kind of atomic update that its next store belongs to. */
    private final Long2ObjectMap<OperationType<?>> announced = new Long2ObjectOpenHashMap<>(0);

    private long ticks;

    AtomicUpdateChecker(boolean ordered, Consumer<Finding> findings) {
        this.ordered = ordered;
        this.findings = findings;
    }

    Checker.Outcome called(Call call) {
        Request request = requestOf(call);
        Calls calls = callsByObject
                .computeIfAbsent(call.id(), first -> new HashMap<>(2))
                .computeIfAbsent(request, first -> new Calls());
        calls.withoutEffect++;
        calls.open++;
        if (call.operation() instanceof WriteBytes write) {
            calls.bytes = write.bytes();
        }
        long calledAt = ++ticks;
        return (status, value) -> {
            if (!calls.equals(find(call.id(), request))) {
                // The object has been lost or freed, and what happened to it is no longer reported.
                return;
            }
            if (status == Status.OUT_OF_RANGE || (status == Status.OK && isMismatch(call, value))) {
                calls.withoutEffect--;
                if (calls.withoutEffect < 0) {
                    wrong(call.describe() + " took effect, though its answer denies that", call.id());
                }
            } else if (status == Status.OK && ordered && !matchEffect(calls, value, calledAt)) {
                wrong(call.describe() + " was answered with something that did not happen meanwhile", call.id());
            }
            if (--calls.open == 0) {
                calls.unmatchedEffects.clear();
            }
            removeIfFinished(call.id(), request, calls);
        };
    }

    /** A compare-and-set that found something else is a load, and {@link LinearizabilityChecker} judges it. */
    private static boolean isMismatch(Call call, long found) {
        return call.operation() instanceof Compare compare && found != compare.expected();
    }

    private static Request requestOf(Call call) {
        if (call.operation() instanceof Compare compare) {
            return new Request(
                    Compare.TYPE,
                    compare.cell().code(),
                    call.stored(compare.cell(), compare.value()),
                    compare.expected());
        } else if (call.operation() instanceof Add add) {
            return new Request(Add.TYPE, add.cell().code(), add.delta(), 0);
        } else if (call.operation() instanceof ReadBytes read) {
            return new Request(ReadBytes.TYPE, read.offset(), read.length(), 0);
        }
        WriteBytes write = (WriteBytes) call.operation();
        return new Request(WriteBytes.TYPE, write.offset(), write.bytes().length, Arrays.hashCode(write.bytes()));
    }

    void announce(long id, OperationType<?> type) {
        announced.put(id, type);
    }

    /** Call before the shadow changes. Returns false for a plain store. */
    boolean storing(ShadowObject shadow, Cell cell, long value) {
        OperationType<?> type = announced.isEmpty() ? null : announced.remove(shadow.id);
        if (type != null) {
            long found = shadow.value(cell);
            Request request = type.equals(Add.TYPE)
                    ? new Request(type, cell.code(), value - found, 0)
                    : new Request(type, cell.code(), value, found);
            effect(shadow.id, request, found, type.equals(Add.TYPE) ? "an addition to" : "a compare-and-set on");
        }
        return type != null;
    }

    /** Writes the bytes that the program gave, not those that the node reports, and reports each word's new value. */
    void storingBytes(ShadowObject shadow, int offset, int length, long hash, LinearizabilityChecker linearizability) {
        Calls calls = effect(shadow.id, new Request(WriteBytes.TYPE, offset, length, hash), 0, "a write of bytes to");
        for (int i = 0; calls != null && i < length; i++) {
            Cell cell = Cell.word((offset + i) / Long.BYTES);
            int shift = (offset + i) % Long.BYTES * Byte.SIZE;
            shadow.store(cell, (shadow.value(cell) & ~(0xffL << shift)) | (calls.bytes[i] & 0xffL) << shift);
            if (i == length - 1 || shift == Long.SIZE - Byte.SIZE) {
                linearizability.changed(shadow.id, cell, shadow.value(cell));
            }
        }
    }

    void loadingBytes(ShadowObject shadow, int offset, int length, long hash) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte)
                    (shadow.value(Cell.word((offset + i) / Long.BYTES)) >>> ((offset + i) % Long.BYTES * Byte.SIZE));
        }
        if (Arrays.hashCode(bytes) != hash) {
            wrong("the wrong bytes were read from %s", shadow.id);
        }
        effect(
                shadow.id,
                new Request(ReadBytes.TYPE, offset, length, 0),
                length == 0 ? 0 : hash,
                "a read of bytes from");
    }

    void forget(long id) {
        callsByObject.remove(id);
    }

    private @Nullable Calls effect(long id, Request request, long found, String what) {
        Calls calls = find(id, request);
        if (calls == null || calls.withoutEffect <= 0) {
            wrong(what + " %s took effect twice, or not as it was asked for", id);
            return null;
        }
        calls.withoutEffect--;
        if (ordered && calls.open > 0) {
            calls.unmatchedEffects
                    .computeIfAbsent(found, first -> new LongAVLTreeSet())
                    .add(++ticks);
        }
        removeIfFinished(id, request, calls);
        return calls;
    }

    private @Nullable Calls find(long id, Request request) {
        return callsByObject.getOrDefault(id, Map.of()).get(request);
    }

    /** Takes the earliest effect that fits, which leaves the most choice to the calls that return later. */
    private static boolean matchEffect(Calls calls, long found, long calledAt) {
        LongSortedSet times = calls.unmatchedEffects.get(found);
        LongSortedSet later = times == null ? null : times.tailSet(calledAt);
        if (times == null || later == null || later.isEmpty()) {
            return false;
        }
        times.remove(later.firstLong());
        if (times.isEmpty()) {
            calls.unmatchedEffects.remove(found);
        }
        return true;
    }

    private void removeIfFinished(long id, Request request, Calls calls) {
        Map<Request, Calls> all = callsByObject.get(id);
        if (all != null && calls.open == 0 && calls.withoutEffect <= 0 && all.remove(request, calls) && all.isEmpty()) {
            callsByObject.remove(id);
        }
    }

    private void wrong(String template, long id) {
        findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, template, id));
    }
}
