package dev.backchain.dsm.session;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.Reply;
import dev.backchain.protocol.operation.ResultRun;
import java.util.ArrayDeque;
import java.util.function.Consumer;

/** The results and notices that one client is owed, gathered into few messages of bounded size. */
final class ReplyBuffer {
    /** A message ends with the record that takes it past this size. */
    private static final int MESSAGE_WORDS = 1 << 17;

    private static final long NO_RUN = -1;

    private final ArrayDeque<Records> fullMessages = new ArrayDeque<>(0);
    private Records open = new Records();

    /** The tag whose success may join the last record. */
    private long nextTagOfRun = NO_RUN;

    void add(long tag, Status status, long value, int handle) {
        boolean mayShareRecord = status == Status.OK && value != 0;
        if (!mayShareRecord || tag != nextTagOfRun || !ResultRun.appendSuccess(open, value, handle)) {
            add(ResultRun.of(status, tag, value, handle));
        }
        nextTagOfRun = mayShareRecord ? tag + 1 : NO_RUN;
    }

    void add(Reply reply) {
        if (open.length() >= MESSAGE_WORDS) {
            fullMessages.add(open);
            open = new Records();
        }
        reply.writeTo(open);
    }

    boolean hasFullMessages() {
        return !fullMessages.isEmpty();
    }

    void flush(Consumer<Records> client) {
        for (Records full; (full = fullMessages.poll()) != null; ) {
            client.accept(full);
        }
        if (!open.isEmpty()) {
            Records last = open;
            open = new Records(Math.max(4, last.length()));
            client.accept(last);
        }
    }
}
