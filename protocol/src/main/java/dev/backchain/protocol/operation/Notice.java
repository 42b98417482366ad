package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;

/** A reply that ends no operation. Its code lies above those of {@link Status}. */
@SuppressWarnings("ArrayRecordComponent") // Notices are never compared, and nobody changes their arrays.
public sealed interface Notice extends Reply {
    /** What the operation with this tag has read, or the next part of that. Its result follows. */
    record Bytes(long tag, byte[] bytes) implements Notice {
        static final int CODE = 64;

        static Bytes read(FieldReader in) {
            return new Bytes(in.readLong(), in.readBytes(in.readInt()));
        }

        @Override
        public void writeTo(Records records) {
            FieldWriter.begin(records, CODE).write(tag).write(bytes.length).writeBytes(bytes);
        }
    }

    /** The lives that are silent to this node now, so that the client can say whom an operation waits for. */
    record Silent(int[] lives) implements Notice {
        static final int CODE = 65;

        static Silent read(FieldReader in) {
            skipTag(in);
            return new Silent(in.readRemainingInts());
        }

        @Override
        public void writeTo(Records records) {
            FieldWriter.begin(records, CODE).write(TaggedOperation.NO_RESULT).writeAll(lives);
        }
    }

    /** Some heap is full. The client is to answer with {@link NodeOperation.DropsSent}, behind all its drops so far. */
    record DropsWanted(long number) implements Notice {
        static final int CODE = 66;

        static DropsWanted read(FieldReader in) {
            skipTag(in);
            return new DropsWanted(in.readLong());
        }

        @Override
        public void writeTo(Records records) {
            FieldWriter.begin(records, CODE).write(TaggedOperation.NO_RESULT).write(number);
        }
    }

    private static void skipTag(FieldReader in) {
        in.readLong();
    }
}
