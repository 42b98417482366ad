package dev.backchain.runtime.client;

import dev.backchain.check.Audit;
import dev.backchain.check.Checker;
import dev.backchain.check.CheckerSettings;
import dev.backchain.check.FaultHistory;
import dev.backchain.check.Finding;
import dev.backchain.config.InputException;
import dev.backchain.config.Link;
import dev.backchain.config.Transport;
import dev.backchain.dsm.ReferenceProtocol.Dead;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.LinkFault;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.ClusterCounters.Condition;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Does to a cluster what a program cannot: starts, breaks, settles, counts and judges it. */
public final class Controller implements AutoCloseable {
    private record LaidFault(int node, LinkFault fault) {}

    /** How long a node of a shared cluster may keep the others waiting. */
    public static final long PATIENCE_NANOS = 2_000_000_000L;

    private final ResolvedConfig blueprint;
    private final Backend backend;
    private final @Nullable Checker checker;
    private final Client client;
    private final LivelockDetector unrest;
    private final Map<Integer, Client> guests = new ConcurrentHashMap<>();
    private final Map<Integer, Counters> lastCounters = new ConcurrentHashMap<>();

    /** Kept because a restarted node has forgotten them. */
    private final List<LaidFault> faults = new CopyOnWriteArrayList<>();

    private volatile Consumer<Fault> faultListener = fault -> {};
    private volatile boolean automatic = true;
    private volatile Client acting;

    private Controller(ResolvedConfig blueprint, Backend backend, @Nullable Checker checker) {
        this.blueprint = blueprint;
        this.backend = backend;
        this.checker = checker;
        this.client = new Client(backend, blueprint, checker);
        this.acting = client;
        this.unrest = new LivelockDetector(client, blueprint, backend instanceof Simulator);
    }

    /** {@code backends} is given the checker, or {@link ClusterObserver#NONE}. */
    public static Controller launch(ResolvedConfig blueprint, Function<ClusterObserver, Backend> backends) {
        AtomicReference<Backend> clock = new AtomicReference<>();
        Checker checker = blueprint.config().checked()
                ? new Checker(terms(
                        blueprint, () -> Objects.requireNonNull(clock.get()).nowNanos()))
                : null;
        CheckerFeed feed = checker == null ? null : new CheckerFeed(checker);
        Backend backend = backends.apply(feed == null ? ClusterObserver.NONE : feed);
        clock.set(backend);
        Controller controller = new Controller(blueprint, backend, checker);
        if (feed != null) {
            feed.onFailure(cause -> controller.client.failed(0, cause));
        }
        controller.tellPromise();
        try {
            controller.client.start();
            controller.awaitReady();
        } catch (RuntimeException e) {
            controller.close();
            throw e;
        }
        return controller;
    }

    public ResolvedConfig blueprint() {
        return blueprint;
    }

    /** The client that acts: the first, unless {@link #actAs} has chosen another. */
    public Client client() {
        return acting;
    }

    /** Under the simulator, lets another client act from now on. They count from 1, and attach when first used. */
    public void actAs(int number) {
        acting = number == 1
                ? client
                : guests.computeIfAbsent(
                        number, first -> client.guest(simulator().orElseThrow().guest()));
    }

    /** That client goes away, and the first one acts. */
    public void detach(int number) {
        acting = client;
        Client guest = guests.remove(number);
        if (guest != null) {
            client.dismiss(guest);
        }
    }

    /** Under the simulator, changes how frames travel until {@link #heal}. */
    public void setLink(int from, int to, Link link) {
        client.run(() -> simulator().orElseThrow().setLink(from, to, link));
        tell(outages ->
                outages.setLink(from, to, link.latency().plus(link.jitter()).toNanos(), link.loss() > 0));
    }

    /** Under the simulator, lets one frame arrive late: {@code frame} counts those of its link from now, and from 1. */
    public void delay(int from, int to, int frame, long nanos) {
        client.run(() -> simulator()
                .orElseThrow()
                .lateFrames()
                .delay(from, to, frame, nanos, tripNanos -> tell(outages -> outages.delay(from, to, tripNanos))));
    }

    /** Under the simulator, lowers the limit on what may wait for one node. */
    public void setWindow(int operations) {
        client.run(() -> simulator().orElseThrow().setWindow(operations));
        tell(outages -> outages.setWindow(operations));
    }

    public Optional<Simulator> simulator() {
        return backend instanceof Simulator simulator ? Optional.of(simulator) : Optional.empty();
    }

    public Optional<Checker> checker() {
        return Optional.ofNullable(checker);
    }

    /** Adds a listener, which hears of each fault just before it is laid. */
    public void onFault(Consumer<Fault> listener) {
        faultListener = faultListener.andThen(listener);
    }

    /**
     * Returns false if nodes on sockets are still busy after the time. With no time limit, throws {@link LivelockException} for
     * nodes that will never rest.
     */
    public boolean settle(long timeoutNanos) {
        boolean endless = timeoutNanos == Long.MAX_VALUE;
        if (!(backend instanceof Simulator) && (!endless || backend.isShared())) {
            return QuiescenceDetector.settle(client, backend::nowNanos, timeoutNanos);
        }
        try {
            while (!(backend instanceof Simulator simulator
                    ? client.simulateUntil(simulator::isQuiet, LivelockDetector.LOOK_STEPS)
                    : QuiescenceDetector.settle(client, backend::nowNanos, LivelockDetector.LOOK_NANOS))) {
                unrest.look();
            }
        } catch (LivelockException e) {
            if (endless) {
                throw e;
            }
            return false;
        }
        unrest.rested();
        return true;
    }

    /** For a cluster that does not come to rest: which nodes are at work, or wait for each other. */
    public String whyRestless() {
        return unrest.whatGoesOn();
    }

    public void setAutomatic(boolean on) {
        automatic = on;
        tellPromise();
        patrol();
        ask(Query.newBuilder().setAutomatic(on), client.roster().running());
    }

    /** Lays a fault on the links of {@code node} to {@code peers}. */
    public void lay(int node, LinkFault.Kind kind, List<Integer> peers) {
        faultListener.accept(new Fault(Fault.Kind.of(kind), client.roster().life(node), peers));
        LinkFault fault =
                LinkFault.newBuilder().setKind(kind).addAllNodes(peers).build();
        if (kind == LinkFault.Kind.RESUME) {
            faults.remove(new LaidFault(
                    node, fault.toBuilder().setKind(LinkFault.Kind.HOLD).build()));
        } else if (kind != LinkFault.Kind.BREAK && !faults.contains(new LaidFault(node, fault))) {
            faults.add(new LaidFault(node, fault));
        }
        tell(outages -> peers.forEach(peer -> {
            switch (kind) {
                case CUT -> outages.cut(node, peer);
                case BREAK -> outages.reconnect(node, peer);
                default -> outages.hold(node, peer, kind == LinkFault.Kind.HOLD);
            }
        }));
        ask(Query.newBuilder().setFault(fault), node);
    }

    public void heal() {
        faultListener.accept(new Fault(Fault.Kind.HEAL, 0, List.of()));
        faults.clear();
        tell(FaultHistory::heal);
        simulator().ifPresent(simulator -> client.run(simulator::resetLinks));
        ask(
                Query.newBuilder().setFault(LinkFault.newBuilder().setKind(LinkFault.Kind.HEAL)),
                client.roster().running());
    }

    /** Takes back what this client has done to links and searches, and lets every node know of all exclusions. */
    public void endFaults() {
        if (!faults.isEmpty()) {
            heal();
        }
        simulator().ifPresent(simulator -> client.run(simulator::resetLinks));
        tell(FaultHistory::heal);
        if (client.roster().view().getStandingsCount() > 0) {
            announce(client.roster().running());
        }
        if (!automatic) {
            setAutomatic(true);
        }
    }

    public synchronized void crash(int node) {
        backend.checkControlsProcesses();
        int life = retire(node);
        faultListener.accept(new Fault(Fault.Kind.CRASH, life, List.of()));
        stopping(() -> backend.kill(node));
    }

    public synchronized void exclude(int node) {
        catchUp();
        decideToExclude(node);
        announce(client.roster().running());
    }

    /** The first half of an exclusion. No node knows of it until it is {@link #announce}d, or a peer tells it. */
    public void decideToExclude(int node) {
        int life = retire(node);
        faultListener.accept(new Fault(Fault.Kind.EXCLUDE, life, List.of()));
        if (checker != null) {
            checker.exclude(life);
        }
        client.update(roster -> roster.merge(Membership.excluded(life)));
        stopping(() -> backend.fence(node));
    }

    /** Tells these nodes who is excluded, and learns what they know of that. */
    public void announce(int... nodes) {
        Query.Builder query = Query.newBuilder().setView(client.roster().view());
        for (Report report : ask(query, nodes).values()) {
            if (!report.getView().equals(client.roster().view())) {
                client.update(roster -> report.getView().getStandingsList().forEach(roster::merge));
            }
        }
        if (Arrays.equals(nodes, client.roster().running())) {
            tell(FaultHistory::announced);
        }
    }

    public synchronized void restart(int node) {
        backend.checkControlsProcesses();
        catchUp();
        int incarnation = Ids.incarnation(client.roster().life(node)) + 1;
        if (incarnation > Ids.MAX_INCARNATION) {
            throw new InputException("a node can be started at most " + Ids.MAX_INCARNATION + " times");
        }
        decideToExclude(node);
        announce(client.roster().running());
        int life = Ids.life(node, incarnation);
        faultListener.accept(new Fault(Fault.Kind.RESTART, life, List.of()));
        stopping(() -> backend.restart(life));
        client.update(roster -> roster.connect(life));
        for (LaidFault laid : faults) {
            if (laid.node == node) {
                client.questions().ask(Query.newBuilder().setFault(laid.fault), node);
            }
        }
        client.questions().ask(Query.newBuilder().setAutomatic(automatic), node);
        announce(client.roster().running());
    }

    /** With {@code reset}, the counts of messages, visits and pauses start again from zero afterwards. */
    public ClusterCounters census(boolean reset) {
        count(reset, client.roster().running());
        List<ClusterCounters.Entry> entries = new ArrayList<>();
        for (int node = 1; node <= client.roster().nodes(); node++) {
            lastCounters.putIfAbsent(client.roster().life(node), Counters.getDefaultInstance());
        }
        lastCounters.forEach(
                (life, counters) -> entries.add(new ClusterCounters.Entry(life, condition(life), counters)));
        entries.sort(Comparator.comparingLong(entry -> (long) Ids.node(entry.life()) << 32 | entry.life()));
        return new ClusterCounters(entries);
    }

    /** Lets time pass, after which the checker looks for garbage that is overdue. */
    public void sleep(long nanos) {
        client.sleep(nanos);
        patrol();
    }

    /** The checker's judgement of the settled cluster; empty when there is no checker. */
    public Optional<Audit> audit() {
        if (checker == null) {
            return Optional.empty();
        }
        List<Finding> findings = new ArrayList<>();
        for (int life : client.diedUnasked()) {
            checker.crash(life);
            findings.add(Finding.of(Finding.Kind.BOOKKEEPING, "node " + Ids.node(life) + " died unasked"));
        }
        ClusterCounters census = census(false);
        Dead dead = blueprint.references().dead();
        // Of those that look across nodes, only the backward search promises anything beside a silent one.
        boolean besideSilence =
                blueprint.collector().searchesBackward() || (dead == Dead.FOR_A_LEASE && promise() != Promise.ALL);
        boolean answerable = besideSilence
                ? faults.isEmpty() || backend instanceof Simulator
                : faults.isEmpty() && client.roster().unreachable().length == 0;
        Promise promise = answerable ? promise() : Promise.NOTHING;
        checker.judge(census.spending());
        Audit audit = checker.audit(promise, census.objectsByRunningLife());
        findings.addAll(audit.findings());
        long unsupported = simulator().map(Simulator::unsupported).orElse(0L);
        if (unsupported != 0) {
            findings.add(
                    Finding.of(Finding.Kind.INVARIANT, "a node left %s neither supported nor a suspect", unsupported));
        }
        boolean leaks = dead == Dead.FOR_EVER
                && census.entries().stream().anyMatch(entry -> entry.condition() != Condition.RUNNING);
        if (promise != Promise.NOTHING && faults.isEmpty() && !leaks && audit.prematureFrees() == 0) {
            findings.addAll(census.leftovers());
        }
        return Optional.of(new Audit(audit.prematureFrees(), audit.garbageLeft(), findings));
    }

    @Override
    public void close() {
        // Whoever closes a cluster on the way out of an interrupted wait still wants it closed in good order.
        boolean interrupted = Thread.interrupted();
        try {
            if (backend.isShared() && !client.isClosed()) {
                endFaults();
            }
        } finally {
            if (client.close()) {
                backend.close();
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** A node takes queries in order, so one that answers has learnt where the others listen. */
    private void awaitReady() {
        if (blueprint.config().transport() == Transport.PROCESS && !backend.isShared()) {
            client.questions().askAll(Query.newBuilder().setProgress(false));
        }
    }

    /** Another client may have restarted a node, and it is the latest life that a decision must be about. */
    private void catchUp() {
        if (backend.isShared()) {
            announce(client.roster().running());
        }
    }

    private Map<Integer, Report> ask(Query.Builder query, int... nodes) {
        return backend.isShared()
                ? client.questions().poll(query, PATIENCE_NANOS, nodes)
                : client.questions().ask(query, nodes);
    }

    private Promise promise() {
        return automatic ? blueprint.collector().promise(blueprint.config().collectorOptions()) : Promise.NOTHING;
    }

    private void tellPromise() {
        if (checker != null) {
            checker.promise(promise());
        }
    }

    private void patrol() {
        if (checker != null) {
            checker.patrol(promise());
        }
    }

    private void tell(Consumer<FaultHistory> news) {
        if (checker != null) {
            news.accept(checker.outages());
        }
    }

    private static CheckerSettings terms(ResolvedConfig blueprint, LongSupplier clock) {
        Transport transport = blueprint.config().transport();
        return new CheckerSettings(
                blueprint.config().size(),
                transport != Transport.PROCESS,
                transport == Transport.SIM,
                blueprint.collector().searchesBackward(),
                blueprint.references(),
                blueprint.config().lease().toNanos(),
                blueprint.pace().silenceNanos(),
                blueprint.pace().operationNanos(),
                blueprint.isLossy() ? Long.MAX_VALUE : ResolvedConfig.latencyNanos(blueprint.config()),
                blueprint::usableHeapBytes,
                clock);
    }

    private Condition condition(int life) {
        return switch (client.roster().status(life)) {
            case OK -> Condition.RUNNING;
            case LOST -> Condition.EXCLUDED;
            default -> Condition.CRASHED;
        };
    }

    private void count(boolean reset, int... nodes) {
        ask(Query.newBuilder().setCounters(reset), nodes)
                .forEach((node, report) -> lastCounters.put(client.roster().life(node), report.getCounters()));
    }

    /** Takes a node's last counters, and stops using it. */
    private int retire(int node) {
        int life = client.roster().life(node);
        try {
            count(false, node);
        } catch (EnvironmentFailure stalled) {
            // A node that hangs is just the one to kill or exclude, and its last known counters will do.
            lastCounters.putIfAbsent(life, Counters.getDefaultInstance());
        }
        if (checker != null && !client.roster().isExcluded(life)) {
            checker.crash(life);
        }
        client.update(roster -> roster.disconnect(life));
        return life;
    }

    /** The simulator needs the client's lock; an event loop that is waited for must be able to take it. */
    private void stopping(Runnable action) {
        if (backend instanceof Simulator) {
            client.run(action);
        } else {
            action.run();
        }
    }
}
