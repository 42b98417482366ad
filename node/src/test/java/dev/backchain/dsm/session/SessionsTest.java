package dev.backchain.dsm.session;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** What a node does for its clients when a peer is silent, when its heap is full, and when they leave. */
class SessionsTest {
    @Test
    void pastTheWindowWhatNeedsASilentNodeIsRefusedAndTheRestGoesOn() {
        new Script(3).window(2).given("""
                1: new a
                pause 2
                1: send a 2
                1: send a 2
                """).expect("""
                1: send a 2
                    1 -> 2 TRANSFER a
                wait 1000
                    1: send a 2 = unreachable
                1: send a 2
                    1: send a 2 = unreachable
                1: send a 3
                    1 -> 3 TRANSFER a
                """);
    }

    @Test
    void aReferenceWhoseHomeIsSilentIsHandedOnOnlyAWindowOfTimes() {
        new Script(3).window(2).given("""
                1: new a
                1: send a 2
                deliver all
                pause 1
                2: send a 3
                2: send a 3
                deliver all
                2: send a 3
                deliver all
                wait 1000
                """).expect("""
                2: send a 3
                    2: send a 3 = unreachable
                """);
    }

    @Test
    void aClientThatLeavesGivesUpItsHandles() {
        new Script(2).given("""
                1: new a
                2: new b
                2: send b 1
                deliver all
                """).expect("""
                1: disconnect
                    1 frees a
                    1 -> 2 RELEASE b
                """);
    }

    @Test
    void aWatchKeepsNothingAliveAndEndsWithItsObject() {
        new Script(1).expect("""
                1: new a
                1: watch a
                1: drop a
                    1 frees a
                    1: watch a = ok
                1: acquire a
                    1: acquire a = freed
                """);
    }

    @Test
    void anAllocationOnAFullHeapWaitsForAReleaseThatIsUnderWay() {
        fullHeap().expect("""
                2: drop a
                    2 -> 1 RELEASE a
                1: new b 0 40000
                    1 -> 2 HURRY
                deliver 2 -> 1 RELEASE
                    1 frees a
                    1: new b 0 40000 = ok
                """);
    }

    @Test
    void itIsRefusedOnceARoundOfCollectingHasChangedNothing() {
        fullHeap().expect("""
                1: new b 0 40000
                    1 -> 2 HURRY
                deliver all
                    2 -> 1 HURRIED
                    1 -> 2 HURRY
                    2 -> 1 HURRIED
                    1: new b 0 40000 = out-of-memory
                """);
    }

    /** Node 1 has room for one large object, which only node 2 holds. */
    private static Script fullHeap() {
        return new Script(2).collector("refcount").heapBytes(64 << 10).given("""
                1: new a 0 40000
                1: send a 2
                1: drop a
                deliver all
                """);
    }
}
