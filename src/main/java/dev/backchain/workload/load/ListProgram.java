package dev.backchain.workload.load;

import dev.backchain.cluster.Handle;
import java.util.Set;

/** The {@link LiveProgram}s on a doubly linked list, which is held by its head and by a cursor. */
final class ListProgram {
    private static final int NEXT = 0;
    private static final int PREVIOUS = 1;
    private static final int EXTRA = 2;
    private static final int SEGMENT = 3;

    private final ObjectFactory factory;
    private final LiveProgram program;
    private Handle head;
    private Handle cursor;

    ListProgram(ObjectFactory factory, int size, LiveProgram program) {
        this.factory = factory;
        this.program = program;
        boolean fromTail = program == LiveProgram.PREPEND;
        boolean atEnd = fromTail
                || Set.of(LiveProgram.QUEUE, LiveProgram.ROTATE, LiveProgram.HUB)
                        .contains(program);
        Handle first = factory.make();
        if (program == LiveProgram.HUB) {
            try (Handle hub = factory.make()) {
                hub.set(NEXT, hub);
                first.set(EXTRA, hub);
            }
        }
        cursor = first;
        Handle last = first.send(1);
        for (int i = 1; i < size; i++) {
            try (Handle before = last) {
                last = fromTail ? prepend(before) : append(before);
            }
            cursor = i == (atEnd ? size - 1 : size / 2) ? last.send(1) : cursor;
        }
        last.close();
        head = fromTail ? cursor : first;
        if (fromTail) {
            first.close();
        }
    }

    void step() {
        switch (program) {
            case WALK -> advance();
            case EDIT -> replaceAhead(1);
            case SEGMENTS -> replaceAhead(SEGMENT);
            case SESSIONS -> openAndCloseSession();
            case ROTATE -> moveLastToFront();
            case LRU -> moveNextToFront();
            case PREPEND -> {
                try (Handle old = head) {
                    head = prepend(old);
                }
            }
            default -> pushAndPop();
        }
    }

    private Handle append(Handle last) {
        Handle fresh = factory.make();
        join(last, fresh);
        if (program == LiveProgram.HUB) {
            try (Handle hub = last.get(EXTRA).orElseThrow()) {
                fresh.set(EXTRA, hub);
            }
        }
        return fresh;
    }

    private Handle prepend(Handle first) {
        Handle fresh = factory.make();
        join(fresh, first);
        return fresh;
    }

    /** At the end of the list the cursor starts again from its head. */
    private void advance() {
        moveCursorTo(cursor.get(NEXT).orElseGet(() -> head.send(1)));
    }

    private void moveCursorTo(Handle element) {
        cursor.close();
        cursor = element;
    }

    /**
     * The element at that distance after the cursor. If the list ends before that, the cursor first goes back to the
     * head.
     */
    private Handle ahead(int distance) {
        Handle at = cursor.get(NEXT).orElse(null);
        for (int i = 1; i < distance && at != null; i++) {
            try (Handle before = at) {
                at = before.get(NEXT).orElse(null);
            }
        }
        if (at != null) {
            return at;
        }
        moveCursorTo(head.send(1));
        return ahead(distance);
    }

    private void replaceAhead(int count) {
        Handle after = ahead(count + 1);
        for (int i = 0; i < count; i++) {
            moveCursorTo(append(cursor));
        }
        join(cursor, after);
        moveCursorTo(after);
    }

    private void openAndCloseSession() {
        try (Handle owner = ahead(1);
                Handle a = factory.makeOn(2);
                Handle b = factory.makeOn(3)) {
            join(a, b);
            a.set(EXTRA, owner);
            owner.set(EXTRA, a);
            owner.set(EXTRA, null);
        }
        advance();
    }

    private void pushAndPop() {
        moveCursorTo(append(cursor));
        try (Handle old = head) {
            head = old.get(NEXT).orElseThrow();
            head.set(PREVIOUS, null);
        }
    }

    private void moveLastToFront() {
        try (Handle old = head) {
            head = cursor;
            cursor = head.get(PREVIOUS).orElseThrow();
            cursor.set(NEXT, null);
            head.set(PREVIOUS, null);
            join(head, old);
        }
    }

    /** The head stays where it is, as a sentinel does. */
    private void moveNextToFront() {
        Handle after = ahead(2);
        try (Handle used = after.get(PREVIOUS).orElseThrow()) {
            join(cursor, after);
            try (Handle front = head.get(NEXT).orElseThrow()) {
                join(used, front);
            }
            join(head, used);
        }
        moveCursorTo(after);
    }

    private static void join(Handle first, Handle second) {
        first.set(NEXT, second);
        second.set(PREVIOUS, first);
    }
}
