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

    /** Starts a cluster on the transport that the blueprint names. {@code watcher} hears what the checker hears. */
    public static Controller launch(ResolvedConfig blueprint, ClusterObserver watcher) {
        return Controller.launch(
                blueprint,
                checker -> blueprint.config().transport() == Transport.SIM
                        ? new Simulator(blueprint, checker.andThen(watcher))
                        : new SocketBackend(blueprint, checker.andThen(watcher)));
    }
}
