package dev.backchain.runtime.client;

import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.ResolvedConfig;

/** The switch for whether the collectors look for garbage by themselves. While it is off, they promise nothing. */
public final class AutomaticSearch {
    /** Closing it ends a {@link #pause}. */
    public interface Pause extends AutoCloseable {
        @Override
        void close();
    }

    private final ControlContext context;
    private volatile boolean on = true;

    AutomaticSearch(ControlContext context) {
        this.context = context;
        context.tellChecker(checker -> checker.promise(promise()));
    }

    /** Sets the switch on every running node, and so for all clients. */
    public void set(boolean on) {
        this.on = on;
        context.tellChecker(checker -> checker.promise(promise()));
        checkOverdueGarbage();
        context.ask(Query.newBuilder().setAutomatic(on), context.nodeStates().running());
    }

    /**
     * Switches the searches off until the result is closed, which puts the switch back as it was. A shared cluster is
     * left alone: its other clients may rely on the searches, or may have switched them off themselves.
     */
    public Pause pause() {
        if (!on || context.backend().isShared()) {
            return () -> {};
        }
        set(false);
        return () -> set(true);
    }

    boolean isOn() {
        return on;
    }

    /** Sets the switch on a node that has been restarted. */
    void reapply(int node) {
        context.client().queries().ask(Query.newBuilder().setAutomatic(on), node);
    }

    /** The garbage that the collector must free now. */
    Promise promise() {
        ResolvedConfig config = context.config();
        return on ? config.collector().promise(config.config().collectorOptions()) : Promise.NOTHING;
    }

    /** Has the checker look for promised garbage that has stayed too long. */
    void checkOverdueGarbage() {
        context.tellChecker(checker -> checker.checkOverdue(promise()));
    }
}
