package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import io.netty.channel.EventLoopGroup;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One order to a {@link SupervisorServer}, on a connection of its own. */
final class SupervisorCall extends Connection {
    /** The order is sent only after the greeting, so a supervisor that was stopped does not carry it out later. */
    private static final int GREETING_SECONDS = 5;
    /** Longer than a node may take to start. */
    private static final int TIMEOUT_SECONDS = 180;

    private final Order order;
    private final CompletableFuture<Boolean> answered = new CompletableFuture<>();
    private final CompletableFuture<Optional<Outcome>> outcome = new CompletableFuture<>();

    private SupervisorCall(Order order) {
        this.order = order;
    }

    /** Waits until the order is carried out or has failed. Empty if the supervisor does not answer in time. */
    @SuppressWarnings("FutureReturnValueIgnored") // addListener returns its own future
    static Optional<Outcome> give(Connector connector, int port, Order.Kind kind, int life) {
        SupervisorCall call = new SupervisorCall(
                Order.newBuilder().setKind(kind).setLife(life).build());
        EventLoopGroup loops = EventLoops.start(1);
        try {
            connector
                    .call(loops.next(), SupervisorServer.NODE, SupervisorServer.HOST, port, call)
                    .addListener(done -> {
                        if (!done.isSuccess()) {
                            call.ended("nothing answers on port " + port);
                        }
                    });
            return call.answered
                            .completeOnTimeout(false, GREETING_SECONDS, TimeUnit.SECONDS)
                            .join()
                    ? call.outcome
                            .completeOnTimeout(Optional.empty(), TIMEOUT_SECONDS, TimeUnit.SECONDS)
                            .join()
                    : Optional.empty();
        } finally {
            loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        }
    }

    @Override
    void proved() {
        send(Hello.getDefaultInstance());
    }

    @Override
    void greeted(Hello hello) {
        if (answered.complete(true)) {
            send(order);
        }
    }

    @Override
    void received(byte[] message) {
        outcome.complete(Optional.of(Framing.decode(Outcome.parser(), message)));
    }

    @Override
    void ended(String trouble) {
        outcome.complete(Optional.of(unreachable(trouble.isEmpty() ? "it closed the connection" : trouble)));
        answered.complete(true);
    }

    private static Outcome unreachable(String why) {
        return Outcome.newBuilder()
                .setFailure("cannot reach the supervisor: " + why)
                .build();
    }
}
