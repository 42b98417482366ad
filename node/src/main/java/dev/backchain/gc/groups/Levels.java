package dev.backchain.gc.groups;

import dev.backchain.gc.CollectorContext;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;

/** The hierarchy of groups. At level 0 each node is alone, at level 1 there are the nodes 1 and 2, 3 and 4, and so on. */
final class Levels {
    /** The level that has every node, however many there are. */
    static final int WHOLE = 16;

    private Levels() {}

    /** The lives in this node's group of that level, with this node and without silent ones, lowest node first. */
    static IntList members(CollectorContext context, int level) {
        int own = (context.node(context.self()) - 1) >> level;
        IntArrayList lives = new IntArrayList(context.peers());
        lives.add(context.self());
        lives.removeIf((int life) -> (context.node(life) - 1) >> level != own || context.isSilent(life));
        lives.sort((a, b) -> context.node(a) - context.node(b));
        return lives;
    }

    /** The highest level at which this node's group has the same members. */
    static int highestEqual(CollectorContext context, int level) {
        int own = context.node(context.self()) - 1;
        int highest = WHOLE;
        for (int life : context.peers()) {
            int lastApart = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(own ^ (context.node(life) - 1));
            highest = lastApart >= level ? Math.min(highest, lastApart) : highest;
        }
        return highest;
    }
}
