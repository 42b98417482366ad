package dev.backchain.runtime.socket;

import dev.backchain.runtime.host.JvmMemory;
import dev.backchain.runtime.host.ResolvedConfig;

/** What a client and the nodes in its JVM share, or what a node has to itself in a process of its own. */
public record SharedResources(RunningClock clock, JvmMemory memory) implements AutoCloseable {
    public static SharedResources start(ResolvedConfig resolved) {
        return new SharedResources(RunningClock.start(resolved.timing()), new JvmMemory());
    }

    @Override
    public void close() {
        clock.close();
    }
}
