package dev.backchain.protocol.message;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/** The messages that make and follow weak references, and that clear them before a verdict. */
public sealed interface WeakMessage extends Message {
    static List<MessageType<?>> types() {
        return List.of(Weak.TYPE, Referent.TYPE, Clear.TYPE, Cleared.TYPE);
    }

    record Weak(int request, long id) implements WeakMessage {
        public static final MessageType<Weak> TYPE = new MessageType<>(
                44,
                "WEAK",
                MessageFamily.PROGRAM,
                "Give me the weak reference to @.",
                in -> new Weak(in.readInt(), in.readLong()));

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

    record Referent(int request, long id) implements WeakMessage {
        public static final MessageType<Referent> TYPE = new MessageType<>(
                45,
                "REFERENT",
                MessageFamily.PROGRAM,
                "Give me what @ refers to, if that still lives.",
                in -> new Referent(in.readInt(), in.readLong()));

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

    record Clear(long pass) implements WeakMessage {
        public static final MessageType<Clear> TYPE = new MessageType<>(
                46,
                "CLEAR_WEAK",
                MessageFamily.REFERENCES,
                "The pass has found garbage: clear the weak references to it.",
                in -> new Clear(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(pass);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Cleared(long pass, boolean wasFrozen) implements WeakMessage {
        public static final MessageType<Cleared> TYPE = new MessageType<>(
                47,
                "WEAK_CLEARED",
                MessageFamily.REFERENCES,
                "I have cleared them.",
                in -> new Cleared(in.readLong(), in.readBoolean()));

        @Override
        public void write(FieldWriter out) {
            out.write(pass).write(wasFrozen);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }
}
