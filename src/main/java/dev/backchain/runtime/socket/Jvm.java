package dev.backchain.runtime.socket;

import dev.backchain.runtime.host.Blueprint;
import dev.backchain.runtime.host.JvmMemory;

/** What a client and the nodes in its JVM share, or what a node has to itself in a process of its own. */
public record Jvm(RunningClock clock, JvmMemory memory) implements AutoCloseable {
    public static Jvm start(Blueprint blueprint) {
        return new Jvm(RunningClock.start(blueprint.pace()), new JvmMemory());
    }

    @Override
    public void close() {
        clock.close();
    }
}
