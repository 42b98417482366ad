package dev.backchain.runtime.socket;

import dev.backchain.runtime.host.Blueprint;
import dev.backchain.runtime.host.Inbox;
import dev.backchain.runtime.host.Watcher;
import io.netty.channel.EventLoopGroup;

/** What all of one client's ways to its nodes have in common. {@code session} is the client's id on each of them. */
public record Site(
        Blueprint blueprint,
        Connector connector,
        EventLoopGroup loops,
        Jvm jvm,
        long session,
        Watcher watcher,
        Inbox inbox) {
    public Site with(Blueprint other) {
        return new Site(other, connector, loops, jvm, session, watcher, inbox);
    }

    Site with(Inbox other) {
        return new Site(blueprint, connector, loops, jvm, session, watcher, other);
    }
}
