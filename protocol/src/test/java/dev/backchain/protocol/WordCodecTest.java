package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.quicktheories.QuickTheory.qt;
import static org.quicktheories.generators.SourceDSL.lists;
import static org.quicktheories.generators.SourceDSL.longs;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import dev.backchain.protocol.wire.PackedRecords;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WordCodecTest {
    private static PackedRecords encode(long... words) {
        return WordCodec.encode(words, words.length).build();
    }

    @Test
    void anyMixOfProgressionsAndOtherWordsComesBack() {
        qt().withFixedSeed(1)
                .withExamples(300)
                .forAll(lists().of(longs().all()).ofSizeBetween(0, 12))
                .checkAssert(seeds -> {
                    // Each seed starts a progression, and also gives its length and its step. Some overflow.
                    long[] words = seeds.stream()
                            .flatMapToLong(seed ->
                                    LongStream.range(0, Math.floorMod(seed, 40)).map(i -> seed + i * (seed >> 9)))
                            .toArray();
                    long[] withSpareRoom = Arrays.copyOf(words, words.length + 20);
                    assertThat(WordCodec.decode(WordCodec.encode(withSpareRoom, words.length)
                                    .build()))
                            .isEqualTo(words);
                });
    }

    @Test
    void pairsThatCountUpAndDownTakeFourWords() {
        long[] words = LongStream.range(0, 1000)
                .flatMap(i -> LongStream.of(5000 - i, i << 23 | 2049))
                .toArray();
        PackedRecords packed = encode(words);
        assertThat(packed.getWords().size()).isEqualTo(4 * Long.BYTES);
        assertThat(packed.getOmittedList()).containsExactly(4, 2000);
        assertThat(WordCodec.decode(packed)).isEqualTo(words);
    }

    @Test
    void theWordsAreProtobufsFixed64() throws IOException {
        CodedInputStream input = encode(7, -2).getWords().newCodedInput();
        assertThat(new long[] {input.readFixed64(), input.readFixed64()}).containsExactly(7, -2);
        assertThat(input.isAtEnd()).isTrue();
    }

    @Test
    void aMessageThatIsTooLongToExpandOmitsNothing() {
        long[] longest = new long[WordCodec.MAX_EXPANDED_WORDS];
        assertThat(encode(longest).getOmittedCount()).isEqualTo(2);
        assertThat(WordCodec.decode(encode(longest))).hasSize(longest.length);

        long[] longer = new long[longest.length + 1];
        assertThat(encode(longer).getOmittedList()).isEmpty();
        assertThat(WordCodec.decode(encode(longer))).hasSize(longer.length);
    }

    @Test
    void refusesRangesThatDoNotFitTheWords() {
        PackedRecords sixWords = encode(1, 2, 3, 4, 5, 6);
        for (List<Integer> omitted : List.of(
                List.of(4),
                List.of(3, 20),
                List.of(7, 20),
                List.of(6, 5),
                List.of(4, 20, 19, 30),
                List.of(4, 20, 23, 30),
                List.of(-1, 20),
                List.of(4, -1),
                List.of(4, WordCodec.MAX_EXPANDED_WORDS - 1))) {
            PackedRecords packed = sixWords.toBuilder().addAllOmitted(omitted).build();
            assertThatThrownBy(() -> WordCodec.decode(packed), omitted.toString())
                    .isInstanceOf(ProtocolException.class);
        }
    }

    @Test
    void refusesHalfAWord() {
        PackedRecords packed = PackedRecords.newBuilder()
                .setWords(ByteString.copyFrom(new byte[12]))
                .build();
        assertThatThrownBy(() -> WordCodec.decode(packed)).hasMessageContaining("middle of a word");
    }
}
