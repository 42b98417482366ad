package dev.backchain.gc.swpr;

import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.HashCommon;

/**
 * One wave of one collection. Collections are ordered by the time of their start, and then by a number that looks random. So
 * when many
 * begin at once, a block is claimed only about as often as the logarithm of their number.
 *
 * @param round even for a wave that phantomizes or claims, and odd for one that recovers
 */
record Wave(long time, long order, int round) {
    private static final int REF_BITS = 26;
    private static final long ORDER_MASK = (1L << 50) - 1;

    /** The first wave of a new collection. Each step of the mixing can be undone, so no two blocks get the same order. */
    static Wave first(long time, int life, int ref) {
        long order = (((long) life << REF_BITS | ref) ^ HashCommon.murmurHash3(time)) & ORDER_MASK;
        order = (order * 0x9e3779b97f4a7c15L) & ORDER_MASK;
        order = ((order ^ order >>> 25) * 0xbf58476d1ce4e5b9L) & ORDER_MASK;
        return new Wave(time, 2 * (order ^ order >>> 25), 0);
    }

    static Wave read(RecordReader record, int first) {
        return new Wave(record.word(first), record.word(first + 1), record.number(first + 2));
    }

    boolean recovers() {
        return round % 2 == 1;
    }

    Wave next() {
        return new Wave(time, order, round + 1);
    }

    /** Lies between this collection and the next higher one, since the orders of real collections are even. */
    Wave justAbove() {
        return new Wave(time, order + 1, 0);
    }

    /** Compares the collections, whatever their rounds. */
    boolean isOfLowerCollection(Wave other) {
        return time != other.time ? time < other.time : order < other.order;
    }

    boolean isBefore(Wave other) {
        return isOfLowerCollection(other) || (!other.isOfLowerCollection(this) && round < other.round);
    }

    /** A short name for the report. */
    String collectionName() {
        return "#" + Long.toHexString(order >>> 35);
    }
}
