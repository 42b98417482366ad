package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.config.Link;
import dev.backchain.protocol.wire.LinkFault.Kind;
import dev.backchain.runtime.client.Controller;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;

/** The ways to break a cluster, on any transport. Each is in force when its method returns. */
public final class Faults {
    private final Controller controller;

    Faults(Controller controller) {
        this.controller = controller;
    }

    /** Stalls what {@code from} sends to {@code to}, acknowledgements included. Nothing is lost. */
    public void hold(int from, int to) {
        lay(from, Kind.HOLD, to);
    }

    /** Ends a {@link #hold}. */
    public void resume(int from, int to) {
        lay(from, Kind.RESUME, to);
    }

    /** Cuts every link between nodes of different groups. A node in no group keeps all its links. */
    public void partition(List<List<Integer>> groups) {
        List<Integer> all = groups.stream().flatMap(List::stream).toList();
        all.forEach(this::check);
        if (new HashSet<>(all).size() != all.size()) {
            throw new IllegalArgumentException("a node is in two groups: " + groups);
        }
        for (List<Integer> group : groups) {
            List<Integer> others = new ArrayList<>(all);
            others.removeAll(new HashSet<>(group));
            group.forEach(
                    node -> ExceptionTranslator.run(() -> controller.faults().inject(node, Kind.CUT, others)));
        }
    }

    /**
     * Changes how frames travel from {@code from} to {@code to}, until {@link #heal}.
     *
     * @throws IllegalStateException unless the transport is the simulator
     */
    public void link(int from, int to, Link link) {
        checkLink(from, to);
        if (controller.simulator().isEmpty()) {
            throw new IllegalStateException("only the sim transport can change a link; others can hold and cut it");
        }
        controller.faults().setLink(from, to, Objects.requireNonNull(link, "link"));
    }

    /** Ends every partition and hold, and gives every link back its configured behaviour. */
    public void heal() {
        ExceptionTranslator.run(() -> controller.faults().heal());
    }

    /** Breaks the connection between two nodes, with whatever is on it. They connect again by themselves. */
    public void reconnect(int a, int b) {
        lay(a, Kind.BREAK, b);
        lay(b, Kind.BREAK, a);
    }

    /**
     * Makes a node stand still, as in a long pause of its JVM; a process that this cluster has started gets SIGSTOP. The
     * others see only silence. Its operations wait, and may time out.
     */
    public void pause(int node) {
        ExceptionTranslator.run(() -> controller.nodes().pause(check(node)));
    }

    /** Lets a paused node go on where it was. Its clock has stood still too. */
    public void unpause(int node) {
        ExceptionTranslator.run(() -> controller.nodes().unpause(check(node)));
    }

    /**
     * Makes a node's clock jump ahead. The clock never runs backward, so a negative jump stops it for that long.
     *
     * @throws IllegalStateException unless the transport is the simulator
     */
    public void skew(int node, Duration jump) {
        check(node);
        if (controller.simulator().isEmpty()) {
            throw new IllegalStateException("only the sim transport can skew a clock");
        }
        if (jump.abs().compareTo(Limits.MAX_DURATION) > 0) {
            throw new IllegalArgumentException("a clock may jump by at most " + Limits.MAX_DURATION.toDays() + " days");
        }
        controller.faults().skew(node, jump.toNanos());
    }

    /** Stops a node dead; a process gets SIGKILL. The others see only silence, and keep what it held. */
    public void crash(int node) {
        ExceptionTranslator.run(() -> controller.nodes().crash(check(node)));
    }

    /** Declares a node gone for good: its objects are lost, and its handles and their pointers no longer count. */
    public void exclude(int node) {
        ExceptionTranslator.run(() -> controller.nodes().exclude(check(node)));
    }

    /** Excludes a node if need be, and starts it again, empty. Its old handles fail with {@code lost}. */
    public void restart(int node) {
        ExceptionTranslator.run(() -> controller.nodes().restart(check(node)));
    }

    private void lay(int node, Kind kind, int peer) {
        checkLink(node, peer);
        ExceptionTranslator.run(() -> controller.faults().inject(node, kind, List.of(peer)));
    }

    private void checkLink(int from, int to) {
        if (check(from) == check(to)) {
            throw new IllegalArgumentException("node " + from + " has no link to itself");
        }
    }

    private int check(int node) {
        return Cluster.checkNode(controller.client(), node);
    }
}
