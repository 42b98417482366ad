package dev.backchain.check;

import java.util.HashMap;
import java.util.Map;

/**
 * The names that the program can be sure of: those whose last bind has succeeded, overlapping no other bind or unbind
 * of that name. After one that has failed, and so may yet take effect, a name is never sure again.
 */
final class Bindings {
    /** Adds or removes a root. */
    interface Roots {
        void hold(long id, int change);
    }

    private static final class Name {
        long sureId;
        long lastCall;
        int unsettledCalls;
        boolean overlapped;
    }

    private final Map<String, Name> names = new HashMap<>();
    private final Roots roots;
    private long calls;

    Bindings(Roots roots) {
        this.roots = roots;
    }

    long called(String text) {
        Name name = names.computeIfAbsent(text, first -> new Name());
        if (name.sureId != 0) {
            roots.hold(name.sureId, -1);
            name.sureId = 0;
        }
        name.overlapped = name.unsettledCalls++ > 0;
        name.lastCall = ++calls;
        return calls;
    }

    void returned(String text, long call, boolean succeeded, long id) {
        Name name = names.get(text);
        if (name == null || !succeeded) {
            return;
        }
        name.unsettledCalls--;
        if (id != 0 && call == name.lastCall && !name.overlapped) {
            name.sureId = id;
            roots.hold(id, 1);
        } else if (name.unsettledCalls == 0 && name.sureId == 0) {
            names.remove(text);
        }
    }
}
