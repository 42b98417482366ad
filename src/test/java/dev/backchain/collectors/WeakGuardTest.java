package dev.backchain.collectors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The test plays a plug-in's passes. Node 1 leads them, and node 2 has a dead object with a weak reference. */
class WeakGuardTest {
    private static final long PASS = 7;
    private static final Duration A_WHILE = Duration.ofMillis(10);

    /** Frees nothing, and does in its next step what the test has asked for. */
    private static final class Puppet implements CollectorPlan {
        private @Nullable Consumer<CollectorContext> next;

        @Override
        public String name() {
            return "puppet";
        }

        @Override
        public Promise promise(Map<String, String> options) {
            return Promise.NOTHING;
        }

        @Override
        public boolean supportsWeakReferences() {
            return true;
        }

        @Override
        public Collector create(CollectorContext context) {
            return new Collector() {
                private boolean isCalled;

                @Override
                public void lost(int ref) {
                    isCalled = next != null;
                }

                @Override
                public boolean step(int budget) {
                    Consumer<CollectorContext> action = next;
                    if (!isCalled || action == null) {
                        return false;
                    }
                    isCalled = false;
                    next = null;
                    action.accept(context);
                    return true;
                }

                @Override
                public boolean isQuiet() {
                    return !isCalled;
                }
            };
        }
    }

    private final Puppet puppet = new Puppet();
    private final Cluster cluster = Cluster.over(Transports.launch(
            ScenarioRuns.withCollector(ResolvedConfig.of(ScenarioRuns.sim(2)), puppet), ClusterObserver.NONE));
    private final Handle object = cluster.node(2).allocate();
    private final Handle weak = object.weak();
    private final List<String> verdicts = new ArrayList<>();

    @AfterEach
    void close() {
        cluster.close();
    }

    @Test
    void referentWaitsUntilEveryPassHasThawed() {
        freeze(PASS);
        freeze(PASS + 1);
        Pending<Optional<Handle>> referent = weak.referentAsync();

        thaw(PASS);
        assertThat(referent.isDone()).isFalse();

        thaw(PASS + 1);
        assertThat(referent.await().map(Handle::id)).contains(object.id());
    }

    @Test
    void theVerdictWaitsUntilTheLinksAreCleared() {
        freeze(PASS);
        Pending<Optional<Handle>> referent = weak.referentAsync();
        cluster.faults().hold(1, 2);
        clear();
        assertThat(verdicts).isEmpty();

        cluster.faults().heal();
        cluster.sleep(Duration.ofSeconds(1));
        assertThat(verdicts).containsExactly("garbage");

        thaw(PASS);
        assertThat(referent.await()).isEmpty();
    }

    @Test
    void noVerdictComesOnceANodeHasGivenThePassUp() {
        freeze(PASS);
        thaw(PASS);
        clear();

        assertThat(verdicts).isEmpty();
        assertThat(weak.referent().map(Handle::id)).contains(object.id());
    }

    @Test
    void anExcludedNodeIsNotWaitedFor() {
        freeze(PASS);
        cluster.faults().crash(2);
        clear();
        assertThat(verdicts).isEmpty();

        cluster.faults().exclude(2);
        cluster.sleep(A_WHILE);
        assertThat(verdicts).containsExactly("garbage");
    }

    private void freeze(long pass) {
        object.close();
        cluster.sleep(A_WHILE);
        on(
                2,
                context -> assertThat(context.weakGuard()
                                .freeze(pass, context.blocks().find(object.id().bits())))
                        .isTrue());
    }

    private void thaw(long pass) {
        on(2, context -> context.weakGuard().thaw(pass));
    }

    private void clear() {
        on(1, context -> context.weakGuard().clear(PASS, context.peers(), () -> verdicts.add("garbage")));
    }

    /** The dropped object tells that node's collector that it is meant. */
    private void on(int node, Consumer<CollectorContext> action) {
        puppet.next = action;
        cluster.node(node).allocate().close();
        cluster.sleep(A_WHILE);
        assertThat(puppet.next).isNull();
    }
}
