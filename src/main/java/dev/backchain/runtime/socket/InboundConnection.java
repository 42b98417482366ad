package dev.backchain.runtime.socket;

import dev.backchain.dsm.session.Session;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Envelopes;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.NodeMessage;
import org.jspecify.annotations.Nullable;

/** A connection that somebody has made to a node: another node with its frames, or a client with its operations. */
final class InboundConnection extends Connection implements Session.Client {
    private final SocketNode host;
    private int life;
    private long boot;
    private @Nullable Session session;

    InboundConnection(SocketNode host) {
        this.host = host;
    }

    /** The node that it comes from; 0 for a client. */
    int node() {
        return Ids.node(life);
    }

    boolean isClient() {
        return session != null;
    }

    /** A client is told. An excluded node is hung up on, so that it calls again and hears why. */
    void viewChanged(Membership membership) {
        if (isClient()) {
            tell(NodeMessage.newBuilder().setView(host.view()).build());
        } else if (life != 0 && membership.isExcluded(life)) {
            close("");
        }
    }

    @Override
    boolean waitsForReader() {
        return true;
    }

    @Override
    void proved() {}

    @Override
    void greeted(Hello hello) {
        if (hello.getLife() == 0 && host.clients() >= NodeLimits.CLIENTS) {
            String refusal = "it has reached its limit of " + NodeLimits.CLIENTS + " clients";
            send(host.hello().toBuilder().setRefusal(refusal).build());
            close(refusal);
        } else if (hello.getLife() == 0) {
            send(host.hello());
            send(NodeMessage.newBuilder().setView(host.view()).build());
            if (hello.hasLastHandle()) {
                host.forEachVisitor(earlier -> earlier.giveWayTo(hello.getBoot()));
            }
            boot = hello.getBoot();
            session = host.open(boot, this);
            session.continueAfter(hello.getLastHandle());
            if (hello.getWantsEvents()) {
                host.events().sendTo(this);
            }
        } else if (host.gate().cuts(Ids.node(hello.getLife()))) {
            close("");
        } else if (!host.mismatch(hello).isEmpty()) {
            send(host.hello().toBuilder().setRefusal(host.mismatch(hello)).build());
            close(host.mismatch(hello));
        } else {
            String objection = host.objectionTo(hello);
            send(host.hello().toBuilder()
                    .setRefusal(objection)
                    .setExcluded(!objection.isEmpty())
                    .build());
            life = hello.getLife();
            if (!objection.isEmpty()) {
                close(objection);
            }
        }
    }

    @Override
    void received(byte[] bytes) {
        if (session == null) {
            if (!host.receive(life, Envelopes.frame(bytes))) {
                close("");
            }
            return;
        }
        Envelopes.Opened operations = Envelopes.operations(bytes);
        if (operations != null) {
            host.submit(session, operations.records());
            return;
        }
        ClientMessage message = Framing.decode(ClientMessage.parser(), bytes);
        if (message.hasQuery()) {
            host.ask(
                    message.getQuery(),
                    report -> tell(NodeMessage.newBuilder().setReport(report).build()));
        } else {
            host.submit(session, Records.unpack(message.getOperations()));
        }
    }

    @Override
    void ended(String trouble) {
        if (!trouble.isEmpty()) {
            host.log("closed the connection from " + otherAddress() + ": " + trouble);
        }
        host.left(this, session);
    }

    @Override
    public void accept(Records results) {
        tell(Envelopes.ofResults(results, session == null ? 0 : session.lastHandle()));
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
    void writable() {
        host.wake();
    }

    @Override
    void failed(Error error) {
        host.fail(error);
    }

    /** Only one end may have noticed that a connection broke. */
    private void giveWayTo(long client) {
        if (session != null && boot == client) {
            session.close();
            close("");
        }
    }

    private void tell(NodeMessage message) {
        tell(Framing.encode(message));
    }

    /** The checker must have heard of what led to an answer before the program does. */
    private void tell(byte[] message) {
        host.events().write();
        write(message);
        flush();
    }
}
