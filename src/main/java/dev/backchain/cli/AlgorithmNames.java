package dev.backchain.cli;

import dev.backchain.alloc.Allocators;
import dev.backchain.node.Collectors;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.plugin.PlanRegistry;
import dev.backchain.runtime.host.InstalledPlans;
import java.util.Iterator;
import java.util.List;

/** The values of the flags that choose algorithms. They are looked up only when a help text or a completion script shows them. */
final class AlgorithmNames {
    private AlgorithmNames() {}

    static final class OfCollectors implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return of(Collectors.PLANS).iterator();
        }
    }

    static final class OfProtocols implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return of(ReferenceProtocols.PLANS).iterator();
        }
    }

    static final class OfAllocators implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return of(Allocators.PLANS).iterator();
        }
    }

    static final class OfSafeguards implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return InstalledPlans.safeguards(InstalledPlans.ofAllKinds()).iterator();
        }
    }

    static List<String> of(PlanRegistry<?> registry) {
        return InstalledPlans.names(InstalledPlans.all(registry));
    }
}
