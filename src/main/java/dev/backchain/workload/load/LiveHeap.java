package dev.backchain.workload.load;

/** The live heap beside a shape: on each node a binary tree, which needs only its root held. */
record LiveHeap(int size, int nodes) implements Graph {
    boolean isRoot(int object) {
        return object < nodes;
    }

    @Override
    public int home(int object) {
        return object % nodes + 1;
    }

    @Override
    public int slots(int object) {
        return 2;
    }

    @Override
    public int target(int object, int slot) {
        long child = (2L * (object / nodes) + 1 + slot) * nodes + object % nodes;
        return child < size ? (int) child : NULL;
    }
}
