package dev.backchain.workload.load;

import dev.backchain.cluster.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The {@link LiveProgram}s on a binary tree with pointers to parents. The program holds one object, whose slot 0 points
 * to the tree.
 */
final class TreeProgram {
    private static final int PARENT = 2;

    private final ObjectFactory factory;
    private final Handle holder;
    private final int height;

    TreeProgram(ObjectFactory factory, int size) {
        this.factory = factory;
        this.height = 31 - Integer.numberOfLeadingZeros(size);
        this.holder = factory.make();
        grow(holder, 0, height);
    }

    void replaceLeaf() {
        try (Handle leaf = descend(Integer.MAX_VALUE);
                Handle parent = leaf.get(PARENT).orElseThrow();
                Handle fresh = factory.make()) {
            setChild(parent, side(parent, leaf), fresh);
        }
    }

    void rotate() {
        try (Handle child = descend(1 + factory.randomBelow(height));
                Handle parent = child.get(PARENT).orElseThrow();
                Handle above = parent.get(PARENT).orElse(null)) {
            if (above != null) {
                int side = side(parent, child);
                try (Handle inner = child.get(1 - side).orElse(null)) {
                    setChild(above, side(above, parent), child);
                    setChild(parent, side, inner);
                    setChild(child, 1 - side, parent);
                }
            }
        }
    }

    private void grow(Handle parent, int side, int levels) {
        try (Handle top = factory.make()) {
            for (int below = 0; below < 2 && levels > 1; below++) {
                grow(top, below, levels - 1);
            }
            setChild(parent, side, top);
        }
    }

    private Handle descend(int levels) {
        Handle at = holder.get(0).orElseThrow();
        for (int level = 0; level < levels; level++) {
            Handle child = at.get(factory.randomBelow(2)).orElse(null);
            if (child == null) {
                break;
            }
            at.close();
            at = child;
        }
        return at;
    }

    private static int side(Handle parent, Handle child) {
        try (Handle left = parent.get(0).orElse(null)) {
            return left != null && left.id().equals(child.id()) ? 0 : 1;
        }
    }

    private static void setChild(Handle parent, int side, @Nullable Handle child) {
        parent.set(side, child);
        if (child != null) {
            child.set(PARENT, parent);
        }
    }
}
