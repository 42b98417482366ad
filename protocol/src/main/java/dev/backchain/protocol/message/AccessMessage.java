package dev.backchain.protocol.message;

import static dev.backchain.protocol.message.MessageFamily.PROGRAM;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Status;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The messages that pass references on, and that read and write objects at their homes.
 *
 * <p>A {@code request} is a number that the {@link Answer} repeats. A {@code pin} is the token that the reference protocol
 * sends with each reference; it is 0 where no reference travels.
 */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared, and nobody changes their arrays.
public sealed interface AccessMessage extends Message {
    static List<MessageType<?>> types() {
        return List.of(
                Transfer.TYPE,
                Load.TYPE,
                Store.TYPE,
                Compare.TYPE,
                Add.TYPE,
                ReadBytes.TYPE,
                WriteBytes.TYPE,
                Size.TYPE,
                AwaitChange.TYPE,
                StopWaiting.TYPE,
                Answer.TYPE,
                Invalidate.TYPE,
                Invalidated.TYPE);
    }

    /**
     * References that a client sends to itself on another node, which gives it the results.
     *
     * @param firstTag the tag of the first send; the others count up from there
     */
    record Transfer(long session, long firstTag, long[] ids, int[] pins) implements AccessMessage {
        public static final MessageType<Transfer> TYPE =
                new MessageType<>(1, "TRANSFER", PROGRAM, "Here is a reference to @.", Transfer::read);

        private static Transfer read(FieldReader in) {
            int firstPin = in.readInt();
            long firstId = in.readLong();
            long session = in.readLong();
            long firstTag = in.readLong();
            int count = 1 + (in.remaining() + 1) / 2;
            long[] ids = new long[count];
            int[] pins = new int[count];
            pins[0] = firstPin;
            ids[0] = firstId;
            for (int i = 1; i < count; i++) {
                pins[i] = in.readInt();
                ids[i] = in.readLong();
            }
            return new Transfer(session, firstTag, ids, pins);
        }

        @Override
        public void write(FieldWriter out) {
            out.write(pins[0]).write(ids[0]).write(session).write(firstTag);
            for (int i = 1; i < ids.length; i++) {
                out.write(pins[i]).write(ids[i]);
            }
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return ids[0];
        }

        @Override
        public int count() {
            return ids.length;
        }

        @Override
        public List<Transfer> split() {
            return IntStream.range(0, ids.length)
                    .mapToObj(i -> new Transfer(session, firstTag + i, new long[] {ids[i]}, new int[] {pins[i]}))
                    .toList();
        }
    }

    record Load(int request, long id, Cell cell) implements AccessMessage {
        public static final MessageType<Load> TYPE = new MessageType<>(
                2, "LOAD", PROGRAM, "Read from @ for me.", in -> new Load(in.readInt(), in.readLong(), in.readCell()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(cell);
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

    /** For a slot, {@code value} is the id of the new target, or 0 for null. */
    record Store(int request, long id, Cell cell, long value, int pin) implements AccessMessage {
        public static final MessageType<Store> TYPE = new MessageType<>(
                3,
                "STORE",
                PROGRAM,
                "Write to @ for me.",
                in -> new Store(in.readInt(), in.readLong(), in.readCell(), in.readLong(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(cell).write(value).write(pin);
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

    /** A {@link Store} on a condition. Ids are never used twice, so an {@code expected} id needs no pin. */
    record Compare(int request, long id, Cell cell, long value, int pin, long expected) implements AccessMessage {
        public static final MessageType<Compare> TYPE = new MessageType<>(
                20,
                "COMPARE",
                PROGRAM,
                "Write to @ for me, if it still holds what I expect.",
                in -> new Compare(
                        in.readInt(), in.readLong(), in.readCell(), in.readLong(), in.readInt(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(cell).write(value).write(pin).write(expected);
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

    record Add(int request, long id, Cell cell, long delta) implements AccessMessage {
        public static final MessageType<Add> TYPE = new MessageType<>(
                21,
                "ADD",
                PROGRAM,
                "Add to a word of @ for me.",
                in -> new Add(in.readInt(), in.readLong(), in.readCell(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(cell).write(delta);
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

    record ReadBytes(int request, long id, int offset, int length) implements AccessMessage {
        public static final MessageType<ReadBytes> TYPE = new MessageType<>(
                22,
                "READ_BYTES",
                PROGRAM,
                "Read bytes from @ for me.",
                in -> new ReadBytes(in.readInt(), in.readLong(), in.readInt(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(offset).write(length);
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

    record WriteBytes(int request, long id, int offset, byte[] bytes) implements AccessMessage {
        public static final MessageType<WriteBytes> TYPE = new MessageType<>(
                23,
                "WRITE_BYTES",
                PROGRAM,
                "Write bytes to @ for me.",
                in -> new WriteBytes(in.readInt(), in.readLong(), in.readInt(), in.readBytes(in.readInt())));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(offset).write(bytes.length).writeBytes(bytes);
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

    record Size(int request, long id) implements AccessMessage {
        public static final MessageType<Size> TYPE = new MessageType<>(
                31, "SIZE", PROGRAM, "How many slots and bytes has @?", in -> new Size(in.readInt(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id);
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

    /** Is answered once the word does not hold {@code from}, or with {@link Status#FREED} when the object goes. */
    record AwaitChange(int request, long id, Cell cell, long from) implements AccessMessage {
        public static final MessageType<AwaitChange> TYPE = new MessageType<>(
                32,
                "AWAIT_CHANGE",
                PROGRAM,
                "Tell me when this word of @ changes.",
                in -> new AwaitChange(in.readInt(), in.readLong(), in.readCell().requireWord(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(cell).write(from);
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

    /** Has an {@link AwaitChange} answered now, unless it has been already. */
    record StopWaiting(int request) implements AccessMessage {
        public static final MessageType<StopWaiting> TYPE = new MessageType<>(
                33,
                "STOP_WAITING",
                PROGRAM,
                "I no longer wait for that word to change.",
                in -> new StopWaiting(in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(request);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /**
     * The end of a request.
     *
     * @param value a scalar, the id that goes with the pin, the number of bytes, or a detail of the failure
     * @param mayReplicate whether the asker may keep the value, until it is sent an {@link Invalidate}
     */
    record Answer(int request, Status status, long value, int pin, boolean mayReplicate, byte[] bytes)
            implements AccessMessage {
        public static final MessageType<Answer> TYPE =
                new MessageType<>(6, "ANSWER", PROGRAM, "Here is the result.", Answer::read);
        private static final byte[] NO_BYTES = {};

        public Answer(int request, Status status, long value, int pin, boolean mayReplicate) {
            this(request, status, value, pin, mayReplicate, NO_BYTES);
        }

        public Answer(int request, byte[] bytes) {
            this(request, Status.OK, bytes.length, 0, false, bytes);
        }

        private static Answer read(FieldReader in) {
            int request = in.readInt();
            Status status = Status.of(in.readInt());
            long value = in.readLong();
            int pin = in.readInt();
            boolean mayReplicate = in.readBoolean();
            byte[] bytes = in.remaining() == 0 ? NO_BYTES : in.readBytes((int) value & Integer.MAX_VALUE);
            return new Answer(request, status, value, pin, mayReplicate, bytes);
        }

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(status.code()).write(value).write(pin).write(mayReplicate);
            if (bytes.length > 0) {
                out.writeBytes(bytes);
            }
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Invalidate(long id) implements AccessMessage {
        public static final MessageType<Invalidate> TYPE = new MessageType<>(
                7, "INVALIDATE", PROGRAM, "Your copy of @ is out of date.", in -> new Invalidate(in.readLong()));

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

    record Invalidated(long id) implements AccessMessage {
        public static final MessageType<Invalidated> TYPE = new MessageType<>(
                8, "INVALIDATED", PROGRAM, "I have dropped my copy of @.", in -> new Invalidated(in.readLong()));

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
