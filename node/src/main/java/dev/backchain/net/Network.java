package dev.backchain.net;

import dev.backchain.protocol.Frame;
import dev.backchain.protocol.ProtocolException;

/**
 * The network, as a node sees it. Frames on one connection keep their order. A frame may be lost with its connection,
 * or for want of one; the network then connects, and says so through {@link PeerLinks#connected}.
 */
public interface Network {
    int WINDOW = 1 << 15;

    void send(int life, Frame frame);

    /** How many operations may wait for one node, at most {@link #WINDOW}. The limits of a link scale with it. */
    default int window() {
        return WINDOW;
    }

    /** This life has sent a record that makes no sense, so its connection should be closed. */
    void reject(int life, ProtocolException cause);
}
