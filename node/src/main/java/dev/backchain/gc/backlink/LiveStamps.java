package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.protocol.wire.Finish.Reason;

/**
 * The hints of a {@link PlainSearch}. Every loss makes a suspect, whose search runs to a root. A thousand suspects in
 * one list would walk it a thousand times, so a search also stops at a block that was found live after its suspect's
 * loss.
 *
 * <p>A block's stamp is the number of the last pass that found it live. A suspect's is the Lamport time of its loss.
 */
final class LiveStamps implements LivenessHints {
    private final Heap heap;
    private final Suspects suspects;
    private final PassIds passIds;

    LiveStamps(Heap heap, Suspects suspects, PassIds passIds) {
        this.heap = heap;
        this.suspects = suspects;
        this.passIds = passIds;
    }

    @Override
    public void lost(int ref) {
        if (!isSupported(ref)) {
            suspects.setValue(ref, passIds.clock());
            suspects.add(ref);
        }
    }

    @Override
    public boolean isSupported(int ref) {
        return heap.isRooted(ref) || heap.isDying(ref) || Leaves.isLeaf(heap, ref);
    }

    @Override
    public long cutoff(int suspect) {
        return Math.max(suspects.value(suspect), SearchMessage.Search.JOINT_CUTOFF + 1);
    }

    @Override
    public LocalSearch newSearch(LocalPass pass) {
        return new PlainSearch(pass);
    }

    @Override
    public long stopAt(int ref, LocalPass pass, int depth) {
        if (heap.isRooted(ref)) {
            return PassIds.number(pass.id());
        }
        return suspects.value(ref) > pass.cutoff() && !suspects.contains(ref) ? suspects.value(ref) : NONE;
    }

    @Override
    public Reason stopReason() {
        return Reason.FOUND_LIVE;
    }

    @Override
    public long currentValue(int ref, long given) {
        return given;
    }

    @Override
    public long renumber(int ref, long referrerValue, LocalPass pass, int depth) {
        return renumberAfterProxy(ref, referrerValue);
    }

    @Override
    public long renumberAfterProxy(int ref, long stamp) {
        passIds.advanceTo(stamp);
        if (stamp > suspects.value(ref)) {
            suspects.setValue(ref, stamp);
            suspects.dismiss(ref);
        }
        return stamp;
    }

    /** Few, since without ranks each pass of one dead cycle goes all the way round it. */
    @Override
    public int maxConcurrentPasses() {
        return 16;
    }
}
