package dev.backchain.runtime.client;

import dev.backchain.runtime.host.CallSites;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the line of the program that makes each call, for those who want to know. That is slow, so it is off by default. */
public final class CallLog {
    /** Hears of each call, on the thread that makes it. */
    public interface Listener {
        default boolean wantsCalls() {
            return true;
        }

        /** {@code what} is such as {@code node 2: read word 0 of 1:1}. */
        void called(StackTraceElement site, String what);

        /** Tells both this one and {@code other}, if there is one. */
        default Listener and(Optional<Listener> other) {
            return other.<Listener>map(second -> new Both(this, second)).orElse(this);
        }
    }

    private record Both(Listener first, Listener second) implements Listener {
        @Override
        public boolean wantsCalls() {
            return first.wantsCalls() || second.wantsCalls();
        }

        @Override
        public void called(StackTraceElement site, String what) {
            first.called(site, what);
            second.called(site, what);
        }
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
