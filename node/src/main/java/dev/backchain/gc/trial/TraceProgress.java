package dev.backchain.gc.trial;

import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** News that travels back to a trace's leader with the answers: blocks painted, giving way, and nodes that joined. */
final class TraceProgress {
    final IntArrayList joined = new IntArrayList();
    long red;
    long green;
    boolean gaveWay;

    /** Takes in the tally that starts at this word. */
    void add(RecordReader record, int first) {
        red += record.word(first);
        green += record.word(first + 1);
        gaveWay |= record.word(first + 2) != 0;
        for (int i = first + 3; i < record.count(); i++) {
            joined.add(record.number(i));
        }
    }

    /** Returns the words of a record, with this tally after the given ones, and starts afresh. */
    long[] takeAfter(long... heading) {
        LongArrayList words = new LongArrayList(heading);
        words.add(red);
        words.add(green);
        words.add(gaveWay ? 1 : 0);
        joined.forEach(words::add);
        joined.clear();
        red = 0;
        green = 0;
        return words.toLongArray();
    }
}
