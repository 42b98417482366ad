package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.util.Optional;

/** Gives orders to the supervisor of a running cluster. */
public final class SupervisorClient {
    /** An order is sent only after the hello, so that a supervisor which was stopped does not carry it out later. */
    private static final int HELLO_TIMEOUT_MILLIS = 5_000;

    /** Longer than a node may take to start. */
    private static final int OUTCOME_TIMEOUT_MILLIS = 180_000;

    private final Connector connector;
    private final int port;
    private final long pid;

    /** Whether the last call got no answer. A command looks several times, and should wait in vain only once. */
    private volatile boolean silent;

    public SupervisorClient(Connector connector, int port, long pid) {
        this.connector = connector;
        this.port = port;
        this.pid = pid;
    }

    public long pid() {
        return pid;
    }

    /** What it knows of its nodes; empty if it does not answer. */
    public Optional<Outcome> look() {
        return silent ? Optional.empty() : call(Order.Kind.LOOK, 0).map(SupervisorClient::checked);
    }

    /** Waits until the order is carried out. Throws {@link EnvironmentFailure} if it is not. */
    public Outcome give(Order.Kind kind, int life) {
        return checked(call(kind, life).orElseThrow(() -> new EnvironmentFailure(describeSilence(pid))));
    }

    private static Outcome checked(Outcome outcome) {
        if (!outcome.getFailure().isEmpty()) {
            throw new EnvironmentFailure(outcome.getFailure());
        }
        return outcome;
    }

    /** Says what a user can do about a supervisor that does not answer. */
    public static String describeSilence(long pid) {
        return "the supervisor, process " + pid + ", does not answer; if it is stopped, 'kill -CONT " + pid
                + "' lets it go on, and 'kill -KILL " + pid + "' ends it and its nodes";
    }

    private Optional<Outcome> call(Order.Kind kind, int life) {
        Optional<Outcome> outcome =
                exchange(Order.newBuilder().setKind(kind).setLife(life).build());
        silent = outcome.isEmpty();
        return outcome;
    }

    /** Each order has a connection of its own. The result is empty if the supervisor does not answer in time. */
    private Optional<Outcome> exchange(Order order) {
        try (ClientSocket socket =
                connector.open(SupervisorServer.NODE, SupervisorServer.HOST, port, HELLO_TIMEOUT_MILLIS)) {
            socket.send(Framing.encode(Hello.getDefaultInstance()));
            socket.read(HELLO_TIMEOUT_MILLIS);
            socket.send(Framing.encode(order));
            return Optional.of(Framing.decode(Outcome.parser(), socket.read(OUTCOME_TIMEOUT_MILLIS)));
        } catch (SocketTimeoutException e) {
            return Optional.empty();
        } catch (ConnectException e) {
            return unreachable("nothing answers on port " + port);
        } catch (IOException | ProtocolException e) {
            String reason = Connector.whyClosed(e);
            return unreachable(reason.isEmpty() ? "it closed the connection" : reason);
        }
    }

    private static Optional<Outcome> unreachable(String reason) {
        return Optional.of(Outcome.newBuilder()
                .setFailure("cannot reach the supervisor: " + reason)
                .build());
    }
}
