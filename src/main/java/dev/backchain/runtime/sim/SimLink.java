package dev.backchain.runtime.sim;

import dev.backchain.config.Link;
import dev.backchain.config.Links;
import dev.backchain.protocol.Frame;
import java.util.ArrayDeque;

/** The connection that carries one node's frames to another: FIFO while it lasts, and it may break at any time. */
final class SimLink {
    private static final long RECONNECT_NANOS = 1_000_000;

    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final long NOTICEABLE_NANOS = 100_000;

    private record Held(int life, Frame frame) {}

    private final Simulator simulator;
    private final SimNode from;
    private final int to;
    private final Link configured;
    private final long bytesPerSecond;
    private final ArrayDeque<Held> held = new ArrayDeque<>(0);
    private boolean connected = true;
    private boolean connecting;
    private int connection;
    private long lastArrivalNanos;
    private long busyUntilNanos;
    private int arrivedLife;
    private long arrivedSequence;

    SimLink(Simulator simulator, SimNode from, int to) {
        this.simulator = simulator;
        this.from = from;
        this.to = to;
        this.configured = simulator.configuredLinks().link(from.id(), to);
        this.bytesPerSecond = simulator.configuredLinks().bandwidth(from.id(), to);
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
        busyUntilNanos = 0;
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
        Link link = simulator.link(from.id(), to, configured);
        long jitterNanos = (long) (simulator.random.nextDouble() * link.jitter().toNanos());
        boolean breaks = link.loss() > 0 && simulator.random.nextDouble() < link.loss();
        long sendingNanos = queue(frame);
        long tripNanos = sendingNanos + link.latency().toNanos() + jitterNanos;
        if (sendingNanos > NOTICEABLE_NANOS) {
            simulator.congestion.delayed(from.id(), to, tripNanos);
        }
        lastArrivalNanos = Math.max(lastArrivalNanos, simulator.nowNanos() + tripNanos);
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

    /** Puts a frame behind those that are still being sent. Returns how long it is until its last byte has left. */
    private long queue(Frame frame) {
        if (bytesPerSecond == Links.UNLIMITED) {
            return 0;
        }
        busyUntilNanos =
                Math.max(busyUntilNanos, simulator.nowNanos()) + frame.wireBytes() * NANOS_PER_SECOND / bytesPerSecond;
        return busyUntilNanos - simulator.nowNanos();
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
