package dev.backchain.gc.trial;

import dev.backchain.gc.trial.TrialMessage.Progress;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Adds up the {@link Progress} that answers carry back to a trace's leader. */
final class TraceProgress {
    final IntArrayList joined = new IntArrayList();
    long red;
    long green;
    boolean gaveWay;

    void add(Progress more) {
        red += more.red();
        green += more.green();
        gaveWay |= more.gaveWay();
        joined.addAll(more.joined());
    }

    /** Returns what has been added since the last call. */
    Progress take() {
        Progress taken = new Progress(red, green, gaveWay, joined.clone());
        joined.clear();
        red = 0;
        green = 0;
        return taken;
    }
}
