package dev.backchain.runtime.client;

import dev.backchain.runtime.host.CallSites;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the line of the program that makes each call, for those who want to know. That is slow, so it is off by default. */
public final class CallLog {
    /** Hears of each call, on the thread that makes it. */
    public interface Listener {
        boolean wantsCalls();

        /** {@code what} is such as {@code node 2: read word 0 of 1:1}. */
        void called(StackTraceElement site, String what);
    }

    private volatile @Nullable Listener listener;
    private volatile boolean recordsLines;

    CallLog() {}

    public void setListener(@Nullable Listener listener) {
        this.listener = listener;
    }

    void setRecordsLines(boolean on) {
        recordsLines = on;
    }

    /** Call before the batch is sent. {@code batch} is null for a call that brings no handle. */
    public void note(@Nullable Batch batch, Supplier<String> what) {
        Listener wanting = listener;
        boolean tells = wanting != null && wanting.wantsCalls();
        if (!tells && !(recordsLines && batch != null)) {
            return;
        }
        StackTraceElement site = CallSites.current().orElse(null);
        if (batch != null && recordsLines) {
            batch.site = site;
        }
        if (wanting != null && tells && site != null) {
            wanting.called(site, what.get());
        }
    }
}
