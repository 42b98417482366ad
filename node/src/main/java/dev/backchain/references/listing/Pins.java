package dev.backchain.references.listing;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import java.util.Arrays;

/** The references that this node has sent, and keeps alive until their receivers have registered them. A pin's number is never 0. */
final class Pins {
    private final int[] countByNode;

    /** The pinned ref, or in a vacant entry the next vacant one. */
    private int[] refs = new int[4];

    /** The receiver; 0 in a vacant entry. */
    private int[] receivers = new int[4];

    private int limit = 1;
    private int firstVacant;
    private int size;

    Pins(int nodes) {
        countByNode = new int[nodes + 1];
    }

    int add(int ref, int life) {
        int pin = firstVacant;
        if (pin != 0) {
            firstVacant = refs[pin];
        } else {
            pin = limit++;
            if (pin == refs.length) {
                refs = Arrays.copyOf(refs, 2 * pin);
                receivers = Arrays.copyOf(receivers, 2 * pin);
            }
        }
        refs[pin] = ref;
        receivers[pin] = life;
        countByNode[Ids.node(life)]++;
        size++;
        return pin;
    }

    /** Returns the ref that was pinned. */
    int remove(int pin, int life) {
        if (pin >= limit || receivers[pin] != life) {
            throw new ProtocolException("pin " + pin + " is not held for that node");
        }
        int ref = refs[pin];
        refs[pin] = firstVacant;
        receivers[pin] = 0;
        firstVacant = pin;
        countByNode[Ids.node(life)]--;
        size--;
        return ref;
    }

    /** Returns the ref that was pinned. The pin keeps its number, but holds nothing from now on. */
    int empty(int pin) {
        int ref = refs[pin];
        refs[pin] = 0;
        return ref;
    }

    int limit() {
        return limit;
    }

    int receiver(int pin) {
        return receivers[pin];
    }

    /** 0 for a vacant entry. */
    int ref(int pin) {
        return receivers[pin] == 0 ? 0 : refs[pin];
    }

    int size() {
        return size;
    }

    int countFor(int life) {
        return countByNode[Ids.node(life)];
    }
}
