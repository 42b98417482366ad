package dev.backchain.cluster;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.Locator;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.runtime.up.RunningCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Nodes that share one object heap. Safe to call from many threads.
 *
 * <pre>{@code
 * try (Cluster cluster = Cluster.start(ClusterConfig.of(2))) {
 *     try (Handle a = cluster.node(1).allocate();
 *             Handle b = cluster.node(2).allocate();
 *             Handle bOn1 = b.send(1)) {
 *         a.set(0, bOn1);
 *         bOn1.set(0, a);
 *     }
 *     cluster.settle();
 *     assert cluster.stats().live() == 0;
 * }
 * }</pre>
 */
public final class Cluster implements AutoCloseable {
    private final Controller controller;

    private Cluster(Controller controller) {
        this.controller = controller;
    }

    /**
     * Starts the nodes, and returns when all are ready.
     *
     * @throws InputException if the configuration names something unknown, or its parts do not go together
     * @throws EnvironmentException if a port is taken or a node would not start
     */
    public static Cluster start(ClusterConfig config) {
        return new Cluster(
                ExceptionTranslator.call(() -> Transports.launch(ResolvedConfig.of(config), ClusterObserver.NONE)));
    }

    /**
     * Joins a cluster that is already running, as one more client. It has no checker, its counts include the objects
     * of other clients, and it follows their restarts. Closing gives up its handles, takes back its link faults, and
     * leaves the nodes running.
     *
     * @param place the state folder of {@code backchain up}, the folder in which that was run, or the cluster file of
     *     nodes that were started with {@code backchain node}
     * @throws InputException if there is a mistake in the cluster file
     * @throws EnvironmentException if no cluster answers there
     */
    public static Cluster attach(Path place) {
        return new Cluster(
                ExceptionTranslator.call(() -> RunningCluster.at(place).attach()));
    }

    /** Reads a cluster file. A mistake in it throws {@link InputException}, with file and line. */
    public static ClusterConfig readConfig(Path file) {
        return ClusterFile.read(file, ResolvedConfig.vocabulary());
    }

    /** Internal, and may change in any release: the API over a controller. */
    public static Cluster over(Controller controller) {
        return new Cluster(controller);
    }

    /** Internal, and may change in any release: what lies under this API. */
    public Controller controller() {
        return controller;
    }

    /** What it was started with; if it is attached, what its nodes were. */
    public ClusterConfig config() {
        return controller.resolvedConfig().config();
    }

    /** One node. They count from 1. */
    public ClusterNode node(int id) {
        return new ClusterNode(controller.client(), checkNode(controller.client(), id));
    }

    /** The ways to break it. */
    public Faults faults() {
        return new Faults(controller);
    }

    /**
     * Returns when all that can be reclaimed under the present faults has been, and no thread has given it more to do.
     *
     * @throws IllegalStateException if the collector never rests
     */
    public void settle() {
        ExceptionTranslator.run(() -> controller.quiescence().settle(Long.MAX_VALUE));
    }

    /** Like {@link #settle()}, but on sockets it gives up after this time and returns false. */
    public boolean settle(Duration timeout) {
        return ExceptionTranslator.call(() -> controller.quiescence().settle(timeout.toNanos()));
    }

    /** Lets time pass; virtual time under the simulator, where a day takes no longer than what happens in it. */
    public void sleep(Duration duration) {
        ExceptionTranslator.run(() -> controller.sleep(duration.toNanos()));
    }

    /**
     * Starts a thread of the program. Its {@code await} gives what the thread returned, or throws what it threw; a checked
     * exception comes as the cause of a {@link java.util.concurrent.CompletionException}.
     *
     * <p>Under the simulator one spawned thread runs at a time, until it waits for the cluster, and the seed decides
     * which goes next. So a seed repeats the run. Threads must then wait for each other through the cluster, and not
     * with Java's locks, latches or queues. A wait that can never end throws {@link IllegalStateException}, and says
     * where each thread is.
     */
    public <T extends @Nullable Object> Pending<T> spawn(Callable<T> task) {
        Objects.requireNonNull(task, "task");
        ThreadOutcome outcome = new ThreadOutcome(
                ExceptionTranslator.call(() -> controller.threads().spawn(task)));
        return new Pending<T>(controller.client(), outcome.thread().end(), outcome, (client, end) -> outcome.take());
    }

    /** Random numbers that the seed decides. Each spawned thread has a generator of its own; other threads share one. */
    public RandomGenerator random() {
        return controller.threads().random();
    }

    /** Like {@link System#nanoTime}, but virtual under the simulator. */
    public long nanoTime() {
        return controller.nowNanos();
    }

    /**
     * The value of {@code --param NAME=VALUE}, or {@code otherwise} if there is none.
     *
     * @throws InputException if the value is not a whole number
     */
    public long parameter(String name, long otherwise) {
        return controller.parameters().number(name, otherwise);
    }

    /** The value of {@code --param NAME=VALUE} as text, or {@code otherwise} if there is none. */
    public String parameter(String name, String otherwise) {
        return controller.parameters().text(name).orElse(otherwise);
    }

    /** Says that the set-up is over: settles, and starts the measures of cost again from zero. */
    public void startMeasuring() {
        settle();
        ExceptionTranslator.run(() -> controller.counters().reset());
    }

    /** Opens a scope, which closes the handles that this thread gets until the scope is closed. */
    public Scope scope() {
        return Scope.open(controller.client());
    }

    /** Stops or starts automatic cycle searches. Acyclic garbage is freed either way. */
    public void setAutomaticSearch(boolean on) {
        ExceptionTranslator.run(() -> controller.automaticSearch().set(on));
    }

    /** Asks every running node for its counters. */
    public Stats stats() {
        return new Stats(ExceptionTranslator.call(() -> controller.counters().read()));
    }

    /**
     * Asks the nodes what has become of an object.
     *
     * @throws OperationException if it may be on a node that has crashed and is not yet excluded
     */
    public Fate fate(ObjectId id) {
        Client client = controller.client();
        OperationDescription asking =
                new OperationDescription(new ObjectOperation.Exists(id.bits()), homeOf(id), id.bits());
        Locator.Location location =
                ExceptionTranslator.call(() -> client.locator().locate(id.bits()));
        return switch (location.status()) {
            case OK -> Fate.LIVE;
            case FREED -> Fate.FREED;
            case LOST -> Fate.LOST;
            default -> throw asking.failure(location.status(), location.life(), client);
        };
    }

    /**
     * Moves all live objects off a node, closes its handles and excludes it, with nothing lost. Programs on the other nodes go on
     * meanwhile, and this one refuses new objects. {@link Faults#restart} brings it back.
     *
     * @throws OperationException if the others lack room, or one is silent. Then nothing is lost either, and it can be repeated.
     */
    public void drain(int node) {
        Client client = controller.client();
        ExceptionTranslator.call(() -> controller.drainer().drain(checkNode(client, node)))
                .ifPresent(failed -> {
                    throw new OperationDescription(failed.step(), failed.life(), 0)
                            .failure(failed.status(), failed.value(), client);
                });
    }

    /**
     * Ends when the object has been freed; soon, if it is already. It keeps nothing alive and has no deadline. It fails
     * with {@code LOST} if the home is excluded, and until then outlasts a crash, a partition or a broken connection.
     */
    public Pending<@Nullable Void> whenFreed(ObjectId id) {
        Client client = controller.client();
        OperationDescription watch =
                new OperationDescription(new ObjectOperation.Watch(id.bits()), homeOf(id), id.bits());
        return new Pending<@Nullable Void>(
                client, ExceptionTranslator.call(() -> client.watch(id.bits())), watch, Pending::noResult);
    }

    /** Says, for people, what keeps an object alive: a shortest path from a root, across nodes. */
    public String why(ObjectId id) {
        return ExceptionTranslator.call(() -> HeapView.of(controller.client())
                .why(id.bits(), Ids::show, controller.client().locator()));
    }

    /**
     * Settles, and then has the independent checker judge all that has happened.
     *
     * @throws IllegalStateException if the cluster runs without a checker
     */
    public CheckReport check() {
        settle();
        return new CheckReport(ExceptionTranslator.call(controller::audit)
                .orElseThrow(() -> new IllegalStateException("this cluster has no checker")));
    }

    /** Stops the nodes that it started, and ends the spawned threads. */
    @Override
    public void close() {
        ExceptionTranslator.run(controller::close);
        controller.threads().watchdog().throwIfUntold();
    }

    private int homeOf(ObjectId id) {
        int home = Ids.home(id.bits());
        if (id.home() < 1 || id.home() > controller.client().nodeStates().nodes() || Ids.incarnation(home) == 0) {
            throw new IllegalArgumentException(id + " is not an object of this cluster");
        }
        return home;
    }

    static int checkNode(Client client, int id) {
        if (id < 1 || id > client.nodeStates().nodes()) {
            throw new IllegalArgumentException("there is no node " + id + " in a cluster of "
                    + client.nodeStates().nodes());
        }
        return id;
    }
}
