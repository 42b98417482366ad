package dev.backchain.protocol.message;

import static dev.backchain.protocol.message.MessageFamily.REFERENCES;
import static dev.backchain.protocol.message.MessageFamily.UPKEEP;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/** The messages of reference listing and of leases, by which a home knows that other nodes refer to its objects. */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared, and nobody changes their arrays.
public sealed interface ReferenceMessage extends Message {
    static List<MessageType<?>> types() {
        return List.of(
                Register.TYPE,
                Registered.TYPE,
                Adopt.TYPE,
                Unpin.TYPE,
                Release.TYPE,
                BarrierAck.TYPE,
                Renew.TYPE,
                Lapsed.TYPE,
                Restore.TYPE);
    }

    // Listing.

    record Register(long id) implements ReferenceMessage {
        public static final MessageType<Register> TYPE = new MessageType<>(
                        9, "REGISTER", REFERENCES, "I now have a proxy for @.", in -> new Register(in.readLong()))
                .inRuns();

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return id;
        }
    }

    record Registered(long id) implements ReferenceMessage {
        public static final MessageType<Registered> TYPE = new MessageType<>(
                        10,
                        "REGISTERED",
                        REFERENCES,
                        "I have noted your proxy for @.",
                        in -> new Registered(in.readLong()))
                .inRuns();

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return id;
        }
    }

    /** {@link Register} and {@link Unpin} in one, for a reference that the home itself has sent. */
    record Adopt(long id, int pin) implements ReferenceMessage {
        public static final MessageType<Adopt> TYPE = new MessageType<>(
                        11,
                        "ADOPT",
                        REFERENCES,
                        "I now have a proxy for @, so you can unpin it.",
                        in -> new Adopt(in.readLong(), in.readInt()))
                .inRuns();

        @Override
        public void write(FieldWriter out) {
            out.write(id).write(pin);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return id;
        }
    }

    record Unpin(int pin) implements ReferenceMessage {
        public static final MessageType<Unpin> TYPE = new MessageType<>(
                        12,
                        "UNPIN",
                        REFERENCES,
                        "The reference is safe with me, so you can unpin it.",
                        in -> new Unpin(in.readInt()))
                .inRuns();

        @Override
        public void write(FieldWriter out) {
            out.write(pin);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Release(long id) implements ReferenceMessage {
        public static final MessageType<Release> TYPE = new MessageType<>(
                        13, "RELEASE", REFERENCES, "I no longer have a proxy for @.", in -> new Release(in.readLong()))
                .inRuns();

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return id;
        }
    }

    /** The sender has reached the exclusion barrier. {@code view} has a standing for each node that was ever excluded. */
    record BarrierAck(int[] view) implements ReferenceMessage {
        public static final MessageType<BarrierAck> TYPE = new MessageType<>(
                17,
                "WORD",
                REFERENCES,
                "All that I had from the excluded nodes is registered.",
                in -> new BarrierAck(in.readRemainingInts()));

        @Override
        public void write(FieldWriter out) {
            out.writeAll(view);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    // Leases.

    /** One renewal covers all of the sender's proxies for the receiver's objects. */
    record Renew() implements ReferenceMessage {
        public static final MessageType<Renew> TYPE =
                new MessageType<>(27, "RENEW", UPKEEP, "I am still here: renew my lease.", in -> new Renew());

        @Override
        public void write(FieldWriter out) {}

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Lapsed() implements ReferenceMessage {
        public static final MessageType<Lapsed> TYPE = new MessageType<>(
                28, "LAPSED", REFERENCES, "Your lease has run out: register your proxies again.", in -> new Lapsed());

        @Override
        public void write(FieldWriter out) {}

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Restore(long id) implements ReferenceMessage {
        public static final MessageType<Restore> TYPE = new MessageType<>(
                29, "RESTORE", REFERENCES, "I still have a proxy for @.", in -> new Restore(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return id;
        }
    }
}
