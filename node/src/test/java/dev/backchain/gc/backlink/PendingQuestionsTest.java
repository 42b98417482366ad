package dev.backchain.gc.backlink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.protocol.Ids;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PendingQuestionsTest {
    private final PendingQuestions pending = new PendingQuestions();

    @Test
    void aQuestionComesOutAsItWentIn() {
        int lastLife = Ids.life(Ids.MAX_NODE, Ids.MAX_INCARNATION);
        Question question = new Question(42, lastLife, Integer.MAX_VALUE, DistanceQueue.MAX_DISTANCE);
        pending.add(question);

        assertThat(pending.take()).isEqualTo(question);
        assertThat(pending.isEmpty()).isTrue();
    }

    @Test
    void theNearestQuestionComesFirstAndEqualOnesInOrder() {
        int[] distances = {4, 1, 255, 0, 1};
        for (int i = 0; i < distances.length; i++) {
            pending.add(about(i + 1, distances[i]));
        }
        assertThat(Stream.generate(pending::take).limit(5).map(Question::objectId))
                .containsExactly(4L, 2L, 5L, 1L, 3L);
    }

    @Test
    void aDeferredQuestionIsTriedAgainAfterTheOthers() {
        pending.defer(about(1, 0));
        assertThat(pending.isEmpty()).isTrue();
        assertThat(pending.hasDeferred()).isTrue();

        pending.add(about(2, 0));
        pending.retryDeferred();
        assertThat(pending.hasDeferred()).isFalse();
        assertThat(Stream.generate(pending::take).limit(2).map(Question::objectId))
                .containsExactly(2L, 1L);
    }

    private static Question about(long objectId, int distance) {
        return new Question(objectId, Ids.life(2, 1), 1, distance);
    }
}
