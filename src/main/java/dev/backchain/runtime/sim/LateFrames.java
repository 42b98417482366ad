package dev.backchain.runtime.sim;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Single frames that are to arrive late. Bare acknowledgements are not counted. */
public final class LateFrames {
    /** Hears of each frame that is counted, as it sets out. */
    public interface Listener {
        void setsOut(int from, int to, long arrivalNanos);
    }

    private record Wish(long number, long nanos, LongConsumer granted) {}

    private static final class Way {
        final List<Wish> wishes = new ArrayList<>(1);
        long frames;
    }

    private final EventQueue timeline;
    private final Int2ObjectMap<Way> ways = new Int2ObjectOpenHashMap<>(0);
    private final List<Listener> listeners = new ArrayList<>(0);

    LateFrames(EventQueue timeline) {
        this.timeline = timeline;
    }

    public void listen(Listener listener) {
        listeners.add(listener);
    }

    /** {@code frame} counts from now, and from 1. When it sets out, {@code granted} hears how long its whole trip takes. */
    public void delay(int from, int to, int frame, long nanos, LongConsumer granted) {
        Way way = ways.computeIfAbsent(from << 16 | to, first -> new Way());
        way.wishes.add(new Wish(way.frames + frame, nanos, granted));
    }

    /** When a frame arrives that sets out now, and would be due then. Of two delays for one frame, the longer counts. */
    long arrival(int from, int to, long dueNanos) {
        long arrivalNanos = dueNanos;
        Way way = ways.isEmpty() ? null : ways.get(from << 16 | to);
        if (way != null) {
            long number = ++way.frames;
            for (Wish wish : way.wishes) {
                if (wish.number == number) {
                    arrivalNanos = Math.max(arrivalNanos, dueNanos + wish.nanos);
                    wish.granted.accept(arrivalNanos - timeline.nowNanos());
                }
            }
            way.wishes.removeIf(wish -> wish.number == number);
        }
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).setsOut(from, to, arrivalNanos);
        }
        return arrivalNanos;
    }
}
