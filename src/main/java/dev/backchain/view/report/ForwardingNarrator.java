package dev.backchain.view.report;

import dev.backchain.runtime.client.CallLog;
import dev.backchain.view.result.TextNarrator;
import dev.backchain.workload.run.Narrator;
import java.util.Optional;

/** Passes every call on to another narrator. A subclass overrides the calls that it wants to see. */
class ForwardingNarrator implements TextNarrator {
    private final Narrator next;

    ForwardingNarrator(Narrator next) {
        this.next = next;
    }

    @Override
    public void statement(int line, String text) {
        next.statement(line, text);
    }

    @Override
    public Optional<CallLog.Listener> callListener() {
        return next.callListener();
    }

    @Override
    public void say(String text) {
        next.say(text);
    }

    @Override
    public void labelled(long id, String label) {
        next.labelled(id, label);
    }

    @Override
    public void warn(String text) {
        next.warn(text);
    }

    @Override
    public void progress(String task, long done, long total) {
        next.progress(task, done, total);
    }

    @Override
    public void pause() {
        next.pause();
    }

    @Override
    public void ended() {
        next.ended();
    }
}
