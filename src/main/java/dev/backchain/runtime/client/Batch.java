package dev.backchain.runtime.client;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.Operation;
import org.jspecify.annotations.Nullable;

/**
 * Operations that a client sends together, and the means to wait for their results. One node starts its operations in
 * order; different nodes work at the same time. Once it is sent, a batch changes only under the client's lock.
 */
public final class Batch {
    private static final int INDEX_BITS = 16;

    /** One index stays unused, so that no run of tags goes on into the next batch. */
    public static final int MAX_SIZE = (1 << INDEX_BITS) - 1;

    /** The number of the batch. The tag of an operation is made of this and its index. */
    final long ticket;

    final BatchOperations operations;

    /** The node that it needs besides the acting one. */
    int peer;

    long deadlineNanos;

    /** The version of the nodes' states when it was sent. */
    int viewVersion;

    /** What the checker knows of it, if there is one. */
    CallReporter.@Nullable Calls calls;

    /** Nobody will read its results, so each handle that it brings is dropped at once. */
    volatile boolean abandoned;

    /** Set once the client has dealt with its end, so that its results can be read without the lock. */
    volatile boolean over;

    /** The line of the program that made it, if such lines are recorded. */
    @Nullable
    StackTraceElement site;

    private final BatchResults results = new BatchResults();
    private @Nullable Runnable listener;

    Batch(long ticket, int expectedSize) {
        this.ticket = ticket;
        this.operations = new BatchOperations(ticket << INDEX_BITS, expectedSize);
    }

    /** A batch without operations, to wait for something else: a thread or a timer. {@link #end} ends it. */
    static Batch withoutOperations() {
        Batch batch = new Batch(0, 0);
        batch.results.expect(1);
        return batch;
    }

    static long ticketOf(long tag) {
        return tag >>> INDEX_BITS;
    }

    static int indexOf(long tag) {
        return (int) tag & MAX_SIZE;
    }

    /**
     * Adds an operation for the life that is to act, and returns the index of its first result. A bind, an unbind, a watch and whatever brings bytes must each be alone in their batch.
     */
    public int add(int life, Operation operation) {
        if (size() + operation.results() > MAX_SIZE) {
            throw new IllegalStateException("a batch holds at most " + MAX_SIZE + " operations");
        }
        return operations.add(life, operation);
    }

    /** How many results it asks for. */
    public int size() {
        return operations.size();
    }

    /** The life that gives this result, and that holds its handle. */
    public int answerer(int index) {
        return operations.answerer(index);
    }

    /** To be read only after waiting for the batch. */
    public BatchResults results() {
        return results;
    }

    public boolean isAbandoned() {
        return abandoned;
    }

    /** Whether no timeout ends the wait for it. */
    public boolean hasNoDeadline() {
        return size() == 0 || operations.isWatch();
    }

    /** Ends a batch {@link #withoutOperations}. */
    void end() {
        results.set(0, Status.OK, 0, 0);
        over = true;
        tellListeners();
    }

    /** No operation is added from now on. */
    void seal() {
        results.expect(size());
    }

    boolean isDone() {
        return results.areComplete();
    }

    /** Whether there is nothing left to wait for. */
    boolean isSettled() {
        return isDone() || abandoned;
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
}
