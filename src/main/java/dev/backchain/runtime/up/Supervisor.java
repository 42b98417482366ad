package dev.backchain.runtime.up;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.NodeLifecycle;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.socket.Connector;
import dev.backchain.runtime.socket.SocketBackend;
import dev.backchain.runtime.socket.SupervisorServer;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Owns the processes of a cluster that stays up, carries out its clients' orders, and excludes a node whose process
 * dies unasked. That is knowledge, not a guess from silence: the supervisor is the process's parent.
 */
public final class Supervisor implements AutoCloseable {
    private final StateFolder folder;
    private final FileChannel lock;
    private final ChildProcesses children;
    private final CompletableFuture<Boolean> down = new CompletableFuture<>();
    private final ExecutorService worker = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "backchain-supervisor");
        thread.setDaemon(true);
        return thread;
    });
    private volatile @Nullable Controller controller;
    private volatile @Nullable SupervisorServer server;

    private Supervisor(StateFolder folder, FileChannel lock) {
        this.folder = folder;
        this.lock = lock;
        this.children = new ChildProcesses(folder, this::log, life -> worker.execute(() -> excludeDead(life)));
    }

    /**
     * Returns when every node is ready.
     *
     * @param origin what {@link RunningCluster#originOf} calls the cluster file; empty if there is none
     * @param observer hears what takes effect on the nodes, whichever client has caused it
     */
    public static Supervisor start(ClusterConfig config, String origin, StateFolder folder, ClusterObserver observer) {
        ClusterConfig wanted = config.withTransport(Transport.PROCESS).withChecker(false);
        ResolvedConfig.of(wanted);
        FileChannel lock = folder.lock()
                .orElseThrow(() -> new EnvironmentFailure("a cluster is already up in " + folder.path()
                        + "; stop it with 'backchain down', or give this one another --dir"));
        Supervisor supervisor = new Supervisor(folder, lock);
        try {
            supervisor.open(wanted, origin, observer);
        } catch (RuntimeException e) {
            supervisor.log("cannot start: " + e.getMessage());
            supervisor.close();
            throw e;
        }
        return supervisor;
    }

    /** Returns when the cluster has been taken down. */
    public void awaitDown() {
        down.join();
    }

    @Override
    public void close() {
        stopNodes();
        if (server != null) {
            server.close();
        }
        down.complete(true);
    }

    /** Writes a line to the supervisor's log. */
    public void log(String line) {
        try {
            Files.writeString(
                    folder.supervisorLog(),
                    Instant.now() + " " + line + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            System.getLogger("dev.backchain").log(System.Logger.Level.WARNING, line);
        }
    }

    private synchronized void open(ClusterConfig wanted, String origin, ClusterObserver observer) {
        folder.clear();
        log("starting " + wanted.size() + " nodes, as process "
                + ProcessHandle.current().pid());
        ClusterConfig config =
                wanted.secretFile().isPresent() ? wanted : wanted.withSecretFile(folder.writeNewSecret());
        ResolvedConfig resolved = ResolvedConfig.of(config);
        controller = Controller.launch(resolved, none -> new SocketBackend(resolved, observer, children, true));
        SupervisorServer opened = new SupervisorServer(Connector.of(config), new Handler());
        server = opened;
        folder.write(folder.clusterFile(), ClusterFile.write(children.withPorts(config)));
        folder.post(new StateFolder.SupervisorAddress(ProcessHandle.current().pid(), opened.port(), origin));
        log("up");
    }

    /** When it returns, the folder is free for another cluster. */
    private synchronized void stopNodes() {
        if (!lock.isOpen()) {
            return;
        }
        try (lock) {
            Controller running = controller;
            if (running != null) {
                closeBetweenChanges(running);
            }
            folder.clear();
            log("down");
        } catch (IOException e) {
            throw folder.unusable(e);
        }
    }

    /** The process of a restart that is under way would be missed. */
    private static void closeBetweenChanges(Controller running) {
        try {
            running.nodes().exclusively(running::close);
        } catch (IllegalStateException | EnvironmentFailure clusterHasFailed) {
            running.close();
        }
    }

    /** The supervisor's own client, for use in its process. Close the supervisor, not this. */
    public Controller controller() {
        return Objects.requireNonNull(controller);
    }

    /** Synchronized, so that a death during the start waits for its end. */
    private synchronized void excludeDead(int life) {
        if (lock.isOpen()) {
            carryOut(
                    Order.newBuilder().setKind(Order.Kind.EXCLUDE).setLife(life).build());
        }
    }

    private Outcome carryOut(Order order) {
        try {
            if (order.getKind() == Order.Kind.DOWN) {
                stopNodes();
            } else {
                change(order.getKind(), order.getLife());
            }
            return look();
        } catch (InputException | EnvironmentFailure | IllegalStateException e) {
            log("cannot carry out an order: " + e.getMessage());
            return Outcome.newBuilder()
                    .setFailure(String.valueOf(e.getMessage()))
                    .build();
        }
    }

    private void change(Order.Kind kind, int life) {
        NodeLifecycle nodes = controller().nodes();
        int node = Ids.node(life);
        if (node < 1 || node > controller().client().nodeStates().nodes()) {
            throw new InputException("there is no node " + node);
        }
        nodes.exclusively(() -> {
            int present = controller().client().nodeStates().life(node);
            if (kind == Order.Kind.CRASH && life == present) {
                nodes.crash(node);
            } else if (kind == Order.Kind.EXCLUDE && life == present) {
                nodes.exclude(node);
                log("excluded incarnation " + Ids.incarnation(life) + " of node " + node);
            } else if (kind == Order.Kind.START && life > present) {
                nodes.restart(node);
            }
        });
    }

    private Outcome look() {
        Outcome.Builder outcome =
                Outcome.newBuilder().setView(controller().client().nodeStates().view());
        for (int node = 1; node <= controller().client().nodeStates().nodes(); node++) {
            outcome.addPids(children.pid(node)).addDeaths(children.death(node));
        }
        return outcome.build();
    }

    private final class Handler implements SupervisorServer.Handler {
        @Override
        public void take(Order order, Consumer<Outcome> reply) {
            if (order.getKind() == Order.Kind.LOOK) {
                reply.accept(look());
                return;
            }
            worker.execute(() -> {
                reply.accept(carryOut(order));
                if (order.getKind() == Order.Kind.DOWN) {
                    close();
                }
            });
        }

        @Override
        public void log(String line) {
            Supervisor.this.log(line);
        }
    }
}
