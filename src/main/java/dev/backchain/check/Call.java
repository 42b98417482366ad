package dev.backchain.check;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationFamily;
import java.util.Locale;

/**
 * One operation of a program, or one item of a bulk call, with its handles looked up.
 *
 * @param actor the life that is asked
 * @param id the object that it is about, or 0
 * @param target the object that it points a slot to, or 0
 */
public record Call(int actor, Operation operation, long id, long target) {
    /** The life that gives the result: the receiver of a send, and otherwise the actor. */
    int answerer() {
        return operation.answerer(actor);
    }

    OperationFamily family() {
        return operation.type().family();
    }

    /** What a write of this operand puts into the cell. For a slot the operand is a handle, and the cell gets an id. */
    long stored(Cell cell, long operand) {
        return cell.isSlot() ? target : operand;
    }

    /** Such as "node 1's read bytes on %s": a template, with a place for the object if there is one. */
    String describe() {
        String verb = operation
                .getClass()
                .getSimpleName()
                .replaceAll("\\B(?=[A-Z])", " ")
                .toLowerCase(Locale.ROOT);
        String name = operation.name();
        return "node " + Ids.node(actor) + "'s " + verb
                + (name.isEmpty() ? "" : " of '" + name.replace("%", "%%") + "'") + (id == 0 ? "" : " on %s");
    }
}
