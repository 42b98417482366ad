package dev.backchain.runtime.up;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.socket.AttachedNodes;
import dev.backchain.runtime.socket.Connector;
import dev.backchain.runtime.socket.SocketBackend;
import dev.backchain.runtime.socket.SupervisorClient;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Where a cluster that stays up is to be found, and the secret for it. */
public final class RunningCluster {
    private final ClusterConfig config;
    private final StateFolder folder;
    private final @Nullable SupervisorClient supervisor;

    private RunningCluster(ClusterConfig config, StateFolder folder, StateFolder.@Nullable SupervisorAddress address) {
        this.config = config.withChecker(false);
        this.folder = folder;
        Connector connector = Connector.of(config);
        this.supervisor = address == null ? null : new SupervisorClient(connector, address.port(), address.pid());
    }

    /** A state folder, a folder that has one, or a cluster file. */
    public static RunningCluster at(Path place) {
        boolean isFile = Files.isRegularFile(place) || isYaml(place.toString()) || isReadyMade(place.toString());
        return isFile && !Files.isDirectory(place)
                ? of(place.toString(), new StateFolder(Path.of(StateFolder.DEFAULT_NAME)))
                : in(StateFolder.find(place));
    }

    /** The cluster that {@code up} started. */
    public static RunningCluster in(StateFolder folder) {
        StateFolder.SupervisorAddress address = folder.supervisorAddress()
                .orElseThrow(() -> new EnvironmentFailure(
                        "no cluster is up in " + folder.path() + "; start one with 'backchain up'"));
        if (!isAlive(address)) {
            throw new EnvironmentFailure("no cluster is up in " + folder.path() + ": its supervisor, process "
                    + address.pid() + ", is gone; start another with 'backchain up'");
        }
        return new RunningCluster(ClusterFile.read(folder.clusterFile(), ResolvedConfig.vocabulary()), folder, address);
    }

    /** The cluster that was started from this file, node by node or by {@code up}. */
    public static RunningCluster of(String file, StateFolder folder) {
        Path path = Path.of(file).toAbsolutePath();
        if (path.endsWith(StateFolder.CLUSTER_FILE) && path.getParent() != null) {
            StateFolder own = new StateFolder(path.getParent());
            if (own.supervisorAddress().isPresent()) {
                return in(own);
            }
        }
        if (folder.supervisorAddress()
                .filter(address -> address.origin().equals(originOf(file)) && isAlive(address))
                .isPresent()) {
            return in(folder);
        }
        ClusterConfig config = StandaloneNode.read(file, folder);
        if (config.secretFile().orElseThrow().equals(folder.sharedSecretFile())
                && !Files.exists(folder.sharedSecretFile())) {
            throw new EnvironmentFailure(file + " names no secret-file, and no node of it has been started with its"
                    + " state in " + folder.path());
        }
        return new RunningCluster(config, folder, null);
    }

    /** One name for a cluster file, from whichever folder it is given. */
    public static String originOf(String file) {
        return isReadyMade(file)
                ? file
                : Path.of(file).toAbsolutePath().normalize().toUri().toString();
    }

    /** Whether a word on a command line is the name of a cluster file, by its look. */
    public static boolean isYaml(String name) {
        return name.endsWith(".yaml") || name.endsWith(".yml");
    }

    /** Returns false if no supervisor holds the folder; what a killed one has left there is then removed. */
    public static boolean isUp(StateFolder folder) {
        if (!Files.isDirectory(folder.path())
                || (folder.supervisorAddress().isEmpty() && !Files.exists(folder.clusterFile()))) {
            return false;
        }
        Optional<FileChannel> lock = folder.lock();
        if (lock.isEmpty()) {
            return true;
        }
        try {
            folder.clear();
            lock.get().close();
        } catch (IOException e) {
            throw folder.unusable(e);
        }
        return false;
    }

    public ClusterConfig config() {
        return config;
    }

    /** See {@link StateFolder#viewLabelsFile}. Null for nodes that were started one by one, which have no live view. */
    public @Nullable Path viewLabelsFile() {
        return isSupervised() ? folder.viewLabelsFile() : null;
    }

    public boolean isSupervised() {
        return supervisor != null;
    }

    public Controller attach() {
        return attach(ResolvedConfig.of(config));
    }

    /** {@code resolved} is made from {@link #config}; only its timeouts matter, since the nodes have their own. */
    public Controller attach(ResolvedConfig resolved) {
        Controller controller = Controller.launch(
                resolved,
                none -> new SocketBackend(resolved, none, new AttachedNodes(config.size(), supervisor), true));
        // The first round gathers the views, and the second hands each node their sum.
        controller.nodes().announceToAll();
        controller.nodes().announceToAll();
        return controller;
    }

    /** Throws {@link InputException} unless there is such a node. */
    public int checkNode(int node) {
        return config.node(node).id();
    }

    /** Stops every node, and returns those that could not be reached, and so may still run. */
    public List<Integer> down() {
        if (supervisor != null) {
            supervisor.give(Order.Kind.DOWN, 0);
            return List.of();
        }
        try (Controller controller = attach()) {
            Client client = controller.client();
            List<Integer> missed = new ArrayList<>();
            for (int node : client.nodeStates().unreachable()) {
                missed.add(node);
            }
            // A node answers this by ending its connection.
            client.queries().pollAll(Query.newBuilder().setStop(true));
            for (int node : client.nodeStates().running()) {
                missed.add(node);
            }
            return missed.stream().sorted().toList();
        }
    }

    OptionalLong supervisorPid() {
        return supervisor == null ? OptionalLong.empty() : OptionalLong.of(supervisor.pid());
    }

    /** What the supervisor knows, if there is one and it answers. */
    Optional<Outcome> look() {
        return supervisor == null ? Optional.empty() : supervisor.look();
    }

    static boolean isReadyMade(String file) {
        return !Files.exists(Path.of(file)) && ClusterFile.readyMadeNames().contains(file);
    }

    /** A process that is dead, and not yet reaped, has no command. */
    private static boolean isAlive(StateFolder.SupervisorAddress address) {
        return ProcessHandle.of(address.pid())
                .filter(process -> process.info().command().isPresent()
                        || process.children().findAny().isPresent())
                .isPresent();
    }
}
