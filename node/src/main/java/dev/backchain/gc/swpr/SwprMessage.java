package dev.backchain.gc.swpr;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import java.util.List;

/** The messages of this collector. All but RETURN go from a proxy to its object, whose id is their first word. */
final class SwprMessage {
    enum Kind implements MessageKind {
        PHANTOMIZE("My proxy for @ has lost its strong support: do not count on it."),
        CLAIM("My proxy for @ now belongs to this collection."),
        RECOVER("My proxy for @ has no support. Has anything that it reaches?"),
        BUILD("My proxy for @ is supported again, and has this weight."),
        DELETE("My proxy for @ is garbage, like all that is left of this collection."),
        RETURN("Your wave is done with @, and with all that it reached from there.");

        static final List<Kind> ALL = List.of(values());

        private final String saying;

        Kind(String saying) {
            this.saying = saying;
        }

        @Override
        public String saying() {
            return saying;
        }
    }

    private SwprMessage() {}

    /** {@code detail} is the weight in a BUILD, 0 in a DELETE, and otherwise the ticket that the RETURN repeats. */
    record Forward(Kind kind, long objectId, Wave wave, long detail) {
        static Forward read(Kind kind, RecordReader record) {
            return new Forward(kind, record.word(0), Wave.read(record, 1), record.word(4));
        }

        void sendTo(CollectorContext context, int life) {
            context.send(life, kind, objectId, wave.time(), wave.order(), wave.round(), detail);
        }
    }

    /** {@code isDisturbed} says that some block has left the wave before it was done. */
    record Return(long objectId, long ticket, boolean isDisturbed) {
        static Return read(RecordReader record) {
            return new Return(record.word(0), record.word(1), record.word(2) != 0);
        }

        void sendTo(CollectorContext context, int life) {
            context.send(life, Kind.RETURN, objectId, ticket, isDisturbed ? 1 : 0);
        }
    }
}
