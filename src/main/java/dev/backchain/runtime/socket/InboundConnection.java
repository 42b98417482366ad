package dev.backchain.runtime.socket;

import dev.backchain.dsm.session.Session;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.LinkFrame;
import dev.backchain.protocol.wire.NodeMessage;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A connection that somebody has made to a node: another node with its frames, or a client with its operations. */
final class InboundConnection extends Connection implements Session.Client {
    private final SocketNode owner;
    private int life;
    private long boot;
    private long bytesRead;
    private @Nullable Session session;

    InboundConnection(SocketNode owner) {
        this.owner = owner;
    }

    /** The node that it comes from; 0 for a client. */
    int node() {
        return Ids.node(life);
    }

    boolean isClient() {
        return session != null;
    }

    /** A client is told. An excluded node is hung up on, so that it connects again and is told why. */
    void viewChanged(Membership membership) {
        if (isClient()) {
            tell(NodeMessage.newBuilder().setView(owner.view()));
        } else if (life != 0 && membership.isExcluded(life)) {
            close("");
        }
    }

    @Override
    boolean pausesWhileUnwritable() {
        return true;
    }

    @Override
    void onAuthenticated() {}

    @Override
    void onHello(Hello hello) {
        if (hello.getLife() == 0 && owner.clients() >= NodeLimits.CLIENTS) {
            String refusal = "it has reached its limit of " + NodeLimits.CLIENTS + " clients";
            send(owner.hello().toBuilder().setRefusal(refusal).build());
            close(refusal);
        } else if (hello.getLife() == 0) {
            send(owner.hello());
            send(NodeMessage.newBuilder().setView(owner.view()).build());
            if (hello.hasLastHandle()) {
                owner.forEachInbound(earlier -> earlier.closeIfSameClient(hello.getBoot()));
            }
            boot = hello.getBoot();
            session = owner.open(boot, this);
            session.continueAfter(hello.getLastHandle());
            if (hello.getWantsEvents()) {
                owner.events().sendTo(this);
            }
        } else if (owner.faults().cuts(Ids.node(hello.getLife()))) {
            close("");
        } else if (!owner.mismatch(hello).isEmpty()) {
            send(owner.hello().toBuilder().setRefusal(owner.mismatch(hello)).build());
            close(owner.mismatch(hello));
        } else {
            String refusal = owner.refusalOf(hello);
            send(owner.hello().toBuilder()
                    .setRefusal(refusal)
                    .setExcluded(!refusal.isEmpty())
                    .build());
            life = hello.getLife();
            if (!refusal.isEmpty()) {
                close(refusal);
            }
        }
    }

    @Override
    void onMessage(ByteBuffer bytes) {
        if (session == null) {
            if (!owner.receive(life, Frame.unpack(Framing.decode(LinkFrame.parser(), bytes)))) {
                close("");
            }
            return;
        }
        bytesRead += Framing.PREFIX_BYTES + bytes.remaining();
        ClientMessage message = Framing.decode(ClientMessage.parser(), bytes);
        if (message.hasQuery()) {
            owner.ask(
                    message.getQuery(), report -> tell(NodeMessage.newBuilder().setReport(report)));
        } else {
            owner.submit(session, Records.unpack(message.getOperations()));
        }
    }

    @Override
    void onClosed(String reason) {
        if (!reason.isEmpty()) {
            owner.log("closed the connection from " + remoteAddress() + ": " + reason);
        }
        owner.left(this, session);
    }

    @Override
    public void accept(Records results) {
        tell(NodeMessage.newBuilder()
                .setResults(results.pack())
                .setLastHandle(session == null ? 0 : session.lastHandle()));
    }

    @Override
    public void expelled(ProtocolException cause) {
        close(String.valueOf(cause.getMessage()));
    }

    @Override
    public boolean isReading() {
        return isWritable();
    }

    @Override
    void onWritable() {
        owner.wake();
    }

    @Override
    void onFatalError(Error error) {
        owner.fail(error);
    }

    /** A client that connects again may have noticed a break that this node has not. */
    private void closeIfSameClient(long client) {
        if (session != null && boot == client) {
            session.close();
            close("");
        }
    }

    /** Sends the events first, since the checker must hear of what led to an answer before the program does. */
    private void tell(NodeMessage.Builder message) {
        owner.events().write();
        send(message.setBytesRead(bytesRead).build());
    }
}
