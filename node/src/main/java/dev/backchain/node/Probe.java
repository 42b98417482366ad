package dev.backchain.node;

import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Records;

/** Is told what one node does, on the node's thread. It changes nothing, so the node behaves the same without it. */
public interface Probe {
    Probe NONE = new Probe() {};

    /** The node has done half a turn: it has served operations, or handled a frame and collected. */
    default void turned(Node node) {}

    /** The collector is between two units of work, inside one step. */
    default void progressed(Node node) {}

    /** Also called for a frame that is sent again, or that only acknowledges. */
    default void sent(int to, Frame frame) {}

    /** Called once for each numbered frame, in the order of its link. */
    default void handling(int from, Records records) {}

    default Probe andThen(Probe next) {
        if (equals(NONE) || next.equals(NONE)) {
            return equals(NONE) ? next : this;
        }
        Probe first = this;
        return new Probe() {
            @Override
            public void turned(Node node) {
                first.turned(node);
                next.turned(node);
            }

            @Override
            public void progressed(Node node) {
                first.progressed(node);
                next.progressed(node);
            }

            @Override
            public void sent(int to, Frame frame) {
                first.sent(to, frame);
                next.sent(to, frame);
            }

            @Override
            public void handling(int from, Records records) {
                first.handling(from, records);
                next.handling(from, records);
            }
        };
    }
}
