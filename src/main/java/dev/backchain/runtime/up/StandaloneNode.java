package dev.backchain.runtime.up;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import dev.backchain.config.Transport;
import dev.backchain.dsm.Observer;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.socket.Connector;
import dev.backchain.runtime.socket.EventLoops;
import dev.backchain.runtime.socket.NodeListener;
import dev.backchain.runtime.socket.SharedResources;
import dev.backchain.runtime.socket.SocketBackend;
import dev.backchain.runtime.socket.SocketNode;
import dev.backchain.text.Numbers;
import dev.backchain.text.TextInput;
import io.netty.channel.EventLoop;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One node with no launcher, which finds the others by the addresses in the cluster file. */
public final class StandaloneNode implements NodeListener {
    private final int id;

    /** Given up after a failure, so that there is room to say why. */
    @SuppressWarnings("UnusedVariable") // it only takes room
    private volatile byte @Nullable [] reserve = new byte[1 << 20];

    private final Consumer<String> log;
    private final CompletableFuture<Boolean> end = new CompletableFuture<>();

    private StandaloneNode(int id, Consumer<String> log) {
        this.id = id;
        this.log = log;
    }

    /** Serves until a client stops it. Throws {@link EnvironmentFailure} if the cluster turns it away. */
    public static void run(String file, int id, OptionalInt incarnation, StateFolder folder, Consumer<String> log) {
        ClusterConfig config = read(file, folder);
        NodeConfig own = config.node(id);
        ResolvedConfig resolved = ResolvedConfig.of(config);
        Path secretFile = config.secretFile().orElseThrow();
        if (secretFile.equals(folder.sharedSecretFile())) {
            folder.ensureSharedSecret();
        }
        Connector connector = Connector.of(config);
        int life = Ids.life(id, nextIncarnation(folder, id, incarnation));
        StandaloneNode listener = new StandaloneNode(id, log);
        EventLoop loop = EventLoops.startForNodeProcess(listener::failed);
        SharedResources jvm = SharedResources.start(resolved);
        SocketNode node = new SocketNode(resolved, life, connector, loop, jvm, Observer.NONE, listener);
        try (jvm) {
            SocketBackend.join(node.listen());
            listener.log(
                    "incarnation " + Ids.incarnation(life) + " listens on port " + own.port() + " of " + own.host());
            loop.execute(node::connectToPeers);
            SocketBackend.join(listener.end);
        } finally {
            if (!loop.isShuttingDown()) {
                loop.submit(node::stop).awaitUninterruptibly();
            }
            loop.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }

    /** Reads the file of nodes that have no launcher to tell them ports and a secret. */
    static ClusterConfig read(String file, StateFolder folder) {
        ClusterConfig config = RunningCluster.isReadyMade(file)
                ? ClusterFile.readyMade(file, ResolvedConfig.vocabulary())
                : ClusterFile.read(Path.of(file), ResolvedConfig.vocabulary());
        for (NodeConfig node : config.nodes()) {
            if (node.port() == 0) {
                throw new InputException(
                        file + ": node " + node.id() + " has no port; nodes that start one by one each need their own");
            }
            if (!node.isLoopback() && config.secretFile().isEmpty()) {
                throw new InputException(file + ": a cluster across hosts needs a 'secret-file', the same on each");
            }
        }
        return config.withTransport(Transport.PROCESS)
                .withSecretFile(config.secretFile().orElse(folder.sharedSecretFile()));
    }

    /** It is saved before it is used, since two starts with one incarnation would give two objects one id. */
    private static int nextIncarnation(StateFolder folder, int id, OptionalInt given) {
        Path file = folder.incarnationFile(id);
        int last = 0;
        try {
            last = Files.exists(file) ? readCounter(file) : 0;
        } catch (InputException e) {
            if (given.isEmpty()) {
                throw e;
            }
        }
        int next = given.orElse(last + 1);
        if (next > Ids.MAX_INCARNATION) {
            throw new InputException("node " + id + " has used all " + Ids.MAX_INCARNATION
                    + " incarnations; stop the whole cluster, and delete " + file);
        }
        folder.write(file, Math.max(last, next) + "\n");
        return next;
    }

    private static int readCounter(Path file) {
        String line;
        try (TextInput input = TextInput.open(file)) {
            line = input.readLine();
        }
        try {
            return (int)
                    Numbers.parse("the last incarnation", line == null ? "" : line.strip(), 0, Ids.MAX_INCARNATION);
        } catch (InputException e) {
            throw new InputException(file.toString(), 1, e.getMessage() + "; --incarnation overrides it");
        }
    }

    @Override
    public void log(String line) {
        log.accept(Instant.now() + " node " + id + ": " + line);
    }

    @Override
    public void stopRequested() {
        log("stopping, on request");
        end.complete(true);
    }

    @Override
    public void rejected(String why) {
        end.completeExceptionally(new EnvironmentFailure("node " + id + " has stopped: " + why));
    }

    @Override
    public void failed(Throwable cause) {
        reserve = null;
        end.completeExceptionally(
                cause instanceof OutOfMemoryError
                        ? EnvironmentFailure.outOfMemory("the JVM of node " + id)
                        : new IllegalStateException("node " + id + " failed", cause));
    }
}
