package dev.backchain.runtime.up;

import static dev.backchain.runtime.up.Command.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.client.NodeLifecycle;
import dev.backchain.runtime.host.ClusterObserver;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SupervisorTest {
    @Test
    void closingDuringARestartLeavesNoProcessBehind(@TempDir Path folder) {
        List<ProcessHandle> earlier = ProcessHandle.current().children().toList();
        CompletableFuture<Void> restart;
        try (Supervisor supervisor =
                Supervisor.start(ClusterConfig.of(1), "", new StateFolder(folder), ClusterObserver.NONE)) {
            NodeLifecycle nodes = supervisor.controller().nodes();
            nodes.crash(1);
            soon().until(() -> childrenBesides(earlier).isEmpty());
            restart = CompletableFuture.runAsync(() -> nodes.restart(1));
            soon().pollInterval(Duration.ofMillis(5))
                    .until(() -> !childrenBesides(earlier).isEmpty());
        }
        restart.join();
        assertThat(childrenBesides(earlier)).isEmpty();
    }

    private static List<ProcessHandle> childrenBesides(List<ProcessHandle> earlier) {
        return ProcessHandle.current()
                .children()
                .filter(child -> !earlier.contains(child))
                .toList();
    }
}
