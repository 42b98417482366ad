package dev.backchain.gc.swpr;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.BlockWords;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The blocks of this node that take part in a collection, the queue of those with work, and which collections a block may join. */
final class Members {
    private final Int2ObjectLinkedOpenHashMap<Member> byRef = new Int2ObjectLinkedOpenHashMap<>(0);
    private final ArrayDeque<Member> queue = new ArrayDeque<>();
    private final BlockWords floorTimes;
    private final BlockWords floorOrders;

    Members(CollectorContext context) {
        this.floorTimes = context.blockWords();
        this.floorOrders = context.blockWords();
    }

    @Nullable
    Member find(int ref) {
        return byRef.get(ref);
    }

    /** Null unless the block is phantom. */
    @Nullable
    Member findPhantom(int ref) {
        Member member = byRef.get(ref);
        return member != null && member.isPhantom() ? member : null;
    }

    boolean isDeleted(int ref) {
        Member member = byRef.get(ref);
        return member != null && (member.state == Member.State.DELETING || member.state == Member.State.DELETED);
    }

    /** The block may still be building from its last collection. */
    Member findOrAdd(int ref, Wave wave) {
        return byRef.computeIfAbsent(ref, first -> new Member(ref, wave));
    }

    void remove(Member member) {
        byRef.remove(member.ref);
    }

    int size() {
        return byRef.size();
    }

    List<Member> copyOfAll() {
        return List.copyOf(byRef.values());
    }

    void enqueue(Member member) {
        if (!member.isQueued) {
            member.isQueued = true;
            queue.add(member);
        }
    }

    boolean hasQueued() {
        return !queue.isEmpty();
    }

    /** Null if the next in the queue has been removed meanwhile. */
    @Nullable
    Member dequeue() {
        Member member = queue.remove();
        member.isQueued = false;
        return member.equals(byRef.get(member.ref)) ? member : null;
    }

    /**
     * The lowest collection that the block may join. It is no lower than any that has reached the block, so that a collection only
     * ever waits for lower ones. It is above any that the block has left, or a BUILD could chase a PHANTOMIZE round a ring for ever.
     */
    Wave floor(int ref) {
        return new Wave(floorTimes.get(ref), floorOrders.get(ref), 0);
    }

    void raiseFloor(int ref, Wave wave) {
        if (floor(ref).isOfLowerCollection(wave)) {
            floorTimes.set(ref, wave.time());
            floorOrders.set(ref, wave.order());
        }
    }
}
