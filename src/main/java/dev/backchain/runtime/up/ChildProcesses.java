package dev.backchain.runtime.up;

import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.socket.ClientContext;
import dev.backchain.runtime.socket.Endpoint;
import dev.backchain.runtime.socket.NodeProcess;
import dev.backchain.runtime.socket.SocketBackend;
import java.lang.ProcessBuilder.Redirect;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** A supervisor's processes. A node keeps the port that it first took, so that clients find its later lives. */
final class ChildProcesses implements SocketBackend.Launcher {
    private final StateFolder folder;
    private final Consumer<String> log;
    private final IntConsumer diedUnasked;
    private final Map<Integer, NodeProcess> processes = new ConcurrentHashMap<>();
    private final Map<Integer, Integer> ports = new ConcurrentHashMap<>();
    private final Map<NodeProcess, String> deaths = Collections.synchronizedMap(new WeakHashMap<>());

    ChildProcesses(StateFolder folder, Consumer<String> log, IntConsumer diedUnasked) {
        this.folder = folder;
        this.log = log;
        this.diedUnasked = diedUnasked;
    }

    @Override
    public CompletableFuture<Endpoint> launch(ClientContext context, int life) {
        int node = Ids.node(life);
        ResolvedConfig plan = context.resolved();
        ResolvedConfig pinned =
                new ResolvedConfig(withPorts(plan.config()), plan.plans(), plan.timing(), plan.defaultHeapBytes());
        NodeProcess child = NodeProcess.start(
                context.with(pinned),
                life,
                Redirect.appendTo(folder.nodeLog(node).toFile()));
        processes.put(node, child);
        return child.connect(context).thenApply(endpoint -> {
            ports.put(node, endpoint.port());
            watch(child, life);
            return endpoint;
        });
    }

    ClusterConfig withPorts(ClusterConfig config) {
        ClusterConfig pinned = config;
        for (Map.Entry<Integer, Integer> port : ports.entrySet()) {
            pinned = pinned.withNode(pinned.node(port.getKey()).withPort(port.getValue()));
        }
        return pinned;
    }

    /** 0 if the node has no process. */
    long pid(int node) {
        NodeProcess child = processes.get(node);
        return child != null && child.process().isAlive() ? child.process().pid() : 0;
    }

    /** Why the node's latest process ended unasked; empty if it did not. */
    String death(int node) {
        NodeProcess child = processes.get(node);
        return child == null ? "" : deaths.getOrDefault(child, "");
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the callback only logs and queues
    private void watch(NodeProcess child, int life) {
        String who = "incarnation " + Ids.incarnation(life) + " of node " + Ids.node(life);
        log.accept(who + " runs as process " + child.process().pid());
        child.reportedFailure().thenAccept(said -> {
            if (child.wasKilled()) {
                log.accept(who + " was killed on request");
            } else {
                int status = child.process().exitValue();
                deaths.put(child, said.isEmpty() ? "its process ended with status " + status : said);
                log.accept(who + " died unasked, with status " + status + (said.isEmpty() ? "" : ": " + said));
                diedUnasked.accept(life);
            }
        });
    }
}
