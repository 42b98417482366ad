package dev.backchain.cli;

import dev.backchain.cluster.Cluster;
import dev.backchain.runtime.up.StateFolder;
import dev.backchain.text.Numbers;
import dev.backchain.view.live.LiveServer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code up} that ask for the live view. */
final class LiveOptions {
    private static final int MAX_PORT = 65_535;

    @Option(names = "--ui", description = "Serve a live view and /metrics on loopback, and print the address.")
    boolean wanted;

    @Option(names = "--ui-port", paramLabel = "PORT", description = "Like --ui, on this port. Default: any free one.")
    @Nullable
    String port;

    /** Refuses a bad port before any node is started. */
    void check() {
        port();
    }

    /** Null if no view is wanted. {@code dir} is the folder as the user named it. */
    @Nullable
    LiveServer start(Cluster cluster, StateFolder folder, Path dir) {
        if (!wanted && port == null) {
            return null;
        }
        boolean usual = dir.equals(Path.of(StateFolder.DEFAULT_NAME));
        String quoted = "'" + folder.path().toString().replace("'", "'\\''") + "'";
        LiveServer server =
                LiveServer.start(cluster, port(), usual ? "--attach" : "--attach " + quoted, folder.viewLabelsFile());
        folder.postView(server.address(), server.token());
        return server;
    }

    private int port() {
        return port == null ? 0 : (int) Numbers.parse("--ui-port", port, 0, MAX_PORT);
    }
}
