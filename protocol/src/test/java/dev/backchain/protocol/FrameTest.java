package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.quicktheories.QuickTheory.qt;
import static org.quicktheories.generators.SourceDSL.lists;
import static org.quicktheories.generators.SourceDSL.longs;

import dev.backchain.protocol.wire.LinkFrame;
import dev.backchain.protocol.wire.PackedRecords;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class FrameTest {
    @Test
    void survivesTheWireAndKnowsItsSize() {
        qt().withFixedSeed(1)
                .withExamples(200)
                .forAll(lists().of(longs().all()).ofSizeBetween(0, 40), longs().between(0, 1L << 40))
                .checkAssert((words, sequence) -> {
                    Records records = new Records(0);
                    words.forEach(word -> records.begin(7).put(word).put("名前 " + word));
                    Frame frame = new Frame(sequence, sequence / 3, records);
                    byte[] bytes = Framing.encode(frame.pack());
                    assertThat(frame.wireBytes()).isEqualTo(bytes.length);

                    ByteBuffer sent = ByteBuffer.wrap(bytes);
                    assertThat(sent.getInt()).isEqualTo(sent.remaining());
                    Frame back = Frame.unpack(Framing.decode(LinkFrame.parser(), sent));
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
    void refusesARecordThatRunsPastItsFrame() {
        for (long head : new long[] {2 << 8 | 1, -1}) {
            PackedRecords packed = WordCodec.encode(new long[] {head, 5}, 2).build();
            assertThatThrownBy(() -> Records.unpack(packed)).isInstanceOf(ProtocolException.class);
        }
    }

    @Test
    void neverReadsIntoTheNextRecord() {
        RecordReader reader = new Records().begin(1).put(-1).begin(2).put(9).reader();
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
