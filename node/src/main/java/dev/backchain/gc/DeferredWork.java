package dev.backchain.gc;

import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import java.util.ArrayList;
import java.util.List;

/** Internal. What a collector has left for its own later turns: timers, and records to itself. */
public final class DeferredWork {
    private final int self;
    private final List<Timer> timers = new ArrayList<>(0);
    private Records ownRecords = new Records(0);

    DeferredWork(int self) {
        this.self = self;
    }

    Timer timer(Runnable action) {
        Timer timer = new Timer(action);
        timers.add(timer);
        return timer;
    }

    void send(int kind, long[] words) {
        FieldWriter.begin(ownRecords, kind).writeAll(words);
    }

    /** Returns whether anything was due. */
    public boolean run(Collector collector, long nowNanos) {
        boolean due = !ownRecords.isEmpty();
        if (due) {
            RecordReader record = ownRecords.reader();
            ownRecords = new Records();
            while (record.next()) {
                collector.receive(self, record);
            }
        }
        for (int i = 0; i < timers.size(); i++) {
            due |= timers.get(i).fire(nowNanos);
        }
        return due;
    }

    public long wakeAtNanos() {
        long nanos = ownRecords.isEmpty() ? Timer.UNSET : 0;
        for (int i = 0; i < timers.size(); i++) {
            nanos = Math.min(nanos, timers.get(i).dueNanos());
        }
        return nanos;
    }

    public boolean isEmpty() {
        return wakeAtNanos() == Timer.UNSET;
    }
}
