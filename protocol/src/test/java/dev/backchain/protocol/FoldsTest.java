package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FoldsTest {
    @Test
    void anyMixOfRowsAndNoiseComesBackWhole() {
        Random random = new Random(1);
        int folded = 0;
        for (int round = 0; round < 500; round++) {
            long[] words = rowsAndNoise(random);
            int length = random.nextInt(words.length + 1);
            long[] fewer = Folds.fold(words, length);
            if (fewer != null) {
                folded++;
                assertThat(fewer.length).isLessThan(length);
                assertThat(Folds.unfold(fewer)).isEqualTo(Arrays.copyOf(words, length));
            }
        }
        assertThat(folded).isBetween(200, 499);
    }

    @Test
    void aThousandPinsAndIdsInARowTakeAFewBytes() {
        Records records = new Records().begin(7, 2000);
        for (int i = 0; i < 1000; i++) {
            records.put(5000 - i).put(Ids.id(Ids.life(1, 0), 1 + i, 0));
        }
        Frame frame = new Frame(3, 2, records);
        byte[] sent = Envelopes.ofFrame(frame);
        assertThat(sent).isEqualTo(Framing.encode(frame.pack())).hasSize(frame.wireBytes());
        assertThat(sent.length).isLessThan(60);

        Frame back = Envelopes.frame(Arrays.copyOfRange(sent, Framing.PREFIX_BYTES, sent.length));
        assertThat(back.records().packWide()).isEqualTo(records.packWide());
        assertThat(Frame.unpack(frame.pack()).records().packWide()).isEqualTo(records.packWide());
    }

    @Test
    void whatWouldBeRefusedIsNeverFolded() {
        long[] zeros = new long[Folds.MAX_WORDS + 1];
        assertThat(Folds.unfold(Folds.fold(zeros, Folds.MAX_WORDS))).hasSize(Folds.MAX_WORDS);
        assertThat(Folds.fold(zeros, zeros.length)).isNull();
    }

    @Test
    void refusesCountsThatDoNotAddUp() {
        long[][] malformed = {
            {},
            {-1},
            {5},
            {Folds.MAX_WORDS + 1, 4, 0, 0, 0, 0, Folds.MAX_WORDS - 3},
            {20, 4, 1, 2, 3, 4},
            {20, 4, 1, 2, 3, 4, 15},
            {20, 4, 1, 2, 3, 4, 17},
            {20, 4, 1, 2, 3, 4, -1},
            {20, 3, 1, 2, 3, 17},
            {2, 3, 1, 2, 3, 0},
            {20, 9, 1, 2}
        };
        for (long[] folded : malformed) {
            assertThatThrownBy(() -> Folds.unfold(folded), Arrays.toString(folded))
                    .isInstanceOf(ProtocolException.class);
        }
    }

    private static long[] rowsAndNoise(Random random) {
        LongStream.Builder words = LongStream.builder();
        for (int part = 0; part < 6; part++) {
            long[] next = {random.nextLong(), random.nextLong()};
            long[] steps = {random.nextInt(5) - 2, random.nextLong()};
            boolean noise = random.nextBoolean();
            for (int i = random.nextInt(60); i > 0; i--) {
                next[i % 2] += steps[i % 2];
                words.add(noise ? random.nextLong() : next[i % 2]);
            }
        }
        return words.build().toArray();
    }
}
