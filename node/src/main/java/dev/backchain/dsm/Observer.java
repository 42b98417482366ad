package dev.backchain.dsm;

import java.util.Arrays;

/** Hears what takes effect on one node. Nothing flows back: a node behaves the same with or without one. */
public interface Observer {
    Observer NONE = (event, id, first, second) -> {};

    /** What happened to the object {@code id}; the comments give the two other words. */
    enum Event {
        /** Slots, and scalar bytes. */
        ALLOCATED,
        /** 1 or -1: a handle, a name or an operation in progress on this node holds it, or no longer does. */
        HELD,
        /** The receiving life. */
        SENT,
        /** The sending life. */
        RECEIVED,
        /** Cell, and value or id. */
        STORED,
        /** Cell, and value or id; at the home or from a replica. */
        LOADED,
        /** The collector has declared it garbage. */
        CONDEMNED,
        FREED,
        /** Something needed it, and it was gone. */
        MISSED,
        /** Cell. The store into it that is told next is a compare-and-set's. */
        COMPARED,
        /** Cell. The store into it that is told next is an addition's. */
        ADDED,
        /** The offset times 2<sup>32</sup> plus the length, and {@link Arrays#hashCode(byte[])} of the bytes. */
        BYTES_STORED,
        /** The same. */
        BYTES_LOADED,
        /** The life that is given the copy. This and the next three only explain a premature free. */
        INCREMENT_SENT,
        /** The sending life. */
        INCREMENT_READ,
        /** The life whose decrement has left no count. */
        COUNTED_OUT,
        /** The life whose lease has run out. */
        LAPSED,
        /** 1 or -1: some operation now waits for room in the heap, or none does any more. The id is 0. */
        ROOM_AWAITED,
        /** An operation fails for want of room in the heap; 1 if its time ran out during the collection. The id is 0. */
        NO_ROOM,
        /** It is a new weak reference, to the object with this id. */
        WEAK_MADE,
        /** What this weak reference has given: an id, or 0. */
        DEREFERENCED,
        /** Its home begins to move it to this life. */
        MOVE_STARTED,
        /** Its home gives it up, to this life. */
        MOVE_COMMITTED,
        /** The old home; and its slots times 2<sup>32</sup> plus its scalar bytes. It has this home from now on. */
        MOVED_IN,
        /** Cell, and value or id. One follows {@link #MOVED_IN} for each cell that is not 0. */
        CELL_ARRIVED,
        /** The new home. The old one has only a forwarder now. */
        MOVED_OUT,
        /** The move is called off, or its forwarder is gone. */
        MOVE_ENDED,
        /** A drain closes all handles on this node, for good. The id is 0. */
        HANDLES_CLOSED;

        private static final Event[] BY_CODE = values();

        /** Its number between two processes of one build. */
        @SuppressWarnings("EnumOrdinal")
        public int code() {
            return ordinal();
        }

        public boolean isAboutObject() {
            return this != ROOM_AWAITED && this != NO_ROOM && this != HANDLES_CLOSED;
        }

        public static Event of(int code) {
            return BY_CODE[code];
        }
    }

    void observe(Event event, long id, long first, long second);
}
