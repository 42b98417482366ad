package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.MessageLite;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A plain socket to a {@link TestNode}, which speaks the protocol by hand and so can get it wrong. */
final class TestPeer implements AutoCloseable {
    static final long SESSION = 77;

    private static final int TIMEOUT_MILLIS = 20_000;

    private final Socket socket;
    private final DataInputStream in;

    TestPeer(TestNode node) throws IOException {
        socket = new Socket(InetAddress.getByName("127.0.0.1"), node.port());
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.setTcpNoDelay(true);
        in = new DataInputStream(socket.getInputStream());
    }

    static byte[] greeting(int version) {
        return ByteBuffer.allocate(40)
                .put("BKCH".getBytes(StandardCharsets.US_ASCII))
                .putInt(version)
                .array();
    }

    static byte[] framed(byte[] body) {
        return ByteBuffer.allocate(4 + body.length)
                .putInt(body.length)
                .put(body)
                .array();
    }

    static Records record(Records records, int kind, Object... words) {
        records.begin(kind);
        for (Object word : words) {
            if (word instanceof String text) {
                records.put(text);
            } else {
                records.put(((Number) word).longValue());
            }
        }
        return records;
    }

    TestPeer prove(String secret) throws IOException, GeneralSecurityException {
        write(greeting(Handshake.VERSION));
        byte[] theirs = in.readNBytes(40);
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(StandardCharsets.UTF_8), "HmacSHA256"));
        write(mac.doFinal(ByteBuffer.allocate(69)
                .put((byte) 'C')
                .putInt(1)
                .put(new byte[32])
                .put(theirs, 8, 32)
                .array()));
        return this;
    }

    TestPeer enter() throws IOException, GeneralSecurityException {
        prove(TestNode.SECRET);
        assertThat(in.readNBytes(32)).hasSize(32);
        return this;
    }

    /** Life 0 is a client. */
    Hello introduce(int life, long boot) throws IOException {
        send(Hello.newBuilder()
                .setLife(life)
                .setBoot(boot)
                .setReferences("listing")
                .build());
        return Hello.parseFrom(readFrame());
    }

    TestPeer as(int life) throws IOException, GeneralSecurityException {
        assertThat(enter().introduce(life, SESSION).getRefusal()).isEmpty();
        return this;
    }

    void write(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    void send(MessageLite message) throws IOException {
        write(framed(message.toByteArray()));
    }

    void sendFrame(long sequence, Records records) throws IOException {
        send(new Frame(sequence, 0, records).pack());
    }

    void submit(Records operations) throws IOException {
        send(ClientMessage.newBuilder().setOperations(operations.pack()).build());
    }

    /** Reads up to the result with this tag. */
    RecordReader result(long tag) throws IOException {
        while (true) {
            RecordReader result = Records.unpack(
                            NodeMessage.parseFrom(readFrame()).getResults())
                    .reader();
            while (result.next()) {
                if (result.word(0) == tag) {
                    return result;
                }
            }
        }
    }

    Report ask(Query.Builder query) throws IOException {
        send(ClientMessage.newBuilder().setQuery(query).build());
        NodeMessage message;
        do {
            message = NodeMessage.parseFrom(readFrame());
        } while (!message.hasReport());
        return message.getReport();
    }

    /** Returns how many more bytes came, and throws if the node keeps the connection open. */
    long awaitHangUp() throws IOException {
        try {
            return in.transferTo(OutputStream.nullOutputStream());
        } catch (SocketException reset) {
            return 0;
        }
    }

    /** Sends its last bytes, and returns when the node has read them or hung up. */
    void finishWith(byte[] bytes) throws IOException {
        try {
            write(bytes);
            socket.shutdownOutput();
        } catch (SocketException hungUpAlready) {
            return;
        }
        awaitHangUp();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private byte[] readFrame() throws IOException {
        return in.readNBytes(in.readInt());
    }
}
