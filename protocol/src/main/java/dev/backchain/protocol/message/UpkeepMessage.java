package dev.backchain.protocol.message;

import static dev.backchain.protocol.message.MessageFamily.UPKEEP;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/** The messages of a node whose heap is full, and of a link that carries a very long record. */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared, and nobody changes their arrays.
public sealed interface UpkeepMessage extends Message {
    static List<MessageType<?>> types() {
        return List.of(Hurry.TYPE, Hurried.TYPE, Part.TYPE);
    }

    record Hurry(long round) implements UpkeepMessage {
        public static final MessageType<Hurry> TYPE =
                new MessageType<>(18, "HURRY", UPKEEP, "My heap is full: collect now.", in -> new Hurry(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(round);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /**
     * Sent once the collector is quiet.
     *
     * @param work a count that rises with all that the sender does towards freeing
     * @param linkedLives the sender's peers, which may hold garbage too
     */
    record Hurried(long round, long work, int[] linkedLives) implements UpkeepMessage {
        public static final MessageType<Hurried> TYPE = new MessageType<>(
                19,
                "HURRIED",
                UPKEEP,
                "I have collected what I can.",
                in -> new Hurried(in.readLong(), in.readLong(), in.readRemainingInts()));

        @Override
        public void write(FieldWriter out) {
            out.write(round).write(work).writeAll(linkedLives);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /**
     * Some words of a record that is too long for one frame. It is alone in its frame, and the link puts its words behind the
     * last record of the next frame that is not a part. Only reports read it as a message.
     */
    record Part() implements UpkeepMessage {
        public static final MessageType<Part> TYPE = new MessageType<>(
                30, "PART", UPKEEP, "A part of a record that is too long for one frame.", in -> new Part());

        @Override
        public void write(FieldWriter out) {}

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }
}
