package dev.backchain.cluster;

import dev.backchain.protocol.Ids;

/**
 * Names one object in the whole cluster, for ever. It keeps nothing alive.
 *
 * @param bits the id as it goes over the wire
 */
public record ObjectId(long bits) {
    /** The node on which the object was allocated. {@link Handle#home} says where it is now. */
    public int home() {
        return Ids.homeNode(bits);
    }

    /** That node and a serial, such as {@code 2:17}. */
    @Override
    public String toString() {
        return Ids.show(bits);
    }
}
