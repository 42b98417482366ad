package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldWriter;

/**
 * What a client asks of a node. On the wire it follows a <em>tag</em>, which its result repeats. A <em>handle</em> is a number
 * in the table that the node keeps for the client.
 */
public interface Operation {
    /** The most items in one operation, so that a node's turn stays short. */
    int MAX_ITEMS = 256;

    OperationType<?> type();

    /** Writes its fields, in the order in which its type reads them. */
    void write(FieldWriter out);

    /** Completes the sentence "node 1 cannot ...", given the object's id and the {@link #name} as users are shown them. */
    String describe(String object, String quotedName);

    /** The handle on the object that it is about, or 0. */
    default int handle() {
        return 0;
    }

    /** The handle on the object that it points a slot to, or 0. */
    default int target() {
        return 0;
    }

    /** The name that it binds, unbinds or looks up; otherwise empty. */
    default String name() {
        return "";
    }

    /** The life that gives the results, if the life {@code actor} is asked. */
    default int answerer(int actor) {
        return actor;
    }

    /** How many results it asks for. Their tags count up from its own. */
    default int results() {
        return 1;
    }

    /** How many objects it works on. That is its share of a node's turn. */
    default int items() {
        return results();
    }

    /** The bytes that it reads or writes, or the length of its name. They count towards the limits on what may wait. */
    default int payloadBytes() {
        return name().length();
    }
}
