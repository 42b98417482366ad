package dev.backchain.heap;

import dev.backchain.protocol.Ids;
import java.util.Arrays;

/** The master pointers: the one place outside the arena that holds a block's address. Number 0 is null. */
final class MasterPointers {
    /** A block's address. Free entries form a list: each holds the negated number of the next. */
    private int[] addresses = new int[16];

    /** How often each entry has been reused. The array grows only when an object is freed. */
    private char[] generations = new char[0];

    private int limit = 1;
    private int firstFree;

    /** How many entries there will be once another is taken. */
    int limitAfterTaking() {
        return firstFree == 0 ? limit + 1 : limit;
    }

    boolean isFull() {
        return firstFree == 0 && limit > Ids.MAX_MASTER;
    }

    int take() {
        if (firstFree != 0) {
            int master = firstFree;
            firstFree = -addresses[master];
            return master;
        }
        if (limit == addresses.length) {
            addresses = Arrays.copyOf(addresses, limit + limit / 2);
        }
        return limit++;
    }

    /** An entry whose generations are used up is retired, so that no id is ever used again. */
    void release(int master, boolean hadId) {
        if (hadId) {
            nextGeneration(master);
        }
        if (generation(master) > Ids.MAX_GENERATION) {
            addresses[master] = 0;
        } else {
            addresses[master] = -firstFree;
            firstFree = master;
        }
    }

    void nextGeneration(int master) {
        if (master >= generations.length) {
            generations = Arrays.copyOf(generations, addresses.length);
        }
        generations[master]++;
    }

    boolean isTaken(int master) {
        return master < limit && addresses[master] > 0;
    }

    int address(int master) {
        return addresses[master];
    }

    void setAddress(int master, int address) {
        addresses[master] = address;
    }

    int generation(int master) {
        return master < generations.length ? generations[master] : 0;
    }

    int limit() {
        return limit;
    }
}
