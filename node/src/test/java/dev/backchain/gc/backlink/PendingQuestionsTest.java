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
        Question question = new Question(42, lastLife, Integer.MAX_VALUE, 6, false);
        pending.add(question);

        assertThat(pending.take()).isEqualTo(question);
        assertThat(pending.isEmpty()).isTrue();
    }

    @Test
    void twoQuestionsInThreeGoToHoldersThatWereNeverAsked() {
        for (int id = 1; id <= 8; id++) {
            pending.add(about(id, id > 3));
        }
        assertThat(Stream.generate(pending::take).limit(8).map(Question::objectId))
                .containsExactly(4L, 5L, 1L, 6L, 7L, 2L, 8L, 3L);
    }

    @Test
    void aDeferredQuestionIsTriedAgainAfterTheOthers() {
        pending.defer(about(1, true));
        assertThat(pending.isEmpty()).isTrue();
        assertThat(pending.hasDeferred()).isTrue();

        pending.add(about(2, false));
        pending.retryDeferred();
        assertThat(pending.hasDeferred()).isFalse();
        assertThat(Stream.generate(pending::take).limit(2).map(Question::objectId))
                .containsExactly(2L, 1L);
    }

    private static Question about(long objectId, boolean neverAsked) {
        return new Question(objectId, Ids.life(2, 1), 1, 0, neverAsked);
    }
}
