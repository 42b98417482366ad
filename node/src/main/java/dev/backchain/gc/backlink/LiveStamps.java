package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;

/**
 * The plain search of Plurix: every loss makes a suspect, and its search runs to a root. So that a thousand suspects in
 * one list do not walk it a thousand times, a search also stops at what a pass has found live since its suspect's loss.
 *
 * <p>A block's number is that of the last pass that found it live, or for a suspect the Lamport time of its loss.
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
            suspects.setNumber(ref, passIds.clock());
            suspects.add(ref, 0);
        }
    }

    @Override
    public void storing(int ref) {}

    @Override
    public void freeing(int ref) {}

    @Override
    public boolean isSupported(int ref) {
        return heap.isRooted(ref) || heap.isDying(ref) || Leaves.isLeaf(heap, ref);
    }

    @Override
    public long cutoff(int suspect) {
        return Math.max(suspects.number(suspect), JointPassPolicy.JOINT + 1);
    }

    @Override
    public long stopAt(int ref, LocalPass share, int depth) {
        if (heap.isRooted(ref)) {
            return PassIds.number(share.pass);
        }
        return suspects.number(ref) > share.cutoff && !suspects.contains(ref) ? suspects.number(ref) : NONE;
    }

    @Override
    public long stopAtBacklink(int backlink, LocalPass share, int depth) {
        return NONE;
    }

    @Override
    public long handOn(int ref, long given) {
        return given;
    }

    @Override
    public long fallAtHome(int ref, long proxys) {
        return stamp(ref, proxys);
    }

    @Override
    public long fall(int ref, long referrers, LocalPass share, int depth) {
        return stamp(ref, referrers);
    }

    private long stamp(int ref, long referrers) {
        passIds.witness(referrers);
        if (referrers > suspects.number(ref)) {
            suspects.setNumber(ref, referrers);
            suspects.dismiss(ref);
        }
        return referrers;
    }

    @Override
    public void heard(int backlink, long value) {}

    @Override
    public boolean isPlain() {
        return true;
    }

    /** Few, since nothing stops those of one dead cycle from each going all round it. */
    @Override
    public int passesAtOnce() {
        return 16;
    }
}
