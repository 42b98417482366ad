package dev.backchain.runtime.socket;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.Blueprint;
import dev.backchain.runtime.host.Inbox;
import dev.backchain.runtime.host.Watcher;
import io.netty.channel.EventLoopGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One more client of nodes that somebody else has started, and that stay up when it is closed. */
public final class AttachedBackend implements Backend {
    /** How long the other nodes are waited for, once one has answered. */
    private static final long STRAGGLER_MILLIS = 3_000;

    private static final long REJOIN_NANOS = 30_000_000_000L;
    private static final long REJOIN_POLL_NANOS = 2_000_000;

    private final Blueprint blueprint;
    private final Connector connector;
    private final OptionalInt supervisorPort;
    private final EventLoopGroup loops = SocketBackend.eventLoops(1);
    private final List<Follower> followers = new ArrayList<>();
    private final CompletableFuture<Boolean> oneAnswered = new CompletableFuture<>();

    /** Guarded by itself. */
    private final Membership membership;

    private @Nullable Relay relay;

    public AttachedBackend(Blueprint blueprint, Connector connector, OptionalInt supervisorPort) {
        this.blueprint = blueprint;
        this.connector = connector;
        this.supervisorPort = supervisorPort;
        this.membership = new Membership(blueprint.config().size());
    }

    @Override
    public int[] start(Inbox inbox) {
        Relay news = new Relay(inbox);
        relay = news;
        Site site = new Site(blueprint, connector, loops, Secret.unique(), Watcher.NONE, news);
        for (int node = 1; node <= blueprint.config().size(); node++) {
            followers.add(new Follower(site, node, news::connected));
        }
        loops.execute(() -> followers.forEach(Follower::dial));
        if (supervisorPort.isPresent()) {
            order(Order.Kind.LOOK, 0);
            oneAnswered.complete(true);
        }
        awaitFirstTries();
        return new int[0];
    }

    @Override
    public void submit(int node, Records operations) {
        RemoteNode remote = follower(node).connection();
        if (remote != null) {
            remote.submit(operations);
        }
    }

    @Override
    public void ask(int node, Query query) {
        follower(node).ask(query);
    }

    @Override
    public void checkControlsProcesses() {
        if (supervisorPort.isEmpty()) {
            throw new EnvironmentException("crash and restart need the supervisor that 'backchain up' starts, and"
                    + " this cluster has none; kill or start the node's process on its host");
        }
    }

    @Override
    public void kill(int node) {
        order(Order.Kind.CRASH, life(node));
    }

    /** Without a supervisor the node is told, and stops by itself. */
    @Override
    public void fence(int node) {
        int life = life(node);
        View view = View.newBuilder().addStandings(Membership.excluded(life)).build();
        Objects.requireNonNull(relay).learn(view);
        if (supervisorPort.isPresent()) {
            order(Order.Kind.EXCLUDE, life);
        } else {
            ask(node, Query.newBuilder().setView(view).build());
        }
    }

    @Override
    public void restart(int life) {
        order(Order.Kind.START, life);
        Follower follower = follower(Ids.node(life));
        for (long startNanos = nowNanos(); follower.lastLife() < life; LockSupport.parkNanos(REJOIN_POLL_NANOS)) {
            if (nowNanos() - startNanos > REJOIN_NANOS) {
                throw new EnvironmentException("node " + Ids.node(life) + " has restarted, but does not answer");
            }
        }
    }

    @Override
    public boolean isShared() {
        return true;
    }

    @Override
    public long nowNanos() {
        return System.nanoTime();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // the client's tasks throw nothing
    public void schedule(long delayNanos, Runnable task) {
        loops.schedule(task, delayNanos, TimeUnit.NANOSECONDS);
    }

    @Override
    @SuppressWarnings("WaitNotInLoop") // the loop is the caller's
    public void await(Condition changed) throws InterruptedException {
        changed.await();
    }

    @Override
    public void close() {
        // Twice, since a message that is posted is flushed by a task of its own.
        loops.submit(() -> {}).awaitUninterruptibly();
        loops.submit(() -> {}).awaitUninterruptibly();
        loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private void awaitFirstTries() {
        CompletableFuture<Void> all = CompletableFuture.allOf(
                followers.stream().map(Follower::firstTry).toArray(CompletableFuture<?>[]::new));
        CompletableFuture.anyOf(all, oneAnswered).join();
        if (!oneAnswered.isDone()) {
            List<String> reasons = followers.stream()
                    .limit(10)
                    .map(follower -> follower.firstTry().join())
                    .toList();
            throw new EnvironmentException("no node of the cluster answers:\n  " + String.join("\n  ", reasons));
        }
        all.thenApply(done -> true)
                .completeOnTimeout(false, STRAGGLER_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }

    private Follower follower(int node) {
        return followers.get(node - 1);
    }

    private int life(int node) {
        synchronized (membership) {
            return membership.life(node);
        }
    }

    private void order(Order.Kind kind, int life) {
        View view = SupervisorCall.give(connector, supervisorPort.orElseThrow(), kind, life)
                .getView();
        Objects.requireNonNull(relay).learn(view);
    }

    /** Passes news on to the client, and acts on what it says about lives. */
    private final class Relay implements Inbox {
        private final Inbox client;

        Relay(Inbox client) {
            this.client = client;
        }

        /** A node that has just started must know who else lives before it is asked for a name. */
        void connected(RemoteNode remote) {
            synchronized (membership) {
                membership.learn(remote.life());
                remote.ask(Query.newBuilder().setView(Queries.view(membership)).build());
            }
            client.up(remote.life());
            oneAnswered.complete(true);
        }

        @Override
        public void learn(View view) {
            synchronized (membership) {
                view.getStandingsList().forEach(membership::merge);
            }
            client.learn(view);
            loops.execute(() -> {
                for (long standing : view.getStandingsList()) {
                    int life = (int) (standing >>> 1);
                    if (life > follower(Ids.node(life)).lastLife()) {
                        follower(Ids.node(life)).hurry();
                    }
                }
            });
        }

        @Override
        public void down(int life) {
            follower(Ids.node(life)).ended();
            client.down(life);
        }

        @Override
        public void results(int life, Records results) {
            client.results(life, results);
        }

        @Override
        public void report(Report report) {
            client.report(report);
        }

        @Override
        public void failed(int life, Throwable cause) {
            client.failed(life, cause);
        }
    }
}
