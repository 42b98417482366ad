package dev.backchain.runtime.socket;

import dev.backchain.net.Membership;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.wire.Hello;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The connection that carries a node's frames to one other node, made again whenever it breaks. Each direction has its
 * own, so two nodes never race to connect. It keeps no frame for a later connection, since the node resends those.
 */
final class OutboundLink {
    private static final long FIRST_RETRY_MILLIS = 2;
    private static final long LONGEST_RETRY_MILLIS = 200;

    private final SocketNode owner;
    private final int peer;
    private final ArrayDeque<Frame> held = new ArrayDeque<>(0);
    private @Nullable PeerConnection connection;
    private @Nullable Future<?> retry;
    private long retryMillis = FIRST_RETRY_MILLIS;
    private String lastReason = "";

    OutboundLink(SocketNode owner, int peer) {
        this.owner = owner;
        this.peer = peer;
    }

    void send(int life, Frame frame) {
        if (connection != null && connection.life == life) {
            if (owner.faults().holds(peer)) {
                held.add(frame);
            } else {
                connection.write(frame.pack());
            }
        } else if (connection != null && connection.life != 0) {
            sever();
        } else if (retry == null) {
            connect();
        }
    }

    void flush() {
        if (connection != null) {
            connection.flush();
        }
    }

    void sever() {
        if (connection != null) {
            PeerConnection broken = connection;
            broken.close("");
            onDisconnect(broken, "");
        }
    }

    /** Lets held frames go, or connects without further delay. */
    void reopen() {
        for (Frame frame; connection != null && !owner.faults().holds(peer) && (frame = held.poll()) != null; ) {
            connection.write(frame.pack());
        }
        flush();
        retryMillis = FIRST_RETRY_MILLIS;
        connect();
    }

    /** Hangs up on a life that has been excluded. */
    void viewChanged(Membership membership) {
        if (connection != null && connection.life != 0 && membership.isExcluded(connection.life)) {
            sever();
        }
    }

    private void connect() {
        if (retry != null) {
            retry.cancel(false);
            retry = null;
        }
        if (connection == null && owner.mayConnect(peer)) {
            PeerConnection attempt = new PeerConnection();
            connection = attempt;
            owner.connect(peer, attempt, reason -> onDisconnect(attempt, reason));
        }
    }

    private void onDisconnect(PeerConnection ended, String reason) {
        if (!ended.equals(connection)) {
            return;
        }
        if (!reason.isEmpty() && !reason.equals(lastReason)) {
            owner.cannotConnect(peer, reason);
            lastReason = reason;
        }
        connection = null;
        held.clear();
        if (owner.mayConnect(peer)) {
            retry = owner.loop().schedule(owner.guard(this::connect), retryMillis, TimeUnit.MILLISECONDS);
            retryMillis = Math.min(2 * retryMillis, LONGEST_RETRY_MILLIS);
        }
    }

    private final class PeerConnection extends Connection {
        /** The life that has answered; 0 until then. */
        int life;

        @Override
        void onAuthenticated() {
            send(owner.hello());
        }

        @Override
        void onHello(Hello hello) {
            if (hello.getExcluded()) {
                owner.rejected("node " + peer + " says: " + hello.getRefusal());
                return;
            }
            String refusal = hello.getRefusal().isEmpty() ? owner.refusalOf(hello) : hello.getRefusal();
            if (!refusal.isEmpty() || Ids.node(hello.getLife()) != peer) {
                close(refusal);
                return;
            }
            life = hello.getLife();
            retryMillis = FIRST_RETRY_MILLIS;
            lastReason = "";
            owner.connected(life);
        }

        @Override
        void onMessage(ByteBuffer message) {
            throw new ProtocolException("a frame against the direction of its connection");
        }

        @Override
        void onClosed(String reason) {
            onDisconnect(this, reason);
        }

        @Override
        void onFatalError(Error error) {
            owner.fail(error);
        }
    }
}
