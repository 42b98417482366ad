package dev.backchain.runtime.sim;

import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.LinkFrame;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.Report;
import java.nio.ByteBuffer;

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
        return on ? Frame.unpack(roundTrip(frame.pack(), LinkFrame.parser())) : frame;
    }

    Records carryOperations(Records operations) {
        if (!on) {
            return operations;
        }
        ClientMessage sent =
                ClientMessage.newBuilder().setOperations(operations.pack()).build();
        return Records.unpack(roundTrip(sent, ClientMessage.parser()).getOperations());
    }

    Records carryResults(Records results) {
        if (!on) {
            return results;
        }
        NodeMessage sent = NodeMessage.newBuilder().setResults(results.pack()).build();
        return Records.unpack(roundTrip(sent, NodeMessage.parser()).getResults());
    }

    Report carry(Report report) {
        if (!on) {
            return report;
        }
        NodeMessage sent = NodeMessage.newBuilder().setReport(report).build();
        return roundTrip(sent, NodeMessage.parser()).getReport();
    }

    private static <T extends MessageLite> T roundTrip(T message, Parser<T> parser) {
        byte[] bytes = message.toByteArray();
        Framing.checkLength(bytes.length);
        return Framing.decode(parser, ByteBuffer.wrap(bytes));
    }
}
