package dev.backchain.runtime.client;

import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.NoticeKind;
import org.jspecify.annotations.Nullable;

/** Reads the results and notices that a node sends, and passes each to the part of the client that it is for. */
final class ResultReader {
    private final BatchDispatcher dispatcher;
    private final FreeWatches watches;
    private final SilentPeers silentPeers;
    private final DropSender drops;
    private final @Nullable CallReporter reporter;

    ResultReader(
            BatchDispatcher dispatcher,
            FreeWatches watches,
            SilentPeers silentPeers,
            DropSender drops,
            @Nullable CallReporter reporter) {
        this.dispatcher = dispatcher;
        this.watches = watches;
        this.silentPeers = silentPeers;
        this.drops = drops;
        this.reporter = reporter;
    }

    /** Call under the client's lock. */
    void read(int life, Records results) {
        for (RecordReader record = results.reader(); record.next(); ) {
            if (record.kind() == NoticeKind.NOTICE_SILENT_VALUE) {
                silentPeers.note(life, record);
            } else if (record.kind() == NoticeKind.NOTICE_CLOSES_WANTED_VALUE) {
                drops.confirmSent(life, record.word(1));
            } else {
                readResult(life, record);
            }
        }
    }

    private void readResult(int life, RecordReader result) {
        long tag = result.word(0);
        long ticket = tag >>> Batch.INDEX_BITS;
        Batch batch = dispatcher.find(ticket);
        if (result.count() == 1) {
            if (batch == null) {
                watches.answered(ticket);
            } else {
                dispatcher.finish(batch, Batch.indexOf(tag), result.kind(), 0, 0);
            }
        } else if (result.kind() != NoticeKind.NOTICE_BYTES_VALUE) {
            readRun(life, Batch.indexOf(tag), batch, result);
        } else if (batch != null) {
            batch.bytes = result.bytes(2, result.number(1));
        }
    }

    /** Reads a value and a handle for each operation from {@code first} on. The batch is null if it has timed out. */
    private void readRun(int life, int first, @Nullable Batch batch, RecordReader run) {
        if (reporter != null) {
            reporter.granted(life, run, batch);
        }
        if (batch != null && !batch.abandoned && batch.finishRun(first, run)) {
            dispatcher.finished(batch, first, first + run.count() / 2);
            return;
        }
        for (int at = 1, index = first; at < run.count(); at += 2, index++) {
            int handle = run.number(at + 1);
            boolean wanted = batch != null && !batch.abandoned;
            boolean isNew =
                    batch != null && dispatcher.finish(batch, index, run.kind(), run.word(at), wanted ? handle : 0);
            if (handle != 0 && !(wanted && isNew)) {
                // The operation was given up but has taken effect, so nobody else knows of this handle.
                dispatcher.drop(life, new int[] {handle}, 1);
            }
        }
    }
}
