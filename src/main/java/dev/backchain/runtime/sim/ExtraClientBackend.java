package dev.backchain.runtime.sim;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ClientListener;

/** A further client's sessions with the simulated nodes. It only runs operations; the first client does the rest. */
record ExtraClientBackend(Simulator simulator, int session) implements Backend {
    @Override
    public int[] start(ClientListener listener) {
        simulator.attach(session, listener);
        return new int[0];
    }

    @Override
    public void submit(int node, Records operations) {
        simulator.submit(session, node, operations);
    }

    @Override
    public void ask(int node, Query query) {
        throw new UnsupportedOperationException("only the first client asks");
    }

    @Override
    public void kill(int node) {
        simulator.kill(node);
    }

    @Override
    public void restart(int life) {
        simulator.restart(life);
    }

    @Override
    public long nowNanos() {
        return simulator.nowNanos();
    }

    @Override
    public long wallNanos() {
        return simulator.wallNanos();
    }

    @Override
    public int window() {
        return simulator.window();
    }

    @Override
    public Alarm schedule(long delayNanos, Runnable task) {
        return simulator.schedule(delayNanos, task);
    }

    @Override
    public boolean standsStill() {
        return true;
    }

    @Override
    public void await(Waiter waiter, long graceNanos) throws InterruptedException {
        simulator.await(waiter, graceNanos);
    }

    @Override
    public void close() {
        simulator.detach(session);
    }
}
