package dev.backchain.runtime.socket;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.dsm.Observer;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Secret;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The main class of a {@link NodeProcess}. */
public final class NodeMain implements NodeListener {
    static final String LISTENING = "listening on ";
    static final String FAILED = "failed: ";

    /** Given up after a failure, so that there is room to say why. */
    private static final int RESERVE_BYTES = 1 << 20;

    private final int life;

    @SuppressWarnings("UnusedVariable") // it only takes room
    private volatile byte @Nullable [] reserve = new byte[RESERVE_BYTES];

    private NodeMain(int life) {
        this.life = life;
    }

    public static void main(String[] args) {
        try {
            DataInputStream orders = new DataInputStream(System.in);
            System.out.println(LISTENING + start(orders));
            orders.transferTo(OutputStream.nullOutputStream());
        } catch (IOException | InputException | EnvironmentFailure e) {
            System.out.println(FAILED + e.getMessage());
        } catch (RuntimeException | Error e) {
            System.out.println(FAILED + "a node would not start: " + e);
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }

    private static int start(DataInputStream orders) throws IOException {
        int life = orders.readInt();
        long defaultHeapBytes = orders.readLong();
        boolean hasOwnLog = orders.readBoolean();
        boolean watched = orders.readBoolean();
        Secret secret = new Secret(orders.readUTF());
        String yaml = new String(orders.readNBytes(orders.readInt()), StandardCharsets.UTF_8);
        ClusterConfig config = ClusterFile.parse("node " + Ids.node(life), yaml, ResolvedConfig.vocabulary());
        NodeMain listener = new NodeMain(life);
        ResolvedConfig resolved = ResolvedConfig.of(config).withDefaultHeap(defaultHeapBytes);
        SocketNode node = new SocketNode(
                resolved,
                life,
                new Connector(secret, config),
                EventLoops.startForNodeProcess(listener::failed),
                SharedResources.start(resolved),
                watched ? null : Observer.NONE,
                listener);
        int port = SocketBackend.join(node.listen());
        if (hasOwnLog) {
            listener.log("incarnation " + Ids.incarnation(life) + " listens on port " + port + ", as process "
                    + ProcessHandle.current().pid());
        }
        return port;
    }

    @Override
    public void log(String line) {
        System.err.println(Instant.now() + " node " + Ids.node(life) + ": " + line);
    }

    @Override
    public void stopRequested() {
        Runtime.getRuntime().halt(0);
    }

    @Override
    public void rejected(String why) {
        log("stopping: " + why);
        Runtime.getRuntime().halt(3);
    }

    @Override
    public void failed(Throwable cause) {
        try {
            reserve = null;
            String why = cause instanceof OutOfMemoryError
                    ? String.valueOf(EnvironmentFailure.outOfMemory("its JVM").getMessage())
                    : "it threw " + cause.toString().lines().findFirst().orElse("");
            System.out.println(FAILED + why);
            log("stopping: " + why);
            cause.printStackTrace(System.err);
        } finally {
            Runtime.getRuntime().halt(1);
        }
    }
}
