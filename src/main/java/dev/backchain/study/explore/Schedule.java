package dev.backchain.study.explore;

import java.util.ArrayList;
import java.util.List;

/**
 * One order of deliveries, as its departures from the usual one.
 *
 * @param decided how many of its first events are the same in all the schedules that follow from it
 */
record Schedule(List<Delay> delays, int decided) {
    static final Schedule USUAL = new Schedule(List.of(), 0);

    /** A frame, as the {@code number}th on its link since that statement began. */
    record Parcel(int statement, int from, int to, int number) {}

    record Delay(Parcel parcel, long nanos) {}

    /** The frame's delay, or 0. */
    long nanos(Parcel parcel) {
        for (Delay delay : delays) {
            if (delay.parcel.equals(parcel)) {
                return delay.nanos;
            }
        }
        return 0;
    }

    /** With this delay added, or in place of the one that the frame had. */
    Schedule with(Parcel parcel, long nanos, int decidedEvents) {
        List<Delay> changed = new ArrayList<>(delays);
        changed.removeIf(delay -> delay.parcel.equals(parcel));
        changed.add(new Delay(parcel, nanos));
        return new Schedule(List.copyOf(changed), decidedEvents);
    }
}
