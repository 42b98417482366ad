package dev.backchain.study.explore;

import java.util.ArrayList;
import java.util.List;

/**
 * One order of deliveries, given as the delays that make it differ from the usual order.
 *
 * @param decided how many of its first events are the same in all schedules that are derived from it
 */
record Schedule(List<Delay> delays, int decided) {
    static final Schedule USUAL = new Schedule(List.of(), 0);

    /** Names a frame as the {@code number}th on its link since that statement began. */
    record FrameId(int statement, int from, int to, int number) {}

    record Delay(FrameId frame, long nanos) {}

    /** The frame's delay, or 0. */
    long nanos(FrameId frame) {
        for (Delay delay : delays) {
            if (delay.frame.equals(frame)) {
                return delay.nanos;
            }
        }
        return 0;
    }

    /** With this delay added, or in place of the one that the frame had. */
    Schedule with(FrameId frame, long nanos, int decidedEvents) {
        List<Delay> changed = new ArrayList<>(delays);
        changed.removeIf(delay -> delay.frame.equals(frame));
        changed.add(new Delay(frame, nanos));
        return new Schedule(List.copyOf(changed), decidedEvents);
    }
}
