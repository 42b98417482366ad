package dev.backchain.protocol.message;

import static dev.backchain.protocol.message.MessageFamily.PROGRAM;

import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Shortage;
import java.util.List;

/**
 * The messages of the name service. A version of a name is a {@code time} and the {@code home} of the object that was bound
 * then; the home is 0 for an unbind.
 */
public sealed interface NameMessage extends Message {
    static List<MessageType<?>> types() {
        return List.of(Bind.TYPE, Fetch.TYPE, Survey.TYPE, Surveyed.TYPE, Retire.TYPE);
    }

    /** Goes to the object's home, which replies with an {@link AccessMessage.Answer}. */
    record Bind(int request, long id, String name, long time) implements NameMessage {
        public static final MessageType<Bind> TYPE = new MessageType<>(
                4,
                "BIND",
                PROGRAM,
                "Give @ this name.",
                in -> new Bind(in.readInt(), in.readLong(), in.readText(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(id).write(name).write(time);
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

    /** Goes to the home of the version with this time, which replies with an {@link AccessMessage.Answer}. */
    record Fetch(int request, String name, long time) implements NameMessage {
        public static final MessageType<Fetch> TYPE = new MessageType<>(
                5,
                "FETCH",
                PROGRAM,
                "Send me the object with this name.",
                in -> new Fetch(in.readInt(), in.readText(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(request).write(name).write(time);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Survey(long number, String name) implements NameMessage {
        public static final MessageType<Survey> TYPE = new MessageType<>(
                14,
                "SURVEY",
                PROGRAM,
                "What is the latest that you know of this name?",
                in -> new Survey(in.readLong(), in.readText()));

        @Override
        public void write(FieldWriter out) {
            out.write(number).write(name);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /** {@code shortage} is 0 if the sender has room for the name, and otherwise a value of {@link Shortage#at}. */
    record Surveyed(long number, long time, int home, long shortage) implements NameMessage {
        public static final MessageType<Surveyed> TYPE = new MessageType<>(
                16,
                "SURVEYED",
                PROGRAM,
                "This is what I know of that name.",
                in -> new Surveyed(in.readLong(), in.readLong(), in.readInt(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(number).write(time).write(home).write(shortage);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Retire(String name, long time, int home) implements NameMessage {
        public static final MessageType<Retire> TYPE = new MessageType<>(
                15,
                "RETIRE",
                PROGRAM,
                "This is the latest binding of this name; forget older ones.",
                in -> new Retire(in.readText(), in.readLong(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(name).write(time).write(home);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }
}
