package dev.backchain.gc.backlink;

/**
 * The search from one suspect without ranks, as in Plurix: depth first, and through all of one node before the next.
 */
final class PlainSearch extends SuspectSearch {
    PlainSearch(LocalPass pass) {
        super(pass);
    }

    @Override
    protected int takeNext() {
        return (int) handleStack.takeNewest();
    }

    @Override
    protected int further(int distance, int step) {
        return 0;
    }

    @Override
    int visitLimit(int allowed) {
        return Integer.MAX_VALUE;
    }
}
