package dev.backchain.runtime.client;

import dev.backchain.check.Audit;
import dev.backchain.check.Checker;
import dev.backchain.config.Transport;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.text.ParameterValues;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts a cluster, and does to it what a program cannot. Each job has a class of its own:
 *
 * <ul>
 *   <li>{@link FaultInjector} lays faults on links.
 *   <li>{@link NodeLifecycle} pauses, crashes, excludes and restarts nodes.
 *   <li>{@link Drainer} moves the objects off a node.
 *   <li>{@link AutomaticSearch} switches the collectors' searches off and on.
 *   <li>{@link QuiescenceDetector} waits for the nodes to come to rest.
 *   <li>{@link CounterReader} gathers their counters.
 *   <li>{@link SpawnedThreads} runs the threads of a program.
 *   <li>{@link Auditor} has the checker judge the result.
 * </ul>
 */
public final class Controller implements AutoCloseable {
    /** How long to wait for a node's answer in a shared cluster, where somebody else may have stopped the node. */
    public static final long PATIENCE_NANOS = 2_000_000_000L;

    private final ResolvedConfig config;
    private final Backend backend;
    private final @Nullable Checker checker;
    private final Client firstClient;
    private final FaultInjector faults;
    private final AutomaticSearch search;
    private final CounterReader counters;
    private final NodeLifecycle nodes;
    private final QuiescenceDetector quiescence;
    private final Drainer drainer;
    private final @Nullable Auditor auditor;
    private final SpawnedThreads threads;

    /** The clients that the simulator has besides the first, by number. */
    private final Map<Integer, Client> extraClients = new ConcurrentHashMap<>();

    private volatile Client actingClient;
    private volatile ParameterValues parameters = ParameterValues.none();

    private Controller(ResolvedConfig config, Backend backend, @Nullable Checker checker) {
        this.config = config;
        this.backend = backend;
        this.checker = checker;
        firstClient = new Client(backend, config, checker);
        actingClient = firstClient;
        ControlContext context = new ControlContext(config, backend, firstClient, checker);
        faults = new FaultInjector(context);
        search = new AutomaticSearch(context);
        counters = new CounterReader(context);
        nodes = new NodeLifecycle(context, faults, search, counters);
        quiescence = new QuiescenceDetector(context);
        drainer = new Drainer(context, nodes);
        threads = new SpawnedThreads(context, quiescence);
        auditor = checker == null ? null : new Auditor(context, checker, faults, search, counters);
    }

    /** {@code newBackend} is given the observer that feeds the checker, or {@link ClusterObserver#NONE}. */
    public static Controller launch(ResolvedConfig config, Function<ClusterObserver, Backend> newBackend) {
        // The checker needs the backend's clock, and the backend needs the checker.
        AtomicReference<Backend> laterBackend = new AtomicReference<>();
        LongSupplier clock = () -> Objects.requireNonNull(laterBackend.get()).nowNanos();
        Checker checker = config.config().checked() ? Auditor.newChecker(config, clock) : null;
        CheckerFeed feed = checker == null ? null : new CheckerFeed(checker);
        Backend backend = newBackend.apply(feed == null ? ClusterObserver.NONE : feed);
        laterBackend.set(backend);
        Controller controller = new Controller(config, backend, checker);
        if (feed != null) {
            feed.onFailure(cause -> controller.firstClient.failed(0, cause));
        }
        try {
            controller.firstClient.start();
            controller.awaitReady();
        } catch (RuntimeException e) {
            controller.close();
            throw e;
        }
        return controller;
    }

    public ResolvedConfig resolvedConfig() {
        return config;
    }

    public FaultInjector faults() {
        return faults;
    }

    public NodeLifecycle nodes() {
        return nodes;
    }

    public Drainer drainer() {
        return drainer;
    }

    public AutomaticSearch automaticSearch() {
        return search;
    }

    public QuiescenceDetector quiescence() {
        return quiescence;
    }

    public CounterReader counters() {
        return counters;
    }

    public SpawnedThreads threads() {
        return threads;
    }

    /** What the program gets from {@code Cluster.parameter}. */
    public ParameterValues parameters() {
        return parameters;
    }

    public void setParameters(ParameterValues values) {
        parameters = values;
    }

    /** Virtual under the simulator. */
    public long nowNanos() {
        return backend instanceof Simulator ? firstClient.call(backend::nowNanos) : System.nanoTime();
    }

    public Optional<Simulator> simulator() {
        return backend instanceof Simulator simulator ? Optional.of(simulator) : Optional.empty();
    }

    public Optional<Checker> checker() {
        return Optional.ofNullable(checker);
    }

    /** The client that makes the program's calls: the first, unless {@link #actAs} has chosen another. */
    public Client client() {
        return actingClient;
    }

    /** Under the simulator, lets another client act from now on. Clients count from 1, and attach when first used. */
    public void actAs(int number) {
        actingClient = number == 1
                ? firstClient
                : extraClients.computeIfAbsent(
                        number,
                        absent -> firstClient.newExtraClient(
                                simulator().orElseThrow().newExtraBackend()));
    }

    /** Disconnects that client, and lets the first one act. */
    public void detach(int number) {
        actingClient = firstClient;
        Client extra = extraClients.remove(number);
        if (extra != null) {
            firstClient.detach(extra);
        }
    }

    /** Undoes what this controller has done to links and searches, ends its pauses, and tells every node of all exclusions. */
    public void endFaults() {
        Arrays.stream(firstClient.nodeStates().paused()).forEach(nodes::unpause);
        faults.healIfFaulty();
        if (firstClient.nodeStates().view().getStandingsCount() > 0) {
            nodes.announceToAll();
        }
        if (!search.isOn()) {
            search.set(true);
        }
    }

    /** Lets time pass, after which the checker looks for garbage that is overdue. */
    public void sleep(long nanos) {
        firstClient.sleep(nanos);
        search.checkOverdueGarbage();
    }

    /** The checker's judgement of the settled cluster; empty when there is no checker. */
    public Optional<Audit> audit() {
        return Optional.ofNullable(auditor).map(Auditor::audit);
    }

    @Override
    public void close() {
        // A caller whose wait was interrupted still wants the cluster closed in good order.
        boolean interrupted = Thread.interrupted();
        try {
            if (backend.isShared() && !firstClient.isClosed()) {
                endFaults();
            }
        } finally {
            if (firstClient.close()) {
                threads.close();
                closeBackend();
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void closeBackend() {
        if (backend instanceof Simulator) {
            firstClient.run(backend::close);
        } else {
            backend.close();
        }
    }

    /** A node handles queries in order, so once it answers this one it has learnt where the others listen. */
    private void awaitReady() {
        if (config.config().transport() == Transport.PROCESS && !backend.isShared()) {
            firstClient.queries().askAll(Query.newBuilder().setProgress(false));
        }
    }
}
