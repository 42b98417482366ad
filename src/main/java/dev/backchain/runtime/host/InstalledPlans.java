package dev.backchain.runtime.host;

import dev.backchain.alloc.Allocators;
import dev.backchain.config.InputException;
import dev.backchain.dsm.Safeguard;
import dev.backchain.node.Collectors;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.plugin.Plan;
import dev.backchain.plugin.PlanRegistry;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.Set;

/** Looks plans up for a user, to whom a plan that cannot be loaded is bad input. */
public final class InstalledPlans {
    private InstalledPlans() {}

    public static <P extends Plan> List<P> all(PlanRegistry<P> registry) {
        try {
            return registry.all();
        } catch (ServiceConfigurationError | LinkageError e) {
            String cause = e.getCause() == null
                            || String.valueOf(e.getMessage())
                                    .contains(e.getCause().toString())
                    ? ""
                    : ": " + e.getCause();
            throw new InputException("a plug-in on the class path cannot be loaded: " + e.getMessage() + cause);
        }
    }

    public static List<Plan> ofAllKinds() {
        List<Plan> plans = new ArrayList<>(all(Collectors.PLANS));
        plans.addAll(all(ReferenceProtocols.PLANS));
        plans.addAll(all(Allocators.PLANS));
        return plans;
    }

    /** Throws {@link InputException} for a name that is unknown. */
    public static <P extends Plan> P choose(PlanRegistry<P> registry, String name) {
        List<P> plans = all(registry);
        for (P plan : plans) {
            if (plan.name().equalsIgnoreCase(name)) {
                return plan;
            }
        }
        throw new InputException(Suggest.unknown(registry.noun(), name, names(plans)));
    }

    public static List<String> names(List<? extends Plan> plans) {
        List<String> names = new ArrayList<>();
        for (Plan plan : plans) {
            names.add(plan.name());
        }
        return names;
    }

    /** What {@code --without} accepts with these plans: their own safeguards, and those of the shared memory. */
    public static Set<String> safeguards(Collection<? extends Plan> plans) {
        Set<String> names = new LinkedHashSet<>();
        for (Plan plan : plans) {
            names.addAll(plan.safeguards());
        }
        for (Safeguard safeguard : Safeguard.values()) {
            // The barrier matters only to a protocol that lists holders, and such a protocol names it.
            if (safeguard != Safeguard.EXCLUSION_BARRIER) {
                names.add(safeguard.toString());
            }
        }
        return names;
    }
}
