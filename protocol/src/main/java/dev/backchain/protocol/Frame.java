package dev.backchain.protocol;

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
        return Framing.PREFIX_BYTES + pack().getSerializedSize();
    }
}
