package dev.backchain.runtime.socket;

import dev.backchain.config.ClusterFile;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.io.BufferedReader;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A JVM that runs one node, as its launcher sees it. The launcher keeps the child's standard input open, and the child
 * ends when that closes; so no child outlives its launcher, however the launcher dies. See {@link NodeMain}.
 */
public final class NodeProcess {
    private static final int START_TIMEOUT_SECONDS = 120;

    private final Process process;
    private final int node;
    private final ProcessSuspender suspender;
    private volatile boolean killed;

    private final CompletableFuture<String> reportedFailure = new CompletableFuture<>();

    private NodeProcess(Process process, int node) {
        this.process = process;
        this.node = node;
        this.suspender = new ProcessSuspender(process.pid());
    }

    /** Starts the JVM, whose log goes to {@code log}. The secret goes through the pipe, where nobody can list it. */
    public static NodeProcess start(ClientContext context, int life, Redirect log) {
        return start(JavaCommand.of(NodeMain.class), context, life, log);
    }

    private static NodeProcess start(List<String> command, ClientContext context, int life, Redirect log) {
        try {
            Process process = JavaCommand.builder(command).redirectError(log).start();
            byte[] cluster = ClusterFile.write(context.resolved().config()).getBytes(StandardCharsets.UTF_8);
            DataOutputStream orders = new DataOutputStream(process.getOutputStream());
            orders.writeInt(life);
            orders.writeLong(context.resolved().defaultHeapBytes());
            orders.writeBoolean(!log.equals(Redirect.INHERIT));
            orders.writeBoolean(!context.observer().equals(ClusterObserver.NONE));
            orders.writeUTF(context.connector().secret().reveal());
            orders.writeInt(cluster.length);
            orders.write(cluster);
            orders.flush();
            return new NodeProcess(process, Ids.node(life));
        } catch (IOException e) {
            throw new EnvironmentFailure("node " + Ids.node(life) + " would not start: " + e.getMessage());
        }
    }

    static CompletableFuture<Endpoint> launch(ClientContext context, int life) {
        return start(JavaCommand.ofNode(context.resolved().config().size()), context, life, Redirect.INHERIT)
                .connect(context);
    }

    /** Waits for the node to listen, and connects to it. A process that fails at that is killed. */
    public CompletableFuture<Endpoint> connect(ClientContext context) {
        CompletableFuture<Integer> listening = new CompletableFuture<>();
        Thread reader = new Thread(() -> readOutput(listening), "backchain-node-output");
        reader.setDaemon(true);
        reader.start();
        return listening
                .completeOnTimeout(0, START_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .thenCompose(port -> {
                    if (port == 0) {
                        throw new EnvironmentFailure(
                                "node " + node + " did not start within " + START_TIMEOUT_SECONDS + " seconds");
                    }
                    CompletableFuture<RemoteNode> connected = new CompletableFuture<>();
                    RemoteNode.connect(context, node, port, this::kill, null, connected);
                    return connected;
                })
                .<Endpoint>thenApply(remote -> remote.withSuspender(suspender))
                .whenComplete((endpoint, failure) -> {
                    if (failure != null) {
                        kill();
                    }
                });
    }

    public Process process() {
        return process;
    }

    /** Once the process has ended, gives the failure that it has printed; empty if there is none. */
    public CompletableFuture<String> reportedFailure() {
        return reportedFailure.thenCombine(process.onExit(), (said, ended) -> said);
    }

    /** Whether its launcher has ended it. */
    public boolean wasKilled() {
        return killed;
    }

    /** SIGKILL. Returns when the process is gone. */
    public void kill() {
        killed = true;
        suspender.resume();
        process.destroyForcibly().onExit().join();
    }

    /** Reads to the end, since a collector on the class path may print too, and must not block on a full pipe. */
    private void readOutput(CompletableFuture<Integer> listening) {
        String last = "its JVM ended";
        String failure = "";
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            for (String line; (line = output.readLine()) != null; last = line) {
                if (line.startsWith(NodeMain.LISTENING) && !listening.isDone()) {
                    listening.complete(Integer.parseInt(line.substring(NodeMain.LISTENING.length())));
                } else if (line.startsWith(NodeMain.FAILED)) {
                    failure = line.substring(NodeMain.FAILED.length());
                }
            }
        } catch (IOException e) {
            last = e.toString();
        }
        listening.completeExceptionally(
                new EnvironmentFailure(failure.isEmpty() ? "node " + node + " would not start: " + last : failure));
        reportedFailure.complete(failure);
    }
}
