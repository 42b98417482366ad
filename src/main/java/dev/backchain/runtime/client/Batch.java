package dev.backchain.runtime.client;

import dev.backchain.check.Checker;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.OperationKind;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Operations that travel together, and then their results. Each method names the life that acts, and returns the
 * operation's index. One node starts its operations in order; different nodes work at the same time.
 */
public final class Batch {
    static final int INDEX_BITS = 16;
    public static final int MAX_SIZE = 1 << INDEX_BITS;

    private static final byte PENDING = 0;

    final long ticket;
    final Int2ObjectLinkedOpenHashMap<Records> operationsByLife = new Int2ObjectLinkedOpenHashMap<>(1);
    long deadlineNanos;
    boolean isDrop;
    Checker.@Nullable Outcome outcome;

    /** Whose window it counts against. */
    int lane;

    @Nullable
    Runnable listener;

    /** The name that it binds or unbinds, and the roster's version then. */
    @Nullable
    String name;

    int viewVersion;

    private final int expectedSize;
    private int[] actors;

    /** The life that gives the result: the receiver of a send, and otherwise the actor. */
    private int[] answerers;

    private byte[] statuses = new byte[0];
    private long[] values = new long[0];
    private int[] handles = new int[0];
    private int size;
    private int pending;
    private boolean allOk = true;
    private int lastLife;
    private Records lastOperations = new Records(0);

    Batch(long ticket, int expectedSize) {
        this.ticket = ticket;
        this.expectedSize = Math.max(expectedSize, 1);
        this.actors = new int[this.expectedSize];
        this.answerers = new int[this.expectedSize];
    }

    /** {@code scalarBytes} may be negative, for an object that counts for less than its slots take. */
    public int allocate(int life, int slots, int scalarBytes) {
        begin(life, life, OperationKind.OP_ALLOCATE_VALUE, 2).put(slots).put(scalarBytes);
        return size - 1;
    }

    /** Gives an object's home a handle on it, by id alone. */
    public int acquire(int home, long id) {
        return unary(home, OperationKind.OP_ACQUIRE_VALUE, id);
    }

    public int send(int life, int handle, int to) {
        begin(life, to, OperationKind.OP_SEND_VALUE, 2).put(handle).put(to);
        return size - 1;
    }

    public int load(int life, int handle, int cell) {
        begin(life, life, OperationKind.OP_LOAD_VALUE, 2).put(handle).put(cell);
        return size - 1;
    }

    /** {@code target} is a handle, or 0 for null. */
    public int set(int life, int handle, int slot, int target) {
        return store(life, handle, Cells.slot(slot), target);
    }

    public int store(int life, int handle, int cell, long value) {
        begin(life, life, OperationKind.OP_STORE_VALUE, 3).put(handle).put(cell).put(value);
        return size - 1;
    }

    public int drop(int life, int handle) {
        return unary(life, OperationKind.OP_DROP_VALUE, handle);
    }

    /** Like {@link #unbind}, it must be alone in its batch. */
    public int bind(int life, int handle, String name, long stamp) {
        this.name = name;
        begin(life, life, OperationKind.OP_BIND_VALUE, 3).put(handle).put(name).put(stamp);
        return size - 1;
    }

    public int unbind(int life, String name, long stamp) {
        this.name = name;
        begin(life, life, OperationKind.OP_UNBIND_VALUE, 2).put(name).put(stamp);
        return size - 1;
    }

    public int lookup(int life, String name) {
        begin(life, life, OperationKind.OP_LOOKUP_VALUE, 1).put(name);
        return size - 1;
    }

    void retire(int life, String name, long time) {
        begin(life, life, OperationKind.OP_RETIRE_VALUE, 2).put(name).put(time);
    }

    public int compact(int life) {
        begin(life, life, OperationKind.OP_COMPACT_VALUE, 0);
        return size - 1;
    }

    public int enter(int life) {
        begin(life, life, OperationKind.OP_ENTER_VALUE, 0);
        return size - 1;
    }

    public int leave(int life) {
        begin(life, life, OperationKind.OP_LEAVE_VALUE, 0);
        return size - 1;
    }

    /** The value is 1 while the object is in its home's heap. */
    public int exists(int home, long id) {
        return unary(home, OperationKind.OP_EXISTS_VALUE, id);
    }

    public int search(int home, long id) {
        return unary(home, OperationKind.OP_SEARCH_VALUE, id);
    }

    public int size() {
        return size;
    }

    /** The index of the first operation that failed, or -1. Like all results, to be read only after waiting. */
    public int firstFailure() {
        for (int index = 0; !allOk && index < size; index++) {
            if (status(index) != Status.OK) {
                return index;
            }
        }
        return -1;
    }

    public Status status(int index) {
        return Status.of(statuses[index] - 1);
    }

    /** A scalar, or an object's id; after {@link Status#UNREACHABLE} the silent life, if that is known. */
    public long value(int index) {
        return values.length == 0 ? 0 : values[index];
    }

    /** A new handle, which the caller must drop; or 0. */
    public int handle(int index) {
        return handles.length == 0 ? 0 : handles[index];
    }

    /** The life that gave the result, and that holds its handle. */
    public int answerer(int index) {
        return answerers[index];
    }

    int actor(int index) {
        return actors[index];
    }

    void seal() {
        statuses = new byte[size];
        pending = size;
    }

    boolean isDone() {
        return pending == 0;
    }

    /** Returns false if the operation already has a result. */
    boolean finish(int index, int status, long value, int handle) {
        if (statuses[index] != PENDING) {
            return false;
        }
        statuses[index] = (byte) (status + 1);
        allOk &= status == Status.OK.code();
        if (value != 0) {
            if (values.length == 0) {
                values = new long[size];
                handles = new int[size];
            }
            values[index] = value;
            handles[index] = handle;
        }
        pending--;
        return true;
    }

    private int unary(int life, int kind, long operand) {
        begin(life, life, kind, 1).put(operand);
        return size - 1;
    }

    private Records begin(int life, int answerer, int kind, int operands) {
        if (size == actors.length) {
            actors = Arrays.copyOf(actors, 2 * size);
            answerers = Arrays.copyOf(answerers, 2 * size);
        }
        if (size == MAX_SIZE) {
            throw new IllegalStateException("a batch holds at most " + MAX_SIZE + " operations");
        }
        if (life != lastLife) {
            lastLife = life;
            lastOperations = operationsByLife.get(life);
            if (lastOperations == null) {
                lastOperations = new Records(size == 0 ? expectedSize * (operands + 2) + 1 : 64);
                operationsByLife.put(life, lastOperations);
            }
        }
        actors[size] = life;
        answerers[size] = answerer;
        return lastOperations.begin(kind, 1 + operands).put(ticket << INDEX_BITS | size++);
    }
}
