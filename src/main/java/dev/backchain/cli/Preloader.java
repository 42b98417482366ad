package dev.backchain.cli;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.runtime.socket.EventLoops;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Speeds up the start: loads Netty, protobuf and the cryptography on another core, while the main thread reads the
 * command line and the input.
 */
final class Preloader {
    private static final List<String> COMMANDS = List.of("run", "replay", "load");

    private static volatile CompletableFuture<?> loaded = CompletableFuture.completedFuture(null);

    private Preloader() {}

    /** Call only in a JVM that runs one command and nothing else, because this sets system properties. */
    static void begin(String... args) {
        // Netty's flight-recorder events and leak detection cost more to set up than a short run takes.
        System.getProperties().putIfAbsent("io.netty.jfr.enabled", "false");
        System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
        if (args.length > 1
                && COMMANDS.contains(args[0])
                && !Arrays.asList(args).contains("sim")) {
            loaded = CompletableFuture.runAsync(Preloader::load, task -> new Thread(task).start());
        }
    }

    /** Call before using Netty: two threads that initialise its classes in different orders could deadlock. */
    static void await() {
        loaded.exceptionally(failure -> null).join();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the loop was never started
    private static void load() {
        EventLoops.start(1).shutdownGracefully(0, 0, TimeUnit.SECONDS);
        Unpooled.copiedBuffer(Framing.encode(Hello.newBuilder().setLife(1).build()))
                .release();
        Secret.generate().sign(new byte[0]);
    }
}
