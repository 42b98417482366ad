package dev.backchain.alloc;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A set of non-negative keys, as a B+ tree. Its wide nodes cause far fewer cache misses than a binary tree's. Nodes are
 * never merged; a node is removed when it is empty.
 */
final class KeyTree {
    static final long NO_KEY = -1;

    private static final int WIDTH = 64;

    private Node root = new Node(true);
    private long comparisons;

    /** How many keys the calls of {@link #ceiling} have compared. */
    long comparisons() {
        return comparisons;
    }

    /** The least key that is not below this one, or {@link #NO_KEY}. */
    long ceiling(long key) {
        return ceiling(root, key);
    }

    private long ceiling(Node node, long key) {
        comparisons += Integer.SIZE - Integer.numberOfLeadingZeros(node.count);
        if (node.isLeaf()) {
            int index = node.countUpTo(key - 1);
            return index < node.count ? node.keys[index] : NO_KEY;
        }
        int index = node.lastUpTo(key);
        long found = ceiling(node.children[index], key);
        return found == NO_KEY && index + 1 < node.count ? node.children[index + 1].first() : found;
    }

    /** Adds a key that is not in the set. */
    void add(long key) {
        Node sibling = add(root, key);
        if (sibling != null) {
            Node left = root;
            root = new Node(false);
            root.insertChild(0, left);
            root.insertChild(1, sibling);
        }
    }

    /** Returns the upper half of the node if it had to split. */
    private static @Nullable Node add(Node node, long key) {
        if (node.isLeaf()) {
            node.insertKey(node.countUpTo(key), key);
        } else {
            int index = node.lastUpTo(key);
            Node sibling = add(node.children[index], key);
            if (sibling != null) {
                node.insertChild(index + 1, sibling);
            }
        }
        return node.count == WIDTH ? node.split() : null;
    }

    /** Removes a key that is in the set. */
    void remove(long key) {
        remove(root, key);
        while (!root.isLeaf() && root.count == 1) {
            root = root.children[0];
        }
    }

    private static void remove(Node node, long key) {
        if (node.isLeaf()) {
            int index = node.countUpTo(key) - 1;
            assert index >= 0 && node.keys[index] == key : "the key is not in the set";
            node.delete(index);
            return;
        }
        int index = node.lastUpTo(key);
        remove(node.children[index], key);
        if (node.children[index].count == 0) {
            node.delete(index);
        }
    }

    /** In an inner node, each key is a lower bound for the child at the same index. Key 0 is not kept up to date. */
    private static final class Node {
        private static final Node[] NO_CHILDREN = {};

        final long[] keys = new long[WIDTH];
        final Node[] children;
        int count;

        Node(boolean leaf) {
            children = leaf ? NO_CHILDREN : new Node[WIDTH];
        }

        boolean isLeaf() {
            return children == NO_CHILDREN;
        }

        long first() {
            return isLeaf() ? keys[0] : children[0].first();
        }

        int countUpTo(long key) {
            int index = lastUpTo(key);
            return count > 0 && keys[index] <= key ? index + 1 : 0;
        }

        /**
         * The last index whose key is at most this one, or 0. This binary search never reads key 0, and uses arithmetic
         * in place of a branch that would often be mispredicted.
         */
        int lastUpTo(long key) {
            int index = 0;
            for (int left = count; left > 1; left -= left >>> 1) {
                int half = left >>> 1;
                index += half & ~(int) ((key - keys[index + half]) >> 63);
            }
            return index;
        }

        void insertKey(int index, long key) {
            System.arraycopy(keys, index, keys, index + 1, count - index);
            keys[index] = key;
            count++;
        }

        void insertChild(int index, Node child) {
            System.arraycopy(children, index, children, index + 1, count - index);
            children[index] = child;
            insertKey(index, child.keys[0]);
        }

        void delete(int index) {
            count--;
            System.arraycopy(keys, index + 1, keys, index, count - index);
            if (!isLeaf()) {
                System.arraycopy(children, index + 1, children, index, count - index);
                children[count] = null;
            }
        }

        Node split() {
            Node upper = new Node(isLeaf());
            count = WIDTH / 2;
            upper.count = WIDTH - count;
            System.arraycopy(keys, count, upper.keys, 0, upper.count);
            if (!isLeaf()) {
                System.arraycopy(children, count, upper.children, 0, upper.count);
                Arrays.fill(children, count, WIDTH, null);
            }
            return upper;
        }
    }
}
