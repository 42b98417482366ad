package dev.backchain.gc.backlink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntBinaryOperator;
import org.junit.jupiter.api.Test;

class SuspectQueueTest {
    private static final int LARGE_BATCH = 4;
    private static final IntBinaryOperator BY_REF = (ref, arrivalIndex) -> ref;

    private final Suspects suspects = new Suspects();
    private final SuspectQueue queue = suspects.queue();

    @Test
    void aSmallBatchKeepsItsOrderOfArrival() {
        suspect(3, 1, 2);
        assertThat(takeBatch()).containsExactly(3, 1, 2);
    }

    @Test
    void aLargeBatchIsSorted() {
        suspect(3, 1, 4, 2);
        assertThat(takeBatch()).containsExactly(1, 2, 3, 4);
    }

    @Test
    void aSuspectThatComesDuringABatchWaitsForTheNext() {
        suspect(1);
        queue.beginBatch(LARGE_BATCH);
        suspects.add(2);
        queue.sort(BY_REF, 100);

        assertThat(takeRest()).containsExactly(1);
        assertThat(queue.waitingForNextBatch()).isEqualTo(1);
        sortBatch();
        assertThat(queue.take()).isEqualTo(2);
    }

    @Test
    void sortingKeepsToItsBudget() {
        suspect(3, 1, 4, 2);
        queue.beginBatch(LARGE_BATCH);

        assertThat(queue.sort(BY_REF, 3)).isEqualTo(3);
        assertThat(queue.sort(BY_REF, 3)).isEqualTo(1);
        assertThat(takeRest()).containsExactly(1, 2, 3, 4);
    }

    @Test
    void aRefIsQueuedOnceEvenIfAnotherBlockGetsIt() {
        suspect(1, 1, 2);
        suspects.freeing(1);
        suspect(1);
        suspects.dismiss(2);

        assertThat(takeBatch()).containsExactly(1);
        assertThat(queue.isEmpty()).isTrue();
    }

    @Test
    void aSuspectWithAPassOfItsOwnIsNotQueued() {
        suspects.setInPass(1, true);
        suspect(1);

        assertThat(queue.isEmpty()).isTrue();
        assertThat(suspects.isQueuedOrInPass(1)).isTrue();
    }

    @Test
    void peekingDropsOnlyWhatIsNoSuspectAnyMore() {
        suspect(1, 2, 3, 4);
        sortBatch();
        suspects.dismiss(2);

        assertThat(queue.peek(2).toIntArray()).containsExactly(1, 3);
        assertThat(takeRest()).containsExactly(1, 3, 4);
    }

    private void suspect(int... refs) {
        for (int ref : refs) {
            suspects.add(ref);
        }
    }

    private void sortBatch() {
        queue.beginBatch(LARGE_BATCH);
        queue.sort(BY_REF, 100);
    }

    private List<Integer> takeBatch() {
        sortBatch();
        return takeRest();
    }

    private List<Integer> takeRest() {
        List<Integer> refs = new ArrayList<>();
        while (queue.isInBatch()) {
            refs.add(queue.take());
        }
        return refs;
    }
}
