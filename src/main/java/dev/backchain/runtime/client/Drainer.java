package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.MoveOperation;
import dev.backchain.protocol.operation.Operation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** Moves all live objects off a node, in groups that go to the other nodes in turn, and then excludes it. */
public final class Drainer {
    /** The result of one step. */
    public record StepResult(Operation step, int life, Status status, long value) {}

    /** A group takes at most this part of a window, so that the program's own references still find room in it. */
    private static final int GROUPS_PER_WINDOW = 8;

    private static final long FIRST_PAUSE_NANOS = 100_000;
    private static final long LONGEST_PAUSE_NANOS = 50_000_000;

    private final ControlContext context;
    private final NodeLifecycle lifecycle;
    private final NodeStates states;
    private volatile LongConsumer progress = left -> {};

    Drainer(ControlContext context, NodeLifecycle lifecycle) {
        this.context = context;
        this.lifecycle = lifecycle;
        this.states = context.nodeStates();
    }

    /** The listener is told after each group about how many objects are left. */
    public void onProgress(LongConsumer listener) {
        progress = listener;
    }

    /** Returns the step that has failed, if one has. */
    public Optional<StepResult> drain(int node) {
        states.noteMove();
        int life = states.life(node);
        IntList others = IntArrayList.toList(IntStream.rangeClosed(1, states.nodes())
                .map(states::life)
                .filter(other -> other != life && !states.isExcluded(other)));
        if (others.isEmpty()) {
            return Optional.of(new StepResult(
                    new MoveOperation.Drain(life, 0), life, Status.REFUSED, Refusal.NO_OTHER_NODE.code()));
        }
        // The exclusion at the end needs every node, so it is better to know now that one is silent.
        Optional<StepResult> failure =
                askAll(life, others).or(() -> moveAll(life, others)).or(() -> askAll(life, others));
        if (failure.isEmpty()) {
            states.setDrained(life);
            lifecycle.exclusively(() -> {
                if (states.life(node) == life) {
                    lifecycle.exclude(node);
                }
            });
        }
        return failure;
    }

    /** An answer also shows that the other node has read all that this one has sent it. */
    private Optional<StepResult> askAll(int life, IntList others) {
        for (int other : others.toIntArray()) {
            StepResult result = step(life, other, 0);
            if (result.status != Status.OK && !isLeavingToo(other, result)) {
                return Optional.of(result);
            }
        }
        return Optional.empty();
    }

    private Optional<StepResult> moveAll(int life, IntList others) {
        int mostObjects = Math.max(1, context.client().window() / GROUPS_PER_WINDOW);
        // For each of the others, the size of its next group; 0 once it has refused even one object.
        int[] counts = new int[others.size()];
        Arrays.fill(counts, mostObjects);
        long fewestLeft = Long.MAX_VALUE;
        long leftAtLastRefusal = -1;
        long waitedNanos = 0;
        for (int turn = 0; ; turn = (turn + 1) % others.size()) {
            if (counts[turn] == 0) {
                continue;
            }
            StepResult result = step(life, others.getInt(turn), counts[turn]);
            boolean isLeaving = isLeavingToo(others.getInt(turn), result);
            if (result.status == Status.OUT_OF_MEMORY || isLeaving) {
                counts[turn] = counts[turn] == 1 || isLeaving ? 0 : Math.max(1, counts[turn] / 4);
                if (Arrays.stream(counts).sum() == 0 && fewestLeft == leftAtLastRefusal) {
                    return Optional.of(result);
                }
                if (Arrays.stream(counts).sum() == 0) {
                    // Each may have refused another object, so all are asked once more.
                    leftAtLastRefusal = fewestLeft;
                    Arrays.fill(counts, 1);
                }
            } else if (result.status != Status.OK) {
                return Optional.of(result);
            } else if (result.value == 0) {
                return Optional.empty();
            } else if (result.value < fewestLeft) {
                fewestLeft = result.value;
                progress.accept(fewestLeft);
                counts[turn] = Math.min(2 * counts[turn], mostObjects);
                waitedNanos = 0;
            } else if (waitedNanos > context.config().timing().operationNanos()) {
                return Optional.of(new StepResult(result.step, life, Status.UNREACHABLE, 0));
            } else {
                // What is left is in other moves, or in searches that have yet to end.
                long pauseNanos = Math.min(FIRST_PAUSE_NANOS + waitedNanos, LONGEST_PAUSE_NANOS);
                context.client().sleep(pauseNanos);
                waitedNanos += pauseNanos;
            }
        }
    }

    private boolean isLeavingToo(int other, StepResult result) {
        return (result.status == Status.REFUSED && Refusal.of(result.value) == Refusal.DRAINING)
                || (result.status == Status.LOST && states.isExcluded(other) && !states.isExcluded(result.life));
    }

    private StepResult step(int life, int to, int count) {
        Client client = context.client();
        Operation step = new MoveOperation.Drain(to, count);
        Batch batch = client.batch(1);
        batch.add(life, step);
        client.run(() -> client.send(batch, Ids.node(to)));
        client.await(batch);
        return new StepResult(
                step, life, batch.results().status(0), batch.results().value(0));
    }
}
