package dev.backchain.runtime.client;

import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Whereabouts;
import dev.backchain.protocol.operation.Notice;
import dev.backchain.protocol.operation.Reply;
import dev.backchain.protocol.operation.ResultRun;

/** Reads the results and notices that a node sends, and passes each to the part of the client that it is for. */
final class ResultReader {
    private final BatchDispatcher dispatcher;
    private final FreeWatches watches;
    private final SilentPeers silentPeers;
    private final DropSender drops;

    ResultReader(BatchDispatcher dispatcher, FreeWatches watches, SilentPeers silentPeers, DropSender drops) {
        this.dispatcher = dispatcher;
        this.watches = watches;
        this.silentPeers = silentPeers;
        this.drops = drops;
    }

    /** Call under the client's lock. */
    void read(int life, Records results) {
        for (RecordReader record = results.reader(); record.next(); ) {
            Reply reply = Reply.read(record);
            if (reply instanceof ResultRun run) {
                take(life, run);
            } else if (reply instanceof Notice.Silent silent) {
                silentPeers.note(life, silent.lives());
            } else if (reply instanceof Notice.DropsWanted wanted) {
                drops.answerDropsWanted(life, wanted.number());
            } else if (reply instanceof Notice.Bytes read) {
                Batch batch = dispatcher.find(Batch.ticketOf(read.tag()));
                if (batch != null) {
                    batch.results().appendBytes(read.bytes());
                }
            }
        }
    }

    private void take(int life, ResultRun run) {
        // There is no batch for a watch, nor for an operation that has timed out.
        Batch batch = dispatcher.find(Batch.ticketOf(run.firstTag()));
        if (batch == null
                && (watches.answered(
                                Batch.ticketOf(run.firstTag()), Whereabouts.of(run.hasValues() ? run.values()[0] : 0))
                        || !run.hasValues())) {
            return;
        }
        dispatcher.granted(life, run, batch);
        int first = Batch.indexOf(run.firstTag());
        if (batch != null && !batch.abandoned && batch.results().setAll(first, run)) {
            dispatcher.finished(batch, first, first + run.size());
            return;
        }
        for (int i = 0; i < run.size(); i++) {
            int handle = run.handles()[i];
            boolean wanted = batch != null && !batch.abandoned;
            boolean isNew = batch != null
                    && dispatcher.finish(batch, first + i, run.status(), run.values()[i], wanted ? handle : 0);
            if (handle != 0 && !(wanted && isNew)) {
                // The operation was given up but has taken effect, so nobody else knows of this handle.
                dispatcher.drop(life, new int[] {handle}, 1);
            }
        }
    }
}
