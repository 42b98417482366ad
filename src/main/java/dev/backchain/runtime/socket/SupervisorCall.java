package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.runtime.host.EnvironmentFailure;
import io.netty.channel.EventLoopGroup;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One order to a {@link SupervisorDesk}, on a connection of its own. */
public final class SupervisorCall extends Conversation {
    /** Longer than a node may take to start. */
    private static final int TIMEOUT_SECONDS = 180;

    private final Order order;
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();

    private SupervisorCall(Order order) {
        this.order = order;
    }

    /** Waits until the order is carried out. Throws {@link EnvironmentFailure} if it is not. */
    @SuppressWarnings("FutureReturnValueIgnored") // addListener returns its own future
    public static Outcome give(Connector connector, int port, Order.Kind kind, int life) {
        SupervisorCall call = new SupervisorCall(
                Order.newBuilder().setKind(kind).setLife(life).build());
        EventLoopGroup loops = SocketBackend.eventLoops(1);
        try {
            connector
                    .call(loops.next(), SupervisorDesk.NODE, SupervisorDesk.HOST, port, call)
                    .addListener(done -> {
                        if (!done.isSuccess()) {
                            call.ended("nothing answers on port " + port);
                        }
                    });
            Outcome outcome = call.outcome
                    .completeOnTimeout(unreachable("it does not answer"), TIMEOUT_SECONDS, TimeUnit.SECONDS)
                    .join();
            if (!outcome.getFailure().isEmpty()) {
                throw new EnvironmentFailure(outcome.getFailure());
            }
            return outcome;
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
        send(order);
    }

    @Override
    void received(byte[] message) {
        outcome.complete(Framing.decode(Outcome.parser(), message));
    }

    @Override
    void ended(String trouble) {
        outcome.complete(unreachable(trouble.isEmpty() ? "it closed the connection" : trouble));
    }

    private static Outcome unreachable(String why) {
        return Outcome.newBuilder()
                .setFailure("cannot reach the supervisor: " + why)
                .build();
    }
}
