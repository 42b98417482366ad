package dev.backchain.runtime.socket;

import dev.backchain.net.Membership;
import dev.backchain.protocol.Envelopes;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.wire.Hello;
import java.util.ArrayDeque;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The connection that carries a node's frames to one other node, made again whenever it breaks. Each direction has its
 * own, so two nodes never race to connect. It keeps no frame for a later connection: the link sends those again.
 */
final class OutboundLink {
    private static final long FIRST_RETRY_MILLIS = 2;
    private static final long LONGEST_RETRY_MILLIS = 200;

    private final SocketNode host;
    private final int peer;
    private final ArrayDeque<Frame> held = new ArrayDeque<>(0);
    private @Nullable Call call;
    private @Nullable Future<?> retry;
    private long retryMillis = FIRST_RETRY_MILLIS;
    private String lastTrouble = "";

    OutboundLink(SocketNode host, int peer) {
        this.host = host;
        this.peer = peer;
    }

    void send(int life, Frame frame) {
        if (call != null && call.life == life) {
            if (host.gate().holds(peer)) {
                held.add(frame);
            } else {
                call.write(Envelopes.ofFrame(frame));
            }
        } else if (call != null && call.life != 0) {
            sever();
        } else if (retry == null) {
            dial();
        }
    }

    void flush() {
        if (call != null) {
            call.flush();
        }
    }

    void sever() {
        if (call != null) {
            Call broken = call;
            broken.close("");
            hungUp(broken, "");
        }
    }

    /** Lets held frames go, or connects without further delay. */
    void reopen() {
        for (Frame frame; call != null && !host.gate().holds(peer) && (frame = held.poll()) != null; ) {
            call.write(Envelopes.ofFrame(frame));
        }
        flush();
        retryMillis = FIRST_RETRY_MILLIS;
        dial();
    }

    /** Hangs up on a life that has been excluded. */
    void viewChanged(Membership membership) {
        if (call != null && call.life != 0 && membership.isExcluded(call.life)) {
            sever();
        }
    }

    private void dial() {
        if (retry != null) {
            retry.cancel(false);
            retry = null;
        }
        if (call == null && host.mayCall(peer)) {
            Call attempt = new Call();
            call = attempt;
            host.call(peer, attempt, trouble -> hungUp(attempt, trouble));
        }
    }

    private void hungUp(Call ended, String trouble) {
        if (!ended.equals(call)) {
            return;
        }
        if (!trouble.isEmpty() && !trouble.equals(lastTrouble)) {
            host.cannotConnect(peer, trouble);
            lastTrouble = trouble;
        }
        call = null;
        held.clear();
        if (host.mayCall(peer)) {
            retry = host.loop().schedule(host.guard(this::dial), retryMillis, TimeUnit.MILLISECONDS);
            retryMillis = Math.min(2 * retryMillis, LONGEST_RETRY_MILLIS);
        }
    }

    private final class Call extends Connection {
        /** Who answered; 0 until then. */
        int life;

        @Override
        void proved() {
            send(host.hello());
        }

        @Override
        void greeted(Hello hello) {
            if (hello.getExcluded()) {
                host.turnedAway("node " + peer + " says: " + hello.getRefusal());
                return;
            }
            String refusal = hello.getRefusal().isEmpty() ? host.objectionTo(hello) : hello.getRefusal();
            if (!refusal.isEmpty() || Ids.node(hello.getLife()) != peer) {
                close(refusal);
                return;
            }
            life = hello.getLife();
            retryMillis = FIRST_RETRY_MILLIS;
            lastTrouble = "";
            host.connected(life);
        }

        @Override
        void received(byte[] message) {
            throw new ProtocolException("a frame against the direction of its connection");
        }

        @Override
        void ended(String trouble) {
            hungUp(this, trouble);
        }

        @Override
        void failed(Error error) {
            host.fail(error);
        }
    }
}
