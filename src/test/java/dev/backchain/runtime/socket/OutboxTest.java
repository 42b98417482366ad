package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutboxTest {
    private final Outbox outbox = new Outbox();

    private static Records words(int count) {
        return new Records().begin(1).putAll(new int[count - 1], 0, count - 1);
    }

    /** The length of each item in words; 0 for a query. */
    private List<Integer> drain() {
        List<Integer> lengths = new ArrayList<>();
        for (Outbox.Item item; (item = outbox.poll(Long.MAX_VALUE)) != null; ) {
            lengths.add(
                    item instanceof Outbox.Operations operations
                            ? operations.records().length()
                            : 0);
        }
        assertThat(outbox.isEmpty()).isTrue();
        return lengths;
    }

    @Test
    void onlyTheFirstAdditionAsksForADelivery() {
        assertThat(outbox.add(words(2))).isTrue();
        assertThat(outbox.add(words(2))).isFalse();
        assertThat(outbox.add(Query.getDefaultInstance())).isFalse();
        drain();
        assertThat(outbox.add(Query.getDefaultInstance())).isTrue();
    }

    @Test
    void operationsMergeButNotPastAQueryATextOrTheLimit() {
        outbox.add(words(2));
        outbox.add(words(3));
        outbox.add(Query.getDefaultInstance());
        outbox.add(words(4));
        outbox.add(new Records().begin(1).put("a long enough name"));
        outbox.add(words(5));
        outbox.add(words(8190));
        assertThat(drain()).containsExactly(5, 0, 4, 7, 8190);
    }

    @Test
    void anItemThatIsTooLargeStays() {
        outbox.add(words(10));
        assertThat(outbox.poll(79)).isNull();
        assertThat(outbox.poll(80)).isNotNull();
    }
}
