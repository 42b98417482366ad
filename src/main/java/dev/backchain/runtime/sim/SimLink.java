package dev.backchain.runtime.sim;

import dev.backchain.config.Link;
import dev.backchain.protocol.Frame;
import java.util.ArrayDeque;

/** The connection that carries one node's frames to another: FIFO while it lasts, and it may break at any time. */
final class SimLink {
    private static final long RECONNECT_NANOS = 1_000_000;

    private record Held(int life, Frame frame) {}

    private final Simulator simulator;
    private final SimNode from;
    private final int to;
    private final ArrayDeque<Held> held = new ArrayDeque<>(0);
    private boolean connected = true;
    private boolean connecting;
    private int connection;
    private long lastArrivalNanos;
    private int arrivedLife;
    private long arrivedSequence;

    SimLink(Simulator simulator, SimNode from, int to) {
        this.simulator = simulator;
        this.from = from;
        this.to = to;
    }

    void send(int life, Frame frame) {
        if (from.faults().cuts(to)) {
            connected = false;
        } else if (connected && from.faults().holds(to)) {
            held.add(new Held(life, frame));
        } else if (connected) {
            carry(life, frame);
        }
    }

    void sever() {
        connection++;
        connected = false;
        held.clear();
        lastArrivalNanos = 0;
        reopen();
    }

    void reopen() {
        for (Held next; !from.faults().holds(to) && (next = held.poll()) != null; ) {
            send(next.life, next.frame);
        }
        if (!connected && !connecting && !from.faults().cuts(to)) {
            connecting = true;
            simulator.events.at(simulator.nowNanos() + RECONNECT_NANOS, this::connect);
        }
    }

    private void connect() {
        connecting = false;
        if (!from.faults().cuts(to)) {
            connected = true;
            from.connected(to);
        }
    }

    private void carry(int life, Frame frame) {
        Link link = simulator.link(from.id(), to);
        long jitterNanos = (long) (simulator.random.nextDouble() * link.jitter().toNanos());
        boolean breaks = link.loss() > 0 && simulator.random.nextDouble() < link.loss();
        lastArrivalNanos =
                Math.max(lastArrivalNanos, simulator.nowNanos() + link.latency().toNanos() + jitterNanos);
        if (!frame.records().isEmpty()) {
            lastArrivalNanos = simulator.lateFrames().arrival(from.id(), to, lastArrivalNanos);
        }
        int carrier = connection;
        simulator.events.at(lastArrivalNanos, () -> {
            if (carrier == connection && breaks && !isRepeat(life, frame)) {
                sever();
            } else if (carrier == connection) {
                noteArrival(life, frame);
                simulator.deliver(from.life(), life, frame);
            }
        });
    }

    /** A frame that has arrived before never breaks the connection. Otherwise a long resend might start over for ever. */
    private boolean isRepeat(int life, Frame frame) {
        return life == arrivedLife && frame.sequence() > 0 && frame.sequence() <= arrivedSequence;
    }

    private void noteArrival(int life, Frame frame) {
        arrivedSequence = Math.max(life == arrivedLife ? arrivedSequence : 0, frame.sequence());
        arrivedLife = life;
    }
}
