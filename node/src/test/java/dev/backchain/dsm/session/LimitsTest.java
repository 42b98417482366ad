package dev.backchain.dsm.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.dsm.Quota;
import dev.backchain.heap.JvmRoom;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.operation.AccessOperation.WriteBytes;
import dev.backchain.protocol.operation.ObjectOperation.Allocate;
import dev.backchain.protocol.operation.ObjectOperation.Drop;
import dev.backchain.protocol.operation.TaggedOperation;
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
        Records mebibyte = new TaggedOperation(1, new WriteBytes(1, 0, new byte[1 << 20])).writeTo(new Records());
        long fitting = NodeLimits.QUEUED_BYTES >> 20;
        for (int i = 0; i < fitting; i++) {
            queue.add(mebibyte, 0, refused::add);
        }
        assertThat(refused.isEmpty()).isTrue();

        Records late = new Records();
        new TaggedOperation(100, new Allocate(0, 0, 3)).writeTo(late);
        new TaggedOperation(TaggedOperation.NO_RESULT, new Drop(9)).writeTo(late);
        queue.add(late, 0, refused::add);
        assertThat(refused.toLongArray()).containsExactly(100, 101, 102);

        for (int i = 0; i < fitting; i++) {
            assertThat(queue.head().operation()).isInstanceOf(WriteBytes.class);
            queue.advance();
        }
        assertThat(((Drop) queue.head().operation()).handles()).containsExactly(9);
        queue.advance();
        assertThat(queue.head()).isNull();
        queue.add(late, 0, refused::add);
        assertThat(queue.head().tag()).isEqualTo(100);
    }
}
