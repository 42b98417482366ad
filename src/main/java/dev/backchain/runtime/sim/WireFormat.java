package dev.backchain.runtime.sim;

import dev.backchain.protocol.Envelopes;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Splitter;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.Report;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * Puts messages through what they meet on a socket: the encoder, the receiver's limit on their size, and the decoder.
 * Until it is switched on they pass as they are, which is faster.
 */
final class WireFormat {
    private boolean on;

    void switchOn() {
        on = true;
    }

    Frame carry(Frame frame) {
        return on ? Envelopes.frame(split(Envelopes.ofFrame(frame))) : frame;
    }

    Records carryOperations(Records operations) {
        return on ? decodeOperations(split(Envelopes.ofOperations(operations))) : operations;
    }

    Records carryResults(Records results) {
        return on
                ? Objects.requireNonNull(Envelopes.results(split(Envelopes.ofResults(results, 0))))
                        .records()
                : results;
    }

    Report carry(Report report) {
        return on
                ? Framing.decode(
                                NodeMessage.parser(),
                                split(Framing.encode(NodeMessage.newBuilder()
                                        .setReport(report)
                                        .build())))
                        .getReport()
                : report;
    }

    private static Records decodeOperations(byte[] message) {
        Envelopes.Opened plain = Envelopes.operations(message);
        return plain != null
                ? plain.records()
                : Records.unpack(Framing.decode(ClientMessage.parser(), message).getOperations());
    }

    private static byte[] split(byte[] prefixed) {
        return Objects.requireNonNull(new Splitter(Framing.MAX_FRAME_BYTES).next(ByteBuffer.wrap(prefixed)));
    }
}
