package dev.backchain.cluster;

import dev.backchain.protocol.Ids;

/**
 * Names one object in the whole cluster, for ever. It keeps nothing alive.
 *
 * @param bits the id as it goes over the wire
 */
public record ObjectId(long bits) {
    /** The node that holds the object's memory. */
    public int home() {
        return Ids.homeNode(bits);
    }

    /** The home and a serial, such as {@code 2:17}. */
    @Override
    public String toString() {
        return Ids.show(bits);
    }
}
