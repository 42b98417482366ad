package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.quicktheories.QuickTheory.qt;
import static org.quicktheories.generators.SourceDSL.lists;
import static org.quicktheories.generators.SourceDSL.longs;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.PackedRecords;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class FrameTest {
    @Test
    void survivesTheWireAndKnowsItsSize() {
        qt().withFixedSeed(1)
                .withExamples(200)
                .forAll(lists().of(longs().all()).ofSizeBetween(0, 40), longs().between(0, 1L << 40))
                .checkAssert((words, sequence) -> {
                    Records records = new Records(0);
                    words.forEach(word -> records.begin(7, 2).put(word).put("名前 " + word));
                    Frame frame = new Frame(sequence, sequence / 3, records);
                    byte[] bytes = Envelopes.ofFrame(frame);
                    assertThat(frame.wireBytes()).isEqualTo(bytes.length);

                    Frame back = Envelopes.frame(body(bytes));
                    assertThat(back.sequence()).isEqualTo(sequence);
                    RecordReader reader = back.records().reader();
                    for (long word : words) {
                        assertThat(reader.next()).isTrue();
                        assertThat(reader.word(0)).isEqualTo(word);
                        assertThat(reader.text(1)).isEqualTo("名前 " + word);
                    }
                    assertThat(reader.next()).isFalse();
                });
    }

    @Test
    void envelopesAreTheBytesOfTheGeneratedCode() {
        qt().withFixedSeed(1)
                .withExamples(200)
                .forAll(lists().of(longs().all()).ofSizeBetween(0, 40), longs().between(0, 300))
                .checkAssert((words, number) -> {
                    Records records = new Records(0);
                    words.forEach(word -> records.begin(7, 1).put(word));
                    Frame frame = new Frame(number / 50, number << 30, records);
                    assertThat(Envelopes.ofFrame(frame))
                            .isEqualTo(Framing.encode(frame.pack()))
                            .hasSize(frame.wireBytes());
                    assertThat(Envelopes.frame(body(Envelopes.ofFrame(frame))).pack())
                            .isEqualTo(frame.pack());

                    byte[] operations = Envelopes.ofOperations(records.begin(7, 0));
                    assertThat(operations)
                            .isEqualTo(Framing.encode(ClientMessage.newBuilder()
                                    .setOperations(records.packWide())
                                    .build()));
                    assertThat(Envelopes.operations(body(operations)).records().packWide())
                            .isEqualTo(records.packWide());

                    byte[] results = Envelopes.ofResults(records, number.intValue());
                    assertThat(results)
                            .isEqualTo(Framing.encode(NodeMessage.newBuilder()
                                    .setResults(records.packWide())
                                    .setLastHandle(number.intValue())
                                    .build()));
                    assertThat(Envelopes.results(body(results)).lastHandle()).isEqualTo(number.intValue());
                    assertThat(Envelopes.results(body(Arrays.copyOf(results, results.length - 1))))
                            .isNull();
                });
    }

    private static byte[] body(byte[] message) {
        return Arrays.copyOfRange(message, Framing.PREFIX_BYTES, message.length);
    }

    @Test
    void refusesARecordThatRunsPastItsFrame() {
        for (long head : new long[] {2 << 8 | 1, -1}) {
            PackedRecords packed = new Records().put(head).put(5).pack();
            assertThatThrownBy(() -> Records.unpack(packed)).isInstanceOf(ProtocolException.class);
        }
    }

    @Test
    void wideWordsAreProtobufsOwnFixed64() throws IOException {
        PackedRecords packed = new Records().begin(7, 2).put(-2).put("名前").packWide();
        CodedInputStream input = packed.getWideWords().newCodedInput();
        assertThat(new long[] {input.readFixed64(), input.readFixed64(), input.readFixed64()})
                .containsExactly(2 << 8 | 7, -2, 0);
        RecordReader back = Records.unpack(packed).reader();
        assertThat(back.next()).isTrue();
        assertThat(back.word(0)).isEqualTo(-2);
        assertThat(back.text(1)).isEqualTo("名前");

        PackedRecords cut = packed.toBuilder()
                .setWideWords(packed.getWideWords().substring(1))
                .build();
        assertThatThrownBy(() -> Records.unpack(cut)).hasMessageContaining("middle of a word");
        PackedRecords both =
                packed.toBuilder().setWords(ByteString.fromHex("07")).build();
        assertThatThrownBy(() -> Records.unpack(both)).hasMessageContaining("two forms");
    }

    @Test
    void wordsAreProtobufsOwnVarints() throws IOException {
        long[] words = {0, 127, 128, 1L << 35, Long.MAX_VALUE, -1};
        CodedInputStream input = CodedInputStream.newInstance(Varints.encode(words, words.length));
        for (long word : words) {
            assertThat(input.readUInt64()).isEqualTo(word);
        }
        assertThat(input.isAtEnd()).isTrue();
        for (String broken : new String[] {"0180", "ffffffffffffffffffff01"}) {
            assertThatThrownBy(() -> Varints.decode(ByteString.fromHex(broken).toByteArray(), 0, broken.length() / 2))
                    .isInstanceOf(ProtocolException.class);
        }
    }

    @Test
    void neverReadsIntoTheNextRecord() {
        RecordReader reader =
                new Records().begin(1, 1).put(-1).begin(2, 1).put(9).reader();
        reader.next();
        assertThatThrownBy(() -> reader.word(1)).isInstanceOf(ProtocolException.class);
        assertThatThrownBy(() -> reader.number(0)).isInstanceOf(ProtocolException.class);
    }

    @Test
    void anIdKeepsEachOfItsPartsAtTheirLimits() {
        long id = Ids.id(Ids.life(Ids.MAX_NODE, Ids.MAX_INCARNATION), Ids.MAX_MASTER, Ids.MAX_GENERATION);
        assertThat(id).isPositive();
        assertThat(Ids.show(id)).isEqualTo("2047'4095:67108863~16383");
    }
}
