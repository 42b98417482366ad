package dev.backchain.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.AccessMessage;
import dev.backchain.protocol.message.NameMessage;
import dev.backchain.protocol.message.ReferenceMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PeerLinksTest {
    private static final long SILENCE_NANOS = 1_000_000_000;

    private final End a = new End(Ids.life(1, 1));
    private final End b = new End(Ids.life(2, 1));

    private static final class End implements Network {
        final ArrayDeque<Frame> connection = new ArrayDeque<>();
        final List<Long> heard = new ArrayList<>();
        final PeerLinks links;

        End(int life) {
            links = new PeerLinks(life, new Membership(2), this, SILENCE_NANOS);
        }

        @Override
        public void send(int life, Frame frame) {
            connection.add(frame);
        }

        @Override
        public void reject(int life, ProtocolException cause) {
            throw cause;
        }

        void deliverTo(End other, int frames, long nowNanos) {
            links.flush(nowNanos, true);
            for (int i = 0; i < frames && !connection.isEmpty(); i++) {
                other.links.receive(links.self(), connection.remove(), nowNanos);
            }
            for (PeerLinks.Delivery delivery; (delivery = other.links.take(nowNanos)) != null; ) {
                for (RecordReader record = delivery.records().reader(); record.next(); ) {
                    other.heard.add(record.word(0));
                }
            }
        }
    }

    @Test
    void deliversEachRecordOnceAndInOrderOverBreakingConnections() {
        Random random = new Random(1);
        for (long number = 0; number < 5000; number++) {
            a.links.sendWords(b.links.self(), 64, number);
            End from = random.nextBoolean() ? a : b;
            End to = from.equals(a) ? b : a;
            from.deliverTo(to, random.nextInt(3), number);
            if (random.nextInt(10) == 0) {
                from.connection.clear();
                from.links.connected(to.links.self());
            }
        }
        while (!a.links.isDelivered()) {
            a.deliverTo(b, 100, 5000);
            b.deliverTo(a, 100, 5000);
        }
        assertThat(b.heard).isEqualTo(LongStream.range(0, 5000).boxed().toList());
    }

    @Test
    void sendsARecordThatIsTooLongForAFrameInPartsAndDeliversItWhole() {
        long[] words = new Random(1).longs(3_000_000).toArray();
        a.links.send(b.links.self(), new NameMessage.Survey(0, "before"));
        a.links.sendWords(b.links.self(), 65, words);
        a.links.sendWords(b.links.self(), 64, 7);
        List<long[]> records = new ArrayList<>();
        for (int turn = 0; !a.links.isDelivered(); turn++) {
            a.links.flush(turn, true);
            if (turn % 3 == 0) {
                a.connection.clear();
                a.links.connected(b.links.self());
            }
            for (Frame frame; (frame = a.connection.poll()) != null; ) {
                assertThat(frame.wireBytes()).isLessThan(Framing.MAX_FRAME_BYTES / 4);
                b.links.receive(a.links.self(), Frame.unpack(frame.pack()), turn);
                for (RecordReader record = b.links.take(turn).records().reader(); record.next(); ) {
                    records.add(IntStream.range(0, record.count())
                            .mapToLong(record::word)
                            .toArray());
                }
            }
            b.deliverTo(a, 100, turn);
        }
        assertThat(records).hasSize(3);
        assertThat(Arrays.equals(records.get(1), words)).isTrue();
        assertThat(records.get(2)).containsExactly(7);
    }

    @Test
    void aBusyProgramDoesNotKeepTheCollectorsRecordsFromCountingAsDelivered() {
        a.links.send(b.links.self(), new ReferenceMessage.Release(1));
        assertThat(a.links.areCollectorRecordsDelivered()).isFalse();
        a.deliverTo(b, 1, 0);
        a.links.send(b.links.self(), new AccessMessage.Invalidate(2));
        b.deliverTo(a, 1, 0);
        assertThat(a.links.isDelivered()).isFalse();
        assertThat(a.links.areCollectorRecordsDelivered()).isTrue();
    }

    @Test
    void sendsNoMoreThanAWindowToAPeerThatStallsAndThenFindsItSilent() {
        for (int i = 0; i < 20_000; i++) {
            a.links.sendWords(b.links.self(), 64, i);
            a.links.flush(0, false);
        }
        assertThat(a.connection).hasSize(PeerLink.WINDOW_WORDS / (PeerLink.OVERHEAD_WORDS + 2) + 1);
        assertThat(a.links.flush(SILENCE_NANOS - 1, false)).isEqualTo(SILENCE_NANOS);
        assertThat(a.links.silentLives()).isEmpty();
        a.links.flush(SILENCE_NANOS, false);
        assertThat(a.links.silentLives()).containsExactly(b.links.self());

        a.deliverTo(b, 1, SILENCE_NANOS);
        b.deliverTo(a, 1, SILENCE_NANOS);
        assertThat(a.links.silentLives()).isEmpty();
    }

    @Test
    void hearsNothingMoreOfALifeOnceItsSuccessorHasSpoken() {
        Frame first = new Frame(1, 0, new Records().begin(1).put(7));
        b.links.receive(Ids.life(1, 1), first, 0);
        b.links.receive(Ids.life(1, 2), first, 0);
        assertThat(b.links.take(0).from()).isEqualTo(Ids.life(1, 2));
        assertThat(b.links.take(0)).isNull();
    }

    @Test
    void refusesAGapAndAnAcknowledgementOfNothing() {
        for (Frame frame : List.of(new Frame(2, 0, new Records()), new Frame(1, 1, new Records()))) {
            assertThatThrownBy(() -> b.links.receive(a.links.self(), frame, 0)).isInstanceOf(ProtocolException.class);
        }
    }
}
