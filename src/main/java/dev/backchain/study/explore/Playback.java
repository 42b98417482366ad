package dev.backchain.study.explore;

import dev.backchain.runtime.sim.Simulator;
import dev.backchain.study.explore.Schedule.Delay;
import dev.backchain.study.explore.Schedule.Parcel;
import dev.backchain.text.Durations;
import dev.backchain.workload.scenario.Player;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A scenario with a schedule's {@code delay} statements put in. It notes what happens, and so which schedules follow. */
final class Playback implements Script {
    /** A frame arrives, or with none a statement begins. */
    private record Event(long nanos, @Nullable Parcel parcel) {}

    private final List<String> statements;
    private final Schedule schedule;
    private final Queue<Delay> due = new ArrayDeque<>();
    private final List<Event> events = new ArrayList<>();
    private final Int2IntOpenHashMap framesSinceStatement = new Int2IntOpenHashMap();
    private LongSupplier clock = () -> 0;
    private int statement = -1;

    Playback(List<String> statements, Schedule schedule) {
        this.statements = statements;
        this.schedule = schedule;
        schedule.delays().stream()
                .sorted(Comparator.comparingInt(delay -> delay.parcel().statement()))
                .forEach(due::add);
    }

    @Override
    public void begin(Simulator simulator) {
        clock = simulator::nowNanos;
        simulator.lateFrames().listen((from, to, arrivalNanos) -> {
            int number = framesSinceStatement.addTo(from << 16 | to, 1) + 1;
            events.add(new Event(arrivalNanos, new Parcel(statement, from, to, number)));
        });
    }

    /** The last settling counts as one more statement. */
    @Override
    public @Nullable String next(Player player) {
        if (!due.isEmpty() && due.element().parcel().statement() == statement + 1) {
            return text(due.remove());
        }
        statement++;
        framesSinceStatement.clear();
        events.add(new Event(clock.getAsLong(), null));
        return statement < statements.size() ? statements.get(statement) : null;
    }

    /**
     * The schedules that differ from this one by one more decision, taken after all of its own: to hold a frame for the
     * longest time, or to let one that is so held arrive just after some other event. Nothing before that moment changes,
     * so each sequence of decisions is met once. A frame that waits out the longest time ends the list, because letting it
     * go after the last event before that gives the same order.
     */
    List<Schedule> successors(long longestNanos, boolean mayHold) {
        events.sort(Comparator.comparingLong(Event::nanos));
        List<Event> held = events.stream()
                .filter(event -> event.parcel != null && schedule.nanos(event.parcel) == longestNanos)
                .toList();
        long endNanos = held.isEmpty() ? Long.MAX_VALUE : held.get(0).nanos;
        List<Schedule> successors = new ArrayList<>();
        for (int i = schedule.decided(); i < events.size() && events.get(i).nanos < endNanos; i++) {
            Event event = events.get(i);
            if (mayHold && event.parcel != null && schedule.nanos(event.parcel) == 0) {
                successors.add(schedule.with(event.parcel, longestNanos, i));
            }
            boolean roomAfter = i + 1 == events.size() || events.get(i + 1).nanos > event.nanos;
            for (Event late : held) {
                long nanos = event.nanos + 1 - (late.nanos - longestNanos);
                if (roomAfter && late.parcel != null && nanos < longestNanos) {
                    successors.add(schedule.with(late.parcel, nanos, i + 1));
                }
            }
        }
        return successors;
    }

    private static String text(Delay delay) {
        Parcel parcel = delay.parcel();
        return "delay " + parcel.from() + " " + parcel.to() + " " + Durations.format(Duration.ofNanos(delay.nanos()))
                + (parcel.number() == 1 ? "" : " frame=" + parcel.number());
    }
}
