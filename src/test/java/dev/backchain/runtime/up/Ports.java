package dev.backchain.runtime.up;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

/** Free loopback ports, for clusters whose file must name them. */
public final class Ports {
    private Ports() {}

    public static ClusterConfig assign(ClusterConfig config) throws IOException {
        List<ServerSocket> taken = new ArrayList<>();
        ClusterConfig assigned = config;
        for (NodeConfig node : config.nodes()) {
            ServerSocket socket = take();
            taken.add(socket);
            assigned = assigned.withNode(node.withPort(socket.getLocalPort()));
        }
        for (ServerSocket socket : taken) {
            socket.close();
        }
        return assigned;
    }

    static ServerSocket take() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
    }
}
