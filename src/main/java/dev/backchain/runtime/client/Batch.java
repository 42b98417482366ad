package dev.backchain.runtime.client;

import dev.backchain.config.Limits;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.TaggedOperation;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Operations that travel together, and then their results. Each method names the life that acts, and returns the
 * operation's index. One node starts its operations in order; different nodes work at the same time.
 */
public final class Batch implements BooleanSupplier {
    static final int INDEX_BITS = 16;

    /** One index stays unused, so that no run of tags goes on into the next batch. */
    public static final int MAX_SIZE = (1 << INDEX_BITS) - 1;

    private static final byte PENDING = 0;
    private static final byte[] NO_BYTES = {};
    private static final long[] NO_VALUES = {};
    private static final int[] NO_NUMBERS = {};

    /** Takes the operations of one life. */
    interface Shares {
        void take(int life, Records operations);
    }

    final long ticket;

    long deadlineNanos;

    /** What the checker knows of it, if there is one. */
    CallReporter.@Nullable Calls witnessed;

    boolean isWatch;

    /** Nobody will read its results, so each handle that it brings is dropped at once. */
    volatile boolean abandoned;

    /** The node that it needs besides the acting one. */
    int peer;

    private @Nullable Runnable listener;

    /** The name that it binds or unbinds, and the roster's version then. */
    @Nullable
    String name;

    int viewVersion;

    /** What a read of bytes has brought. */
    byte[] bytes = NO_BYTES;

    private final int expectedSize;

    /** Until an operation differs from the first in either, the two arrays stay empty. */
    private int firstActor;

    private int firstAnswerer;
    private int[] actors = NO_NUMBERS;

    /** The life that gives the result: the receiver of a send, and otherwise the actor. */
    private int[] answerers = NO_NUMBERS;

    private byte[] statuses = NO_BYTES;

    /** Value and handle of each, as they come. */
    private long[] results = NO_VALUES;

    /** Where they start, since they may lie in the frame that has brought them all. */
    private int resultsAt;

    private int size;
    private int bytesMoved;
    private int pending;

    /** Set once the client has dealt with its end, so that its results can be read without the lock. */
    volatile boolean over;

    private boolean allOk = true;
    private int lastLife;
    private @Nullable Records lastOperations;

    /** Null while only one life acts. */
    private @Nullable Int2ObjectMap<Records> operationsByLife;

    Batch(long ticket, int expectedSize) {
        this.ticket = ticket;
        this.expectedSize = Math.max(expectedSize, 1);
    }

    static int indexOf(long tag) {
        return (int) tag & MAX_SIZE;
    }

    /** Returns the index of its first result. One on a name, and one that reads bytes, must be alone in the batch. */
    public int add(int life, Operation operation) {
        int count = operation.results();
        if (size + count > MAX_SIZE) {
            throw new IllegalStateException("a batch holds at most " + MAX_SIZE + " operations");
        }
        int answerer = operation instanceof ObjectOperation.Send send ? send.to() : life;
        if (size == 0) {
            firstActor = life;
            firstAnswerer = answerer;
        } else if (actors.length > 0 || life != firstActor || answerer != firstAnswerer) {
            noteLives(life, answerer, size + count);
        }
        bytesMoved += operation.payloadBytes();
        if (operation instanceof NameOperation.Bind || operation instanceof NameOperation.Unbind) {
            name = operation.name();
        }
        new TaggedOperation(ticket << INDEX_BITS | size, operation).writeTo(operationsOf(life, 3, count));
        size += count;
        return size - count;
    }

    int dropNothing(int life) {
        return add(life, new ObjectOperation.Drop());
    }

    int retire(int life, String name, long time) {
        return add(life, new NameOperation.Retire(name, time));
    }

    int watch(int life, long id) {
        isWatch = true;
        return add(life, new ObjectOperation.Watch(id));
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
        return results.length == 0 ? 0 : results[resultsAt + 2 * index];
    }

    /** A new handle, which the caller must drop; or 0. */
    public int handle(int index) {
        return results.length == 0 ? 0 : (int) results[resultsAt + 2 * index + 1];
    }

    /** Each operation's {@link #handle}, if they have brought any. */
    public int[] handles() {
        int[] handles = new int[size];
        long[] pairs = results;
        for (int index = 0, at = resultsAt + 1; index < handles.length; index++, at += 2) {
            handles[index] = (int) pairs[at];
        }
        return handles;
    }

    /** What a read of bytes has brought. */
    public byte[] bytes() {
        return bytes;
    }

    /** The life that gave the result, and that holds its handle. */
    public int answerer(int index) {
        return answerers.length == 0 ? firstAnswerer : answerers[index];
    }

    int actor(int index) {
        return actors.length == 0 ? firstActor : actors[index];
    }

    /** Whether it reads or writes more bytes than any name has characters. */
    public boolean carriesManyBytes() {
        return bytesMoved > 2 * Limits.MAX_NAME_CHARS;
    }

    /** The room that it takes in a window. */
    int weight() {
        return size + bytesMoved / NodeLimits.BYTES_PER_OPERATION;
    }

    /** Null if several lives act, or none. */
    @Nullable
    Records soleShare() {
        return operationsByLife == null ? lastOperations : null;
    }

    void forEachShare(Shares shares) {
        if (operationsByLife != null) {
            operationsByLife.int2ObjectEntrySet().forEach(share -> shares.take(share.getIntKey(), share.getValue()));
        } else if (lastOperations != null) {
            shares.take(lastLife, lastOperations);
        }
    }

    /** For a batch of one life that may have to be sent again. */
    Records copyOfOperations() {
        Records copy = new Records(0);
        forEachShare((life, operations) -> copy.append(operations));
        return copy;
    }

    /** The records are the transport's from now on. */
    void forgetOperations() {
        operationsByLife = null;
        lastOperations = null;
    }

    void listen(Runnable next) {
        Runnable before = listener;
        listener = before == null
                ? next
                : () -> {
                    before.run();
                    next.run();
                };
    }

    /** Runs the listeners, once. */
    void tellListeners() {
        Runnable all = listener;
        listener = null;
        if (all != null) {
            all.run();
        }
    }

    void seal() {
        statuses = new byte[size];
        pending = size;
    }

    boolean isDone() {
        return pending == 0;
    }

    /** Whether there is nothing left to wait for. */
    boolean isSettled() {
        return isDone() || abandoned;
    }

    @Override
    public boolean getAsBoolean() {
        return isSettled();
    }

    public boolean isAbandoned() {
        return abandoned;
    }

    /** Returns false if the operation already has a result. */
    boolean finish(int index, int status, long value, int handle) {
        if (statuses[index] != PENDING) {
            return false;
        }
        statuses[index] = (byte) (status + 1);
        allOk &= status == Status.OK.code();
        if (value != 0) {
            results()[2 * index] = value;
            results[2 * index + 1] = handle;
        }
        pending--;
        return true;
    }

    /** Takes a whole record of results. Returns false, with nothing done, if it is a failure or one of them is not the first. */
    boolean finishRun(int first, RecordReader run) {
        int end = first + run.count() / 2;
        // While no result has come, there is none to look for.
        int fresh = pending == size && end <= size ? end : first;
        while (fresh < end && statuses[fresh] == PENDING) {
            fresh++;
        }
        if (fresh < end || run.kind() != Status.OK.code()) {
            return false;
        }
        Arrays.fill(statuses, first, end, (byte) (run.kind() + 1));
        boolean isMostOfFrame = run.count() > run.array().length / 2;
        if (end - first == size && isMostOfFrame) {
            results = run.array();
            resultsAt = run.position(1);
        } else {
            System.arraycopy(run.array(), run.position(1), results(), 2 * first, 2 * (end - first));
        }
        pending -= end - first;
        return true;
    }

    private long[] results() {
        if (results.length == 0) {
            results = new long[2 * size];
        }
        return results;
    }

    private void noteLives(int life, int answerer, int end) {
        if (end > actors.length) {
            int known = actors.length == 0 ? 0 : size;
            actors = Arrays.copyOf(actors, Math.max(expectedSize, 2 * end));
            answerers = Arrays.copyOf(answerers, actors.length);
            Arrays.fill(actors, known, size, firstActor);
            Arrays.fill(answerers, known, size, firstAnswerer);
        }
        Arrays.fill(actors, size, end, life);
        Arrays.fill(answerers, size, end, answerer);
    }

    private Records operationsOf(int life, int operands, int length) {
        if (lastOperations == null) {
            lastOperations = new Records((expectedSize + length - 1) / length * (operands + 2));
        } else if (life != lastLife) {
            if (operationsByLife == null) {
                operationsByLife = new Int2ObjectLinkedOpenHashMap<>(2);
                operationsByLife.put(lastLife, lastOperations);
            }
            lastOperations = operationsByLife.computeIfAbsent(life, first -> new Records(64));
        }
        lastLife = life;
        return lastOperations;
    }
}
