package dev.backchain.runtime.socket;

import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.util.Optional;

/** Gives orders to the supervisor of a running cluster. */
public final class SupervisorClient {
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
        Optional<Outcome> outcome = SupervisorCall.give(connector, port, kind, life);
        silent = outcome.isEmpty();
        return outcome;
    }
}
