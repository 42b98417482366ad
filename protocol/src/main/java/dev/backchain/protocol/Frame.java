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
        int recordBytes = records.packedBytes();
        return Framing.PREFIX_BYTES
                + (sequence == 0 ? 0 : CodedOutputStream.computeUInt64Size(LinkFrame.SEQUENCE_FIELD_NUMBER, sequence))
                + (acknowledged == 0
                        ? 0
                        : CodedOutputStream.computeUInt64Size(LinkFrame.ACKNOWLEDGED_FIELD_NUMBER, acknowledged))
                + Records.fieldBytes(LinkFrame.RECORDS_FIELD_NUMBER, recordBytes);
    }
}
