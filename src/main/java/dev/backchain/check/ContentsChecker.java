package dev.backchain.check;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.operation.AccessOperation;

/** Keeps the shadows' slots and words as the homes change them, and judges each access as it takes effect. */
record ContentsChecker(
        boolean ordered,
        ShadowGraph graph,
        LinearizabilityChecker linearizability,
        AtomicUpdateChecker atomics,
        OutOfMemoryOracle outOfMemory,
        MoveChecker moves,
        Findings findings) {
    /** Returns false for an event that is no access. Of a doubtful object it only follows the stores. */
    boolean observe(int life, Event event, ShadowObject shadow, long first, long second) {
        Runnable judgement;
        switch (event) {
            case STORED -> {
                store(shadow, Cell.of((int) first), second);
                return true;
            }
            case LOADED -> judgement = () -> judgeLoad(life, shadow, Cell.of((int) first), second);
            case COMPARED -> judgement = () -> atomics.announce(shadow.id, AccessOperation.Compare.TYPE);
            case ADDED -> judgement = () -> atomics.announce(shadow.id, AccessOperation.Add.TYPE);
            case BYTES_STORED ->
                judgement =
                        () -> atomics.storingBytes(shadow, (int) (first >>> 32), (int) first, second, linearizability);
            case BYTES_LOADED ->
                judgement = () -> atomics.loadingBytes(shadow, (int) (first >>> 32), (int) first, second);
            default -> {
                return false;
            }
        }
        if (!shadow.doubtful) {
            judgement.run();
        }
        return true;
    }

    private void store(ShadowObject shadow, Cell cell, long value) {
        if (!shadow.doubtful && atomics.storing(shadow, cell, value)) {
            linearizability.changed(shadow.id, cell, value);
        } else if (ordered && !shadow.doubtful) {
            linearizability.stored(shadow.id, cell, value);
        }
        if (cell.isSlot()) {
            outOfMemory.overwritten(shadow.value(cell));
        }
        shadow.store(cell, value);
        ShadowObject target = ordered && cell.isSlot() && value != 0 ? graph.find(value) : null;
        if (target != null) {
            graph.noteEdge(shadow, cell.index(), target);
            moves.pointerStored(shadow, target);
        }
    }

    private void judgeLoad(int life, ShadowObject shadow, Cell cell, long value) {
        if ((ordered || life == shadow.home) && value != shadow.value(cell)) {
            String what = cell.isSlot()
                    ? "the wrong pointer from slot " + cell.index() + " of %s"
                    : value + " from %s, which holds " + shadow.value(cell);
            findings.add(Finding.of(Finding.Kind.WRONG_VALUE, "node " + Ids.node(life) + " read " + what, shadow.id));
        }
    }
}
