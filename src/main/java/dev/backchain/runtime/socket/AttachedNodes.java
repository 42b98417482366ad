package dev.backchain.runtime.socket;

import dev.backchain.net.Membership;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Finds nodes that somebody else has started, and that stay up. Their processes are the supervisor's to end and start.
 * It sees their messages before the client does, so that it can follow their restarts.
 */
public final class AttachedNodes implements SocketBackend.Launcher, ClientListener {
    /** How long the other nodes are waited for, once one has answered. */
    private static final long OTHER_NODES_WAIT_MILLIS = 3_000;

    private static final long REJOIN_NANOS = 30_000_000_000L;
    private static final long REJOIN_POLL_NANOS = 2_000_000;

    private final @Nullable SupervisorClient supervisor;
    private final List<Reconnector> reconnectors = new ArrayList<>();
    private final CompletableFuture<Boolean> oneAnswered = new CompletableFuture<>();

    /** Guarded by itself. */
    private final Membership membership;

    private @Nullable ClientContext context;

    public AttachedNodes(int nodes, @Nullable SupervisorClient supervisor) {
        this.supervisor = supervisor;
        this.membership = new Membership(nodes);
    }

    @Override
    public List<? extends Endpoint> find(ClientContext client) {
        context = client;
        ClientContext own = client.with(this);
        for (int node = 1; node <= own.resolved().config().size(); node++) {
            reconnectors.add(new Reconnector(own, node, this));
        }
        reconnectors.forEach(Reconnector::connect);
        try {
            if (supervisor != null) {
                // The nodes can be used without it.
                supervisor.look().ifPresent(known -> learn(known.getView()));
                oneAnswered.complete(true);
            }
            awaitFirstTries();
        } catch (RuntimeException e) {
            reconnectors.forEach(Reconnector::close);
            throw e;
        }
        return reconnectors;
    }

    @Override
    public CompletableFuture<Endpoint> launch(ClientContext client, int life) {
        order(Order.Kind.START, life);
        Reconnector reconnector = reconnector(life);
        for (long startNanos = client.jvm().clock().nowNanos();
                reconnector.life() < life;
                LockSupport.parkNanos(REJOIN_POLL_NANOS)) {
            if (client.jvm().clock().nowNanos() - startNanos > REJOIN_NANOS) {
                throw new EnvironmentFailure("node " + Ids.node(life) + " has restarted, but does not answer");
            }
        }
        return CompletableFuture.completedFuture(reconnector);
    }

    @Override
    public void checkControlsProcesses() {
        if (supervisor == null) {
            throw new EnvironmentFailure("crash and restart need the supervisor that 'backchain up' starts, and"
                    + " this cluster has none; kill or start the node's process on its host");
        }
        // Now, so that a restart does not exclude a node and then find nobody to start it.
        order(Order.Kind.LOOK, 0);
    }

    void kill(int node) {
        order(Order.Kind.CRASH, life(node));
    }

    /** Without a supervisor that answers, the node is told, and stops by itself. */
    void fence(int node) {
        int life = life(node);
        View view = View.newBuilder().addStandings(Membership.excluded(life)).build();
        learn(view);
        if (supervisor != null && supervisor.look().isPresent()) {
            order(Order.Kind.EXCLUDE, life);
        } else {
            reconnector(life).ask(Query.newBuilder().setView(view).build());
        }
    }

    /** A node that has just started must know who else lives before it is asked for a name. */
    @Override
    public void up(int life) {
        synchronized (membership) {
            membership.learn(life);
            reconnector(life)
                    .ask(Query.newBuilder().setView(Queries.view(membership)).build());
        }
        context().listener().up(life);
        oneAnswered.complete(true);
    }

    @Override
    public void learn(View view) {
        synchronized (membership) {
            view.getStandingsList().forEach(membership::merge);
        }
        context().listener().learn(view);
        for (long standing : view.getStandingsList()) {
            int life = (int) (standing >>> 1);
            if (life > reconnector(life).life()) {
                reconnector(life).hurry();
            }
        }
    }

    @Override
    public void down(int life) {
        reconnector(life).disconnected();
        context().listener().down(life);
        reconnector(life).connectLater();
    }

    @Override
    public void results(int life, Records results) {
        context().listener().results(life, results);
    }

    @Override
    public void report(Report report) {
        context().listener().report(report);
    }

    @Override
    public void failed(int life, Throwable cause) {
        context().listener().failed(life, cause);
    }

    private void awaitFirstTries() {
        CompletableFuture<Void> all = CompletableFuture.allOf(
                reconnectors.stream().map(Reconnector::firstTry).toArray(CompletableFuture<?>[]::new));
        CompletableFuture.anyOf(all, oneAnswered).join();
        if (!oneAnswered.isDone()) {
            List<String> reasons = reconnectors.stream()
                    .limit(10)
                    .map(reconnector -> reconnector.firstTry().join())
                    .toList();
            throw new EnvironmentFailure("no node of the cluster answers:\n  " + String.join("\n  ", reasons));
        }
        all.thenApply(done -> true)
                .completeOnTimeout(false, OTHER_NODES_WAIT_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }

    private Reconnector reconnector(int life) {
        return reconnectors.get(Ids.node(life) - 1);
    }

    private int life(int node) {
        synchronized (membership) {
            return membership.life(node);
        }
    }

    private void order(Order.Kind kind, int life) {
        learn(Objects.requireNonNull(supervisor).give(kind, life).getView());
    }

    private ClientContext context() {
        return Objects.requireNonNull(context);
    }
}
