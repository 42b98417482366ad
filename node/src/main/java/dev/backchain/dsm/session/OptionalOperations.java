package dev.backchain.dsm.session;

import dev.backchain.dsm.access.WeakAccess;
import dev.backchain.dsm.moves.Moves;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.operation.MoveOperation;
import dev.backchain.protocol.operation.OperationType;
import dev.backchain.protocol.operation.WeakOperation;
import org.jspecify.annotations.Nullable;

/**
 * Starts a client's operations on weak references, and its moves. Not every collector or reference protocol supports them.
 *
 * @param weak null if the collector has no weak references
 * @param moves null if objects cannot move, for the reason {@code cannotMove}
 */
public record OptionalOperations(
        @Nullable WeakAccess weak, @Nullable Moves moves, Refusal cannotMove) {
    void register(OperationDispatcher operations, AccessOperations access, Membership membership) {
        if (weak == null) {
            WeakOperation.types().forEach(type -> refuse(operations, type, Refusal.COLLECTOR_LACKS_WEAK_REFERENCES));
        } else {
            WeakAccess supported = weak;
            operations.on(
                    WeakOperation.Weak.TYPE, (session, tag, make) -> access.start(session, tag, make, supported::weak));
            operations.on(
                    WeakOperation.Referent.TYPE,
                    (session, tag, follow) -> access.start(session, tag, follow, supported::referent));
        }
        if (moves == null) {
            refuse(operations, MoveOperation.Move.TYPE, cannotMove);
            refuse(operations, MoveOperation.Drain.TYPE, cannotMove);
        } else {
            Moves supported = moves;
            operations.on(
                    MoveOperation.Move.TYPE,
                    (session, tag, move) -> access.start(
                            session,
                            tag,
                            move,
                            (caller, ref) -> supported.move(caller, ref, membership.learn(move.to()))));
            operations.always(
                    MoveOperation.Drain.TYPE,
                    (session, tag, drain) ->
                            supported.drain(session.caller(tag), membership.learn(drain.to()), drain.count()));
        }
    }

    boolean isDraining() {
        return moves != null && moves.isDraining();
    }

    private static void refuse(OperationDispatcher operations, OperationType<?> type, Refusal reason) {
        operations.always(type, (session, tag, operation) -> session.caller(tag).refuse(reason));
    }
}
