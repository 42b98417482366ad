package dev.backchain.runtime.host;

import dev.backchain.alloc.AllocatorPlan;
import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import dev.backchain.config.Transport;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.node.Collectors;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.plugin.Plan;
import dev.backchain.plugin.PlugInException;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.references.ReferencePlan;
import dev.backchain.text.Durations;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The algorithms of one cluster, and whether they go together.
 *
 * @param allocators by the name that the nodes give
 */
public record ChosenPlans(CollectorPlan collector, ReferencePlan references, Map<String, AllocatorPlan> allocators) {
    private static final int LATENCIES_PER_LEASE = 8;

    /** Throws {@link InputException} for a name that is unknown. */
    public static ChosenPlans of(ClusterConfig config) {
        CollectorPlan collector = InstalledPlans.choose(Collectors.PLANS, config.collector());
        Map<String, AllocatorPlan> allocators = new LinkedHashMap<>();
        for (NodeConfig node : config.nodes()) {
            if (!allocators.containsKey(node.allocator())) {
                allocators.put(node.allocator(), InstalledPlans.choose(Allocators.PLANS, node.allocator()));
            }
        }
        return new ChosenPlans(
                collector, InstalledPlans.choose(ReferenceProtocols.PLANS, config.references()), allocators);
    }

    AllocatorPlan allocatorOf(NodeConfig node) {
        return Objects.requireNonNull(allocators.get(node.allocator()));
    }

    /** The keys that {@code --option} accepts. */
    public List<String> options() {
        return all().stream()
                .flatMap(plan -> plan.options().stream())
                .distinct()
                .toList();
    }

    /** Throws {@link InputException} for a combination that cannot work. */
    void check(ClusterConfig config, long latencyNanos) {
        for (String safeguard : config.without()) {
            if (config.transport() != Transport.SIM) {
                throw new InputException("a safeguard can be switched off only under --transport sim");
            }
            requireAmong(InstalledPlans.safeguards(all()), "safeguard", safeguard);
        }
        for (String key : config.collectorOptions().keySet()) {
            requireAmong(options(), "option", key);
        }
        for (AllocatorPlan allocator : allocators.values()) {
            if (collector.copies() && !allocator.name().equals(Allocators.DEFAULT)) {
                throw new InputException(
                        collectorName() + " allocates at the free pointer of its own two spaces, so it cannot use "
                                + Allocators.PLANS.describe(allocator));
            }
            checkPlan(Allocators.PLANS.describe(allocator), allocator, config.collectorOptions(), config.size());
        }
        checkPlan(collectorName(), collector, config.collectorOptions(), config.size());
        checkPlan(protocolName(), references, config.collectorOptions(), config.size());
        checkReferences(config, latencyNanos);
    }

    /** Throws {@link InputException}, which starts with {@code subject}, if the plan refuses these options. */
    public static void checkPlan(String subject, Plan plan, Map<String, String> options, int nodes) {
        try {
            plan.check(options, nodes);
        } catch (IllegalArgumentException e) {
            throw new InputException(subject + ": " + e.getMessage());
        } catch (RuntimeException e) {
            throw new PlugInException(subject, e, plan.getClass().getName() + ".check");
        }
    }

    private void checkReferences(ClusterConfig config, long latencyNanos) {
        int mostKinds = MessageType.FIRST_COLLECTOR_CODE - MessageType.FIRST_PROTOCOL_CODE;
        if (references.messageKinds().size() > mostKinds) {
            throw new InputException(protocolName() + " has more than " + mostKinds + " kinds of message");
        }
        if (!references.listsHolders()
                && config.size() > 1
                && collector.promise(config.collectorOptions()) == CollectorPlan.Promise.ALL) {
            List<ReferencePlan> listing = InstalledPlans.all(ReferenceProtocols.PLANS).stream()
                    .filter(ReferencePlan::listsHolders)
                    .toList();
            throw new InputException(collectorName() + " must know which nodes hold an object, and " + references.name()
                    + " references do not say; use --collector refcount or tricolor, or --references "
                    + String.join(" or ", InstalledPlans.names(listing)));
        }
        if (references.promise() == ReferencePlan.Promise.AFTER_A_LEASE
                && config.lease().toNanos() / LATENCIES_PER_LEASE < latencyNanos) {
            throw new InputException("leases of " + Durations.format(config.lease())
                    + " cannot be renewed over links so slow; a lease must be " + LATENCIES_PER_LEASE
                    + " times the longest latency");
        }
    }

    private void requireAmong(Collection<String> known, String noun, String name) {
        if (!known.contains(name)) {
            throw new InputException(collectorName() + " has no " + noun + " " + Suggest.quote(name) + ", nor has "
                    + protocolName() + " or an allocator in use"
                    + (known.isEmpty() ? "" : "; they have " + String.join(", ", known)));
        }
    }

    private List<Plan> all() {
        List<Plan> plans = new ArrayList<>(List.of(collector, references));
        plans.addAll(allocators.values());
        return plans;
    }

    public String collectorName() {
        return Collectors.PLANS.describe(collector);
    }

    public String protocolName() {
        return ReferenceProtocols.PLANS.describe(references);
    }
}
