package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A client's socket with its reader and its writer. The test plays the node, on a bare socket. */
class ClientSocketTest {
    private static final ConditionFactory SOON = await().pollInterval(Duration.ofMillis(1));

    private final Socket node;
    private final ClientSocket socket;
    private final Outbox outbox = new Outbox();
    private final AtomicLong clock = new AtomicLong();
    private final BlockingQueue<Throwable> failures = new LinkedBlockingQueue<>();
    private final ClientWriter writer;
    private final List<Received> received = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Thread> closedBy = new CompletableFuture<>();

    private record Received(int value, Thread thread) {}

    ClientSocketTest() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Socket tcp = new Socket(server.getInetAddress(), server.getLocalPort());
            socket = new ClientSocket(tcp, tcp);
            node = server.accept();
            node.setTcpNoDelay(true);
        }
        writer = new ClientWriter(socket, outbox, clock::get, failures::add);
    }

    @AfterEach
    void close() throws IOException {
        writer.stop();
        socket.close();
        node.close();
    }

    @Test
    void aReadThatTimesOutLosesNothing() throws IOException {
        byte[] framed = {0, 0, 0, 2, 7, 8};
        for (int i = 0; i < framed.length; i++) {
            assertThatThrownBy(() -> socket.read(1)).isInstanceOf(SocketTimeoutException.class);
            node.getOutputStream().write(framed[i]);
        }
        assertThat(socket.read(0).array()).containsExactly(7, 8);
    }

    @Test
    void aCallerTakesOverTheReadingAndTheReaderTakesItBack() throws Exception {
        ClientReader reader = startReader();
        int sent = 0;
        // Until the reader's own thread has seen the caller's wish, it reads the answers itself.
        while (received.isEmpty() || !received.get(sent - 1).thread.equals(Thread.currentThread())) {
            sendFromNode(sent++);
            int wanted = sent;
            while (received.size() < wanted) {
                reader.readUntil(() -> received.size() == wanted);
            }
        }
        int last = sent;
        sendFromNode(last);
        SOON.until(() -> received.size() > last);
        assertThat(received.get(last).thread).isNotEqualTo(Thread.currentThread());
        assertThat(received)
                .extracting(Received::value)
                .isEqualTo(IntStream.rangeClosed(0, last).boxed().toList());
    }

    @Test
    void theEndOfTheConnectionIsToldOnceOnTheReadersOwnThread() throws Exception {
        ClientReader reader = startReader();
        sendFromNode(1);
        node.close();
        reader.readUntil(() -> false);
        assertThat(closedBy.get()).isNotEqualTo(Thread.currentThread());
        assertThat(received).extracting(Received::value).containsExactly(1);
        assertThat(failures).singleElement().isInstanceOf(EOFException.class);
    }

    @Test
    void aCallerWritesOnlyAsMuchAsTheNodeHasRoomFor() throws IOException {
        int messages = 0;
        for (; outbox.isEmpty(); messages++) {
            outbox.add(operations(100));
            writer.writeNow();
        }
        DataInputStream in = new DataInputStream(node.getInputStream());
        long bytesRead = 0;
        for (int i = 1; i < messages; i++) {
            bytesRead += Integer.BYTES + in.readNBytes(in.readInt()).length;
        }
        assertThat(bytesRead).isBetween(socket.nonBlockingBytes() - 1000L, socket.nonBlockingBytes() + 100L);

        writer.acknowledge(bytesRead);
        writer.writeNow();
        assertThat(outbox.isEmpty()).isTrue();
        assertThat(ClientMessage.parseFrom(in.readNBytes(in.readInt())).getOperations())
                .isEqualTo(operations(100).pack());
    }

    @Test
    void aNodeThatReadsNothingOfALargeBacklogForTwoSecondsHasStalled() {
        writer.start();
        Records megabyte = operations(1 << 17);
        for (int i = 0; i < 100; i++) {
            outbox.add(megabyte);
        }
        writer.writeNow();
        assertThat(writer.isStalled()).isFalse();
        SOON.until(() -> clock.addAndGet(3_000_000_000L) > 0 && writer.isStalled());
        assertThat(failures).isEmpty();
    }

    private static Records operations(int words) {
        return new Records().begin(1).putAll(new Random(1).ints(words).toArray(), 0, words);
    }

    private void sendFromNode(int value) throws IOException {
        node.getOutputStream()
                .write(ByteBuffer.allocate(8).putInt(4).putInt(value).array());
    }

    private ClientReader startReader() {
        ClientReader.Handler handler = new ClientReader.Handler() {
            @Override
            public void onMessage(ByteBuffer message) {
                received.add(new Received(message.getInt(), Thread.currentThread()));
            }

            @Override
            public void onTick() {}

            @Override
            public void onFailure(Throwable cause) {
                failures.add(cause);
            }

            @Override
            public void onClosed() {
                closedBy.complete(Thread.currentThread());
            }
        };
        CompletableFuture<ClientReader> reader = new CompletableFuture<>();
        new Thread(() -> {
                    reader.complete(new ClientReader(socket, handler));
                    reader.join().run();
                })
                .start();
        return reader.join();
    }
}
