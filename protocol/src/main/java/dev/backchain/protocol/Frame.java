package dev.backchain.protocol;

import com.google.protobuf.CodedOutputStream;
import dev.backchain.protocol.wire.LinkFrame;

/** What one node hands to the network for another: a {@link LinkFrame}, not yet encoded. */
public record Frame(long sequence, long acknowledged, Records records) {

    public LinkFrame pack() {
        return LinkFrame.newBuilder()
                .setSequence(sequence)
                .setAcknowledged(acknowledged)
                .setRecords(records.pack())
                .build();
    }

    public static Frame unpack(LinkFrame frame) {
        return new Frame(frame.getSequence(), frame.getAcknowledged(), Records.unpack(frame.getRecords()));
    }

    /** Its size on the wire, length prefix included, so that the simulator counts what a socket would carry. */
    public int wireBytes() {
        int body = records.packedBytes();
        return Framing.PREFIX_BYTES
                + fieldBytes(sequence)
                + fieldBytes(acknowledged)
                + 1
                + CodedOutputStream.computeUInt32SizeNoTag(body)
                + body;
    }

    private static int fieldBytes(long value) {
        return value == 0 ? 0 : 1 + CodedOutputStream.computeUInt64SizeNoTag(value);
    }
}
