package dev.backchain.dsm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.heap.JvmRoom;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.wire.OperationKind;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.junit.jupiter.api.Test;

/** The tables beside the heap stop growing at their limits, and when the JVM has no room. */
class LimitsTest {
    private static final class SmallJvm implements JvmRoom {
        boolean full;

        @Override
        public boolean allowsBytes(long bytes) {
            return !full;
        }

        @Override
        public boolean allowsBlocks(int count) {
            return !full;
        }

        @Override
        public void noteBlocks(long count) {}

        @Override
        public boolean growArray(long fromBytes, long toBytes, Runnable copy) {
            return !full && UNLIMITED.growArray(fromBytes, toBytes, copy);
        }
    }

    private final SmallJvm jvm = new SmallJvm();

    @Test
    void aFullJvmLeavesATableWhatItHad() {
        Quota quota = new Quota(8 << 20, jvm);
        assertThat(quota.hasRoomFor(1 << 20)).isTrue();
        quota.add(1 << 20);
        jvm.full = true;
        assertThat(quota.hasRoomFor(1 << 20)).isFalse();
        quota.add(-(1 << 20));
        assertThat(quota.hasRoomFor(1 << 20)).isTrue();
        jvm.full = false;
        assertThat(quota.hasRoomFor(8 << 20)).isTrue();
        assertThat(quota.hasRoomFor((8 << 20) + 1)).isFalse();
    }

    @Test
    void aHandleThatIsClosedMakesRoomForAnotherInAFullJvm() {
        HandleTable handles = new HandleTable();
        assertThat(handles.reserve(jvm)).isNull();
        int only = handles.add(5);
        jvm.full = true;
        assertThat(handles.reserve(jvm)).isEqualTo(Shortage.JVM);
        handles.remove(only);
        assertThat(handles.reserve(jvm)).isNull();
    }

    @Test
    void aFullQueueRefusesEachOperationOfARunAndStillTakesDrops() {
        OperationQueue queue = new OperationQueue();
        LongArrayList refused = new LongArrayList();
        Records mebibyte =
                new Records().begin(OperationKind.OP_WRITE_BYTES_VALUE, 1 << 17).putBytes(new byte[1 << 20]);
        long fitting = NodeLimits.QUEUED_BYTES >> 20;
        for (int i = 0; i < fitting; i++) {
            queue.add(mebibyte, 0, refused::add);
        }
        assertThat(refused.isEmpty()).isTrue();

        Records late = new Records();
        late.begin(OperationKind.OP_ALLOCATE_VALUE, 4).put(100).put(0).put(0).put(3);
        late.begin(OperationKind.OP_DROP_VALUE, 2).put(0).put(9);
        queue.add(late, 0, refused::add);
        assertThat(refused.toLongArray()).containsExactly(100, 101, 102);

        for (int i = 0; i < fitting; i++) {
            assertThat(queue.head().kind()).isEqualTo(OperationKind.OP_WRITE_BYTES_VALUE);
            queue.advance();
        }
        assertThat(queue.head().word(1)).isEqualTo(9);
        queue.advance();
        assertThat(queue.head()).isNull();
        queue.add(late, 0, refused::add);
        assertThat(queue.head().word(0)).isEqualTo(100);
    }
}
