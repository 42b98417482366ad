package dev.backchain.runtime.socket;

import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import io.netty.channel.EventLoopGroup;

/** What all of one client's endpoints have in common. {@code session} is the client's id on each of them. */
public record ClientContext(
        ResolvedConfig resolved,
        Connector connector,
        EventLoopGroup loops,
        SharedResources jvm,
        long session,
        ClusterObserver observer,
        ClientListener listener) {
    public ClientContext with(ResolvedConfig other) {
        return new ClientContext(other, connector, loops, jvm, session, observer, listener);
    }

    ClientContext with(ClientListener other) {
        return new ClientContext(resolved, connector, loops, jvm, session, observer, other);
    }
}
