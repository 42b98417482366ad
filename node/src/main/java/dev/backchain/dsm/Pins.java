package dev.backchain.dsm;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import java.util.Arrays;

/** The references that this node has sent and still answers for. A pin's number is never 0. */
final class Pins {
    private final int[] countByNode;

    /** The pinned ref, or in a vacant entry the next vacant one. */
    private int[] refs = new int[4];

    /** The receiver; 0 in a vacant entry. */
    private int[] lives = new int[4];

    private int limit = 1;
    private int vacant;
    private int size;

    Pins(int nodes) {
        countByNode = new int[nodes + 1];
    }

    int add(int ref, int life) {
        int pin = vacant;
        if (pin != 0) {
            vacant = refs[pin];
        } else {
            pin = limit++;
            if (pin == refs.length) {
                refs = Arrays.copyOf(refs, 2 * pin);
                lives = Arrays.copyOf(lives, 2 * pin);
            }
        }
        refs[pin] = ref;
        lives[pin] = life;
        countByNode[Ids.node(life)]++;
        size++;
        return pin;
    }

    /** Returns the ref that was pinned. */
    int remove(int pin, int life) {
        if (pin >= limit || lives[pin] != life) {
            throw new ProtocolException("pin " + pin + " is not held for that node");
        }
        int ref = refs[pin];
        refs[pin] = vacant;
        lives[pin] = 0;
        vacant = pin;
        countByNode[Ids.node(life)]--;
        size--;
        return ref;
    }

    /** Returns the ref that was pinned. From now on the pin holds nothing, which is 0. */
    int loosen(int pin) {
        int ref = refs[pin];
        refs[pin] = 0;
        return ref;
    }

    int limit() {
        return limit;
    }

    int life(int pin) {
        return lives[pin];
    }

    int size() {
        return size;
    }

    int countFor(int life) {
        return countByNode[Ids.node(life)];
    }
}
