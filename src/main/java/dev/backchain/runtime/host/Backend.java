package dev.backchain.runtime.host;

import dev.backchain.net.Network;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** A transport, as a client sees it. */
public interface Backend extends AutoCloseable {
    /** The threads that wait under one client's lock. */
    interface Waiters {
        /** Gives up the lock until there is news or a {@link #wake}, and returns false if so much time has passed first. */
        boolean sleep(long nanos) throws InterruptedException;

        /** The same, for a caller that has no time limit. It may return early. */
        void sleep() throws InterruptedException;

        /** Whether another thread is waiting to get the lock. */
        boolean isLockWanted();

        /** Gives up the lock for as long as this takes. */
        void unlocked(Runnable action);

        void wake();
    }

    /** A task that has been scheduled. */
    interface Alarm {
        /** Does nothing if it has run. */
        void cancel();
    }

    /** Starts or finds the nodes. Returns the life of each by node from 1, or none if it tells the inbox instead. */
    int[] start(ClientListener inbox);

    void submit(int node, Records operations);

    void ask(int node, Query query);

    /** Stops a node dead. */
    void kill(int node);

    /** Deals with a running node that has been excluded. */
    default void fence(int node) {
        kill(node);
    }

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

    /**
     * Lets something happen. The caller holds the client's lock, and then looks whether that was enough.
     *
     * @param graceNanos where time is virtual: how much real time other threads get, before it jumps to a timeout; 0
     *     for a wait whose purpose is to let time pass
     */
    void await(Waiters waiters, long graceNanos) throws InterruptedException;

    /** Something has changed that a thread in {@link #await} may be waiting for. */
    default void news() {}

    @Override
    void close();
}
