package dev.backchain.runtime.client;

import dev.backchain.check.Audit;
import dev.backchain.check.Checker;
import dev.backchain.check.CheckerSettings;
import dev.backchain.check.Finding;
import dev.backchain.config.Transport;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Ids;
import dev.backchain.references.ReferencePlan;
import dev.backchain.runtime.client.ClusterCounters.Condition;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** Has the checker judge a settled cluster, and adds the findings that only the runtime can make. */
final class Auditor {
    private final ControlContext context;
    private final Checker checker;
    private final FaultInjector faults;
    private final AutomaticSearch search;
    private final CounterReader counterReader;

    Auditor(
            ControlContext context,
            Checker checker,
            FaultInjector faults,
            AutomaticSearch search,
            CounterReader counterReader) {
        this.context = context;
        this.checker = checker;
        this.faults = faults;
        this.search = search;
        this.counterReader = counterReader;
    }

    static Checker newChecker(ResolvedConfig resolved, LongSupplier clock) {
        Transport transport = resolved.config().transport();
        return new Checker(new CheckerSettings(
                resolved.config().size(),
                transport != Transport.PROCESS,
                transport == Transport.SIM,
                resolved.collector().searchesBackward(),
                resolved.references(),
                resolved.config().lease().toNanos(),
                resolved.timing().silenceNanos(),
                resolved.timing().operationNanos(),
                resolved.isLossy() ? Long.MAX_VALUE : ResolvedConfig.latencyNanos(resolved.config()),
                resolved::usableHeapBytes,
                clock));
    }

    Audit audit() {
        List<Finding> findings = new ArrayList<>();
        for (int life : context.client().diedUnasked()) {
            checker.crash(life);
            findings.add(Finding.of(Finding.Kind.BOOKKEEPING, "node " + Ids.node(life) + " died unasked"));
        }
        ClusterCounters counters = counterReader.read();
        Promise promise = isPromiseBinding() ? search.promise() : Promise.NOTHING;
        checker.checkCosts(counters.costs());
        Audit audit = checker.audit(promise, counters.objectsByRunningLife());
        findings.addAll(audit.findings());
        long unsupported = context.simulator().map(Simulator::unsupported).orElse(0L);
        if (unsupported != 0) {
            findings.add(
                    Finding.of(Finding.Kind.INVARIANT, "a node left %s neither supported nor a suspect", unsupported));
        }
        if (promise != Promise.NOTHING && !isAnyNodeCutOff() && !mayLeak(counters) && audit.prematureFrees() == 0) {
            findings.addAll(counters.leftovers());
        }
        return new Audit(audit.prematureFrees(), audit.garbageLeft(), findings);
    }

    /** Whether the collector can be held to its promise, with the faults that the cluster has now. */
    private boolean isPromiseBinding() {
        // The backward search goes on while a node is silent. Leases do too, if the collector need not trace across
        // nodes.
        boolean toleratesSilence = context.config().collector().searchesBackward()
                || (context.config().references().promise() == ReferencePlan.Promise.AFTER_A_LEASE
                        && search.promise() != Promise.ALL);
        return toleratesSilence
                ? !isAnyNodeCutOff() || context.backend() instanceof Simulator
                : !isAnyNodeCutOff() && context.nodeStates().unreachable().length == 0;
    }

    private boolean isAnyNodeCutOff() {
        return faults.hasActiveFaults() || context.nodeStates().paused().length > 0;
    }

    /** Some reference protocols never take back the references of a node that has died. */
    private boolean mayLeak(ClusterCounters counters) {
        return context.config().references().promise() == ReferencePlan.Promise.NEVER
                && counters.entries().stream().anyMatch(entry -> entry.condition() != Condition.RUNNING);
    }
}
