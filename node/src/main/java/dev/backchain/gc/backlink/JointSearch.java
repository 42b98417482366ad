package dev.backchain.gc.backlink;

import dev.backchain.heap.RemoteBacklinks;

/** The search of a joint pass. It ignores ranks and keeps no paths, so it has nothing to renumber when it stops. */
final class JointSearch extends LocalSearch {
    private int suspectsMet;

    JointSearch(LocalPass pass) {
        super(pass);
        context.jointPolicy().onOpened(pass);
    }

    @Override
    protected boolean goesOnAt(int entry, int ref) {
        if (context.suspects().contains(ref)) {
            suspectsMet++;
        }
        if (heap.isRooted(ref) || isInOlderJointPass(ref)) {
            pass.stop();
            return false;
        }
        return true;
    }

    @Override
    protected int examine(int entry, int ref, int distance) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = isPartlyExamined(entry) ? 0 : remote.first(ref); link != 0; link = remote.next(link)) {
            pass.request().add(new Question(heap.id(ref), remote.holder(link), 1, 0));
        }
        return reachReferrers(entry, ref, 0);
    }

    @Override
    boolean mayForward(int visits) {
        return visits <= suspectsMet * JointLeader.VISITS_PER_SUSPECT;
    }

    @Override
    int takeSuspectsMet() {
        int met = suspectsMet;
        suspectsMet = 0;
        return met;
    }

    @Override
    void onClosed(boolean garbage) {
        context.jointPolicy().onClosed(pass, garbage);
    }

    /** Of two joint passes that meet, only the older goes on. */
    private boolean isInOlderJointPass(int ref) {
        for (int entry = tables.firstForBlock(ref); entry != 0; entry = tables.nextForBlock(entry)) {
            LocalPass other = tables.owner(entry);
            if (other.search() instanceof JointSearch && other.id() < pass.id() && other.isOpen()) {
                return true;
            }
        }
        return false;
    }
}
