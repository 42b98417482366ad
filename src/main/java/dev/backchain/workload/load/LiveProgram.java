package dev.backchain.workload.load;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The ordinary programs of {@code load}: each keeps one large structure alive, and changes it in small steps. */
public enum LiveProgram {
    /** A cursor moves along a doubly linked list. */
    WALK,
    /** It also swaps the next element for a new one. */
    EDIT,
    /** It also hangs a cycle over two nodes on the next element, and cuts it loose. */
    SESSIONS,
    /** One element joins the tail, and the head goes. */
    QUEUE,
    /** The last element becomes the first. */
    ROTATE,
    /** A leaf is replaced in a binary tree whose objects point to their parents. */
    LEAVES,
    /** A list that was built from its tail gets a new head. */
    PREPEND,
    /** Three elements are cut out of a list, and three new ones put in. */
    SEGMENTS,
    /** A cursor, the only root, wanders over a grid. */
    GRID,
    /** An object of that tree is rotated above its parent. */
    ROTATIONS,
    /** An element of a list moves to its front, as in an LRU cache. */
    LRU,
    /** A queue whose elements all point to one hub. */
    HUB;

    public static List<String> words() {
        return Arrays.stream(values()).map(LiveProgram::toString).toList();
    }

    public static Optional<LiveProgram> named(String word) {
        return Arrays.stream(values())
                .filter(program -> program.name().equalsIgnoreCase(word))
                .findFirst();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
