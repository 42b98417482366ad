package dev.backchain.runtime.socket;

import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import io.netty.channel.EventLoopGroup;

/** What all of one client's ways to its nodes have in common. {@code session} is the client's id on each of them. */
public record ClientContext(
        ResolvedConfig blueprint,
        Connector connector,
        EventLoopGroup loops,
        SharedResources jvm,
        long session,
        ClusterObserver watcher,
        ClientListener inbox) {
    public ClientContext with(ResolvedConfig other) {
        return new ClientContext(other, connector, loops, jvm, session, watcher, inbox);
    }

    ClientContext with(ClientListener other) {
        return new ClientContext(blueprint, connector, loops, jvm, session, watcher, other);
    }
}
