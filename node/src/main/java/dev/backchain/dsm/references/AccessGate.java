package dev.backchain.dsm.references;

import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Internal. Holds back this node's operations on objects that are about to move, and lets them go on in order. So no
 * request is on its way to the old home when the contents leave it.
 */
public final class AccessGate {
    /** Why a block is closed. It is open when no reason is left. */
    public enum Reason {
        /** Its home has said that it is about to move. */
        PAUSED,
        /** The sender of the reference said so, and the home has yet to answer the registration. */
        UNCONFIRMED
    }

    private final BitSet paused = new BitSet(0);
    private final BitSet unconfirmed = new BitSet(0);
    private final Int2ObjectLinkedOpenHashMap<ArrayDeque<Runnable>> waiting = new Int2ObjectLinkedOpenHashMap<>(0);
    private int size;

    public boolean isClosed(int ref) {
        return paused.get(ref) || unconfirmed.get(ref);
    }

    public void close(int ref, Reason reason) {
        blocks(reason).set(ref);
    }

    /** The caller must keep the block alive meanwhile. */
    public void open(int ref, Reason reason) {
        blocks(reason).clear(ref);
        ArrayDeque<Runnable> operations = waiting.isEmpty() || isClosed(ref) ? null : waiting.remove(ref);
        if (operations != null) {
            size -= operations.size();
            operations.forEach(Runnable::run);
        }
    }

    /** The operation must hold the block while it waits. */
    public void add(int ref, Runnable operation) {
        waiting.computeIfAbsent(ref, first -> new ArrayDeque<>(2)).add(operation);
        size++;
    }

    /** How many operations wait. */
    public int size() {
        return size;
    }

    int[] closedBlocks() {
        return IntStream.concat(paused.stream(), unconfirmed.stream())
                .distinct()
                .toArray();
    }

    void freeing(int ref) {
        paused.clear(ref);
        unconfirmed.clear(ref);
    }

    private BitSet blocks(Reason reason) {
        return reason == Reason.PAUSED ? paused : unconfirmed;
    }
}
