package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.backchain.ChildJvm;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Limits;
import dev.backchain.config.Transport;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The default heaps are larger than these JVMs can hold. */
class SmallJvmTest {
    public static final class Filling {
        public static void main(String[] args) {
            try (Cluster cluster = Cluster.start(ClusterConfig.of(2)
                    .withTransport(Transport.valueOf(args[0]))
                    .withChecker(Boolean.parseBoolean(args[1])))) {
                List<List<Handle>> held = new ArrayList<>();
                try {
                    while (true) {
                        held.add(cluster.node(1).allocateAll(2000, 0, 0));
                        held.add(cluster.node(2).allocateAll(2000, 0, 0));
                    }
                } catch (OperationException e) {
                    System.out.println(e.getMessage());
                }
                for (int i = 0; i < held.size(); i++) {
                    cluster.node(1 + i % 2).closeAll(held.get(i));
                }
                cluster.node(1).allocateAll(5000, 0, 0);
                cluster.settle();
                System.out.println("live: " + cluster.stats().live());
            } catch (EnvironmentException e) {
                System.out.println(e.getMessage());
            }
        }
    }

    private static String fill(String transport, boolean checked) throws Exception {
        return ChildJvm.outputOf(ChildJvm.of(List.of("-Xmx64m"), Filling.class, transport, "" + checked));
    }

    @Test
    void aNodeThatFillsTheJvmSaysSoAndStaysUsable() throws Exception {
        assertThat(fill("NETTY", false))
                .containsPattern("out-of-memory: .* has no room for more; give the JVM more, such as -Xmx128m\\R")
                .contains("live: 5000");
    }

    @Test
    void aCheckerInTheSameJvmIsNamed() throws Exception {
        assertThat(fill("SIM", true)).contains("-Xmx128m, or leave out the checker", "live: 5000");
    }

    @Test
    void aCheckerThatRunsOutByItselfFailsTheCallAndSaysSo() throws Exception {
        assertThat(fill("PROCESS", true))
                .contains("the checker, which keeps a copy of every object, ran out of memory");
    }

    @Test
    void aHeapLargerThanTheJvmIsRefusedWithTheSizeToGive() {
        long tooLarge = Runtime.getRuntime().maxMemory() + 1;
        assumeThat(tooLarge).isLessThan(Limits.MAX_HEAP_BYTES);
        assertThatThrownBy(() -> Limits.checkHeap(tooLarge)).hasMessageMatching(".*such as -Xmx\\d+[mg]");
    }
}
