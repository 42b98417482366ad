package dev.backchain.protocol.message;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/**
 * The messages that move a group of objects, in the order in which a move sends them. docs/moving.md has the protocol.
 *
 * <p>A {@code move} is the old home's number for it. Each message with a {@code request} gets an {@link AccessMessage.Answer}.
 */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared, and nobody changes their arrays.
public sealed interface MoveMessage extends Message {
    static List<MessageType<?>> types() {
        return List.of(
                Request.TYPE,
                Reserve.TYPE,
                Pause.TYPE,
                Contents.TYPE,
                Name.TYPE,
                Commit.TYPE,
                Moved.TYPE,
                End.TYPE,
                Resume.TYPE,
                Place.TYPE);
    }

    private static long first(long[] words) {
        return words.length == 0 ? 0 : words[0];
    }

    /** An answer with a reference says that the object has another home by now, which is to be asked. */
    record Request(int request, long id, int to) implements MoveMessage {
        public static final MessageType<Request> TYPE = new MessageType<>(
                34,
                "MOVE",
                MessageFamily.PROGRAM,
                "Move @ to another node for me.",
                in -> new Request(in.readInt(), in.readLong(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(to);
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

    /** {@code objects} has four words for each: its id, a pin, its slots and its scalar bytes. */
    record Reserve(int request, long move, long[] objects) implements MoveMessage {
        public static final MessageType<Reserve> TYPE = new MessageType<>(
                35,
                "RESERVE",
                MessageFamily.PROGRAM,
                "Make room for @.",
                in -> new Reserve(in.readInt(), in.readLong(), in.readRemainingLongs()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(move).writeAll(objects);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return first(objects);
        }
    }

    /** The answer comes when the references that the holder has handed on so far are registered. */
    record Pause(int request, long[] ids) implements MoveMessage {
        public static final MessageType<Pause> TYPE = new MessageType<>(
                36,
                "PAUSE",
                MessageFamily.PROGRAM,
                "Hold back your operations on @, which is about to move.",
                in -> new Pause(in.readInt(), in.readRemainingLongs()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).writeAll(ids);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return first(ids);
        }
    }

    /** A part of the contents. Only the last part is answered. */
    record Contents(int request, long move, boolean isLast, long[] words) implements MoveMessage {
        public static final MessageType<Contents> TYPE = new MessageType<>(
                37,
                "CONTENTS",
                MessageFamily.PROGRAM,
                "Here is what the moving objects hold.",
                in -> new Contents(in.readInt(), in.readLong(), in.readBoolean(), in.readRemainingLongs()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(move).write(isLast).writeAll(words);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /** Comes just before the {@link Commit}. */
    record Name(long move, long id, long time, String name) implements MoveMessage {
        public static final MessageType<Name> TYPE = new MessageType<>(
                38,
                "MOVE_NAME",
                MessageFamily.PROGRAM,
                "This name goes along with @.",
                in -> new Name(in.readLong(), in.readLong(), in.readLong(), in.readText()));

        @Override
        public void write(FieldWriter out) {
            out.write(move).write(id).write(time).write(name);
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

    record Commit(int request, long move) implements MoveMessage {
        public static final MessageType<Commit> TYPE = new MessageType<>(
                39,
                "COMMIT",
                MessageFamily.PROGRAM,
                "The objects are yours from now on.",
                in -> new Commit(in.readInt(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(move);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Moved(int to, long[] ids) implements MoveMessage {
        public static final MessageType<Moved> TYPE = new MessageType<>(
                40,
                "MOVED",
                MessageFamily.PROGRAM,
                "@ has moved: register at its new home, and release it here.",
                in -> new Moved(in.readInt(), in.readRemainingLongs()));

        @Override
        public void write(FieldWriter out) {
            out.write(to).writeAll(ids);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return first(ids);
        }
    }

    /** If no {@link Commit} has come before it, the move is called off. */
    record End(long move) implements MoveMessage {
        public static final MessageType<End> TYPE = new MessageType<>(
                41, "MOVE_END", MessageFamily.PROGRAM, "The move is over.", in -> new End(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(move);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Resume(long[] ids) implements MoveMessage {
        public static final MessageType<Resume> TYPE = new MessageType<>(
                42,
                "RESUME",
                MessageFamily.PROGRAM,
                "The move of @ is called off: go on using it here.",
                in -> new Resume(in.readRemainingLongs()));

        @Override
        public void write(FieldWriter out) {
            out.writeAll(ids);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return first(ids);
        }
    }

    /** Goes ahead of the reference with this pin, unless the id says all that there is to know. */
    record Place(int pin, int home, boolean isPaused) implements MoveMessage {
        public static final MessageType<Place> TYPE = new MessageType<>(
                        43,
                        "PLACE",
                        MessageFamily.PROGRAM,
                        "The next reference is to an object that has moved, or is about to.",
                        in -> new Place(in.readInt(), in.readInt(), in.readBoolean()))
                .inRuns();

        @Override
        public void write(FieldWriter out) {
            out.write(pin).write(home).write(isPaused);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }
}
