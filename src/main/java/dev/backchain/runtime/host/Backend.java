package dev.backchain.runtime.host;

import dev.backchain.net.Network;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.BooleanSupplier;

/** A transport, as a client sees it. */
public interface Backend extends AutoCloseable {
    /** A thread that waits for the cluster. It holds the client's lock, but not while it sleeps. */
    interface Waiter {
        /** Sleeps until anything changes in the client. Returns false if so much time has passed first. */
        boolean sleep(long nanos) throws InterruptedException;

        /** Sleeps until what it waits for may have happened. It may return early. */
        void sleep() throws InterruptedException;

        /** Whether what it waits for has happened. */
        boolean isDone();

        /** Whether the cluster has been closed, or has failed. */
        boolean hasClusterEnded();

        /** Has the listener run once {@link #isDone}. Returns false if that can only be found out by asking. */
        boolean announceEnd(Runnable listener);

        /** Lets go of the client's lock while it runs the action, and returns the action's result. */
        boolean withoutLock(BooleanSupplier action);

        /** Whether another thread is waiting to get the lock. */
        boolean isLockWanted();

        /** Ends {@link #sleep(long)} for every thread of the client. Any thread may call it. */
        void wakeAll();
    }

    /** A task that has been scheduled. */
    interface Alarm {
        /** Does nothing if it has run. */
        void cancel();
    }

    /** Starts or finds the nodes. Returns the life of each by node from 1, or none if it tells the listener of them instead. */
    int[] start(ClientListener listener);

    void submit(int node, Records operations);

    void ask(int node, Query query);

    /** Stops a node dead. */
    void kill(int node);

    /** Deals with a running node that has been excluded. */
    default void fence(int node) {
        kill(node);
    }

    /** Has the system stop a node's process, if it can, and returns whether it has. The node then answers nothing. */
    default boolean suspend(int node) {
        return false;
    }

    /** Ends a {@link #suspend}. */
    default void resume(int node) {}

    /** Starts a node that is not running, empty, as this life. */
    void restart(int life);

    /** Throws if {@link #kill} and {@link #restart} are beyond it. */
    default void checkControlsProcesses() {}

    /** Whether other clients use the nodes too. Then a node may be restarted, or stop answering, at any time. */
    default boolean isShared() {
        return false;
    }

    /** Leaves out the time in which this process did not run. */
    long nowNanos();

    /** A time that all clients of the cluster roughly agree on. */
    default long wallNanos() {
        return Instant.EPOCH.until(Instant.now(), ChronoUnit.NANOS);
    }

    /** How many operations may wait for one node. */
    default int window() {
        return Network.WINDOW;
    }

    /** Runs a task of the client's later. Such a task does not keep a cluster from being settled. */
    Alarm schedule(long delayNanos, Runnable task);

    /** Whether nothing happens unless some thread is in {@link #await}. */
    default boolean standsStill() {
        return false;
    }

    /** The calling thread moves the simulation on at a moment that no seed decides. */
    default void noteUnscheduledThread() {}

    /**
     * Lets something happen. The caller holds the client's lock, and then looks whether that was enough.
     *
     * @param graceNanos where time is virtual: how much real time other threads get, before it jumps to a timeout; 0
     *     for a wait whose purpose is to let time pass
     */
    void await(Waiter waiter, long graceNanos) throws InterruptedException;

    /**
     * Lets a thread that is alone in waiting do its own I/O: it sends what has been submitted, and handles this node's
     * messages until it is answered. The caller does not hold the client's lock. This may return before the answer, or
     * do nothing at all, and then the caller goes on to {@link #await}.
     */
    default void exchange(int node, BooleanSupplier answered) throws InterruptedException {}

    /** Says that an answer is wanted without an {@link #exchange}, so the transport should not wait for one. */
    default void resumeBackgroundIo() {}

    @Override
    void close();
}
