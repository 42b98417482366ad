package dev.backchain.workload.load;

/** A graph in one of the shapes. Nothing is stored: each pointer is computed when it is asked for. */
record ShapeGraph(Shape shape, int size, int ringSize, Placement placement, int nodes, long seed) implements Graph {
    @Override
    public int home(int object) {
        return switch (shape) {
            case PAIRS -> 1;
            case RINGS -> ringHome(object % ringSize, object == ringEnd(object) - 1);
            default -> placement.node(object, size, nodes, seed);
        };
    }

    @Override
    public int slots(int object) {
        return shape.slots;
    }

    @Override
    public int target(int object, int slot) {
        long target = switch (shape) {
            case RINGS -> object + 1 < ringEnd(object) ? object + 1 : object - object % ringSize;
            case CHAIN, DLIST -> slot == 0 ? object + 1 : object - 1;
            case TREE -> 2L * object + 1 + slot;
            case STAR -> object == 0 ? NULL : 0;
            case RANDOM -> Placement.draw(seed, 2L * object + slot, size);
            case PAIRS, CHURN -> NULL;
        };
        return target < size ? (int) target : NULL;
    }

    private int ringEnd(int object) {
        return (int) Math.min(size, (long) object - object % ringSize + ringSize);
    }

    /** The last of a ring must not share a node with the first. */
    private int ringHome(int position, boolean last) {
        int node = position % nodes + 1;
        return last && position > 0 && node == 1 && nodes > 2 ? 2 : node;
    }
}
