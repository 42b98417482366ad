package dev.backchain.dsm;

import dev.backchain.protocol.NodeLimits;

/** What a write does with its cell and its value. The home carries out each in one step. */
sealed interface Update {
    Update SET = new Set();
    Update ADD = new Add();

    /** Its share of a window. */
    static int weight(Update update) {
        return update instanceof Bytes patch ? NodeLimits.weight(patch.bytes.length) : 1;
    }

    /** The cell gets the value. */
    record Set() implements Update {}

    /** The cell gets the value if it holds this scalar or id. Ids are never used twice, so one needs no pin. */
    record Compare(long expected) implements Update {}

    /** The word grows by the value. */
    record Add() implements Update {}

    /** Cell and value mean nothing. */
    @SuppressWarnings("ArrayRecordComponent") // never compared, and nobody else has the array
    record Bytes(int offset, byte[] bytes) implements Update {}
}
