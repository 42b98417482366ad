package dev.backchain.runtime.launch;

import dev.backchain.config.Transport;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.runtime.socket.SocketBackend;

/** The one place that knows every transport. */
public final class Transports {
    private Transports() {}

    /** Starts a cluster on the transport that the configuration names. {@code observer} gets the same events as the checker. */
    public static Controller launch(ResolvedConfig resolved, ClusterObserver observer) {
        return Controller.launch(
                resolved,
                checker -> resolved.config().transport() == Transport.SIM
                        ? new Simulator(resolved, checker.andThen(observer))
                        : new SocketBackend(resolved, checker.andThen(observer)));
    }
}
