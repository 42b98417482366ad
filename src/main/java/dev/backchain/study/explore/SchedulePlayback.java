package dev.backchain.study.explore;

import dev.backchain.runtime.sim.Simulator;
import dev.backchain.study.explore.Schedule.Delay;
import dev.backchain.study.explore.Schedule.FrameId;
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

/**
 * Plays a scenario with a schedule's {@code delay} statements put in. It records the events, from which the next
 * schedules are derived.
 */
final class SchedulePlayback implements Script {
    /** A frame arrives. If {@code frame} is null, a statement begins. */
    private record Event(long nanos, @Nullable FrameId frame) {}

    private final List<String> statements;
    private final Schedule schedule;
    private final Queue<Delay> due = new ArrayDeque<>();
    private final List<Event> events = new ArrayList<>();
    private final Int2IntOpenHashMap framesSinceStatement = new Int2IntOpenHashMap();
    private LongSupplier clock = () -> 0;
    private int statement = -1;

    SchedulePlayback(List<String> statements, Schedule schedule) {
        this.statements = statements;
        this.schedule = schedule;
        schedule.delays().stream()
                .sorted(Comparator.comparingInt(delay -> delay.frame().statement()))
                .forEach(due::add);
    }

    @Override
    public void begin(Simulator simulator) {
        clock = simulator::nowNanos;
        simulator.lateFrames().listen((from, to, arrivalNanos) -> {
            int number = framesSinceStatement.addTo(from << 16 | to, 1) + 1;
            events.add(new Event(arrivalNanos, new FrameId(statement, from, to, number)));
        });
    }

    /** The last settling counts as one more statement. */
    @Override
    public @Nullable String next(Player player) {
        if (!due.isEmpty() && due.element().frame().statement() == statement + 1) {
            return text(due.remove());
        }
        statement++;
        framesSinceStatement.clear();
        events.add(new Event(clock.getAsLong(), null));
        return statement < statements.size() ? statements.get(statement) : null;
    }

    /**
     * The schedules that add one more decision after this schedule's last. A decision either holds a frame for the
     * longest delay, or lets a held frame arrive just after some other event.
     *
     * <p>A decision changes no earlier event, so each sequence of decisions is generated once. The list ends where a
     * held frame arrives by itself, because releasing it just before then gives the same order.
     */
    List<Schedule> successors(long longestNanos, boolean mayHold) {
        events.sort(Comparator.comparingLong(Event::nanos));
        List<Event> held = events.stream()
                .filter(event -> event.frame != null && schedule.nanos(event.frame) == longestNanos)
                .toList();
        long endNanos = held.isEmpty() ? Long.MAX_VALUE : held.get(0).nanos;
        List<Schedule> successors = new ArrayList<>();
        for (int i = schedule.decided(); i < events.size() && events.get(i).nanos < endNanos; i++) {
            Event event = events.get(i);
            if (mayHold && event.frame != null && schedule.nanos(event.frame) == 0) {
                successors.add(schedule.with(event.frame, longestNanos, i));
            }
            boolean roomAfter = i + 1 == events.size() || events.get(i + 1).nanos > event.nanos;
            for (Event late : held) {
                long nanos = event.nanos + 1 - (late.nanos - longestNanos);
                if (roomAfter && late.frame != null && nanos < longestNanos) {
                    successors.add(schedule.with(late.frame, nanos, i + 1));
                }
            }
        }
        return successors;
    }

    private static String text(Delay delay) {
        FrameId frame = delay.frame();
        return "delay " + frame.from() + " " + frame.to() + " " + Durations.format(Duration.ofNanos(delay.nanos()))
                + (frame.number() == 1 ? "" : " frame=" + frame.number());
    }
}
