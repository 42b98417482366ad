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

    private record Delay(long number, long nanos, LongConsumer onSent) {}

    private static final class LinkState {
        final List<Delay> delays = new ArrayList<>(1);
        long frames;
    }

    private final EventQueue events;
    private final Int2ObjectMap<LinkState> links = new Int2ObjectOpenHashMap<>(0);
    private final List<Listener> listeners = new ArrayList<>(0);

    LateFrames(EventQueue events) {
        this.events = events;
    }

    public void listen(Listener listener) {
        listeners.add(listener);
    }

    /** {@code frame} counts from now, and from 1. When it sets out, {@code onSent} hears how long its whole trip takes. */
    public void delay(int from, int to, int frame, long nanos, LongConsumer onSent) {
        LinkState link = links.computeIfAbsent(from << 16 | to, first -> new LinkState());
        link.delays.add(new Delay(link.frames + frame, nanos, onSent));
    }

    /** When a frame arrives that sets out now, and would be due then. Of two delays for one frame, the longer counts. */
    long arrival(int from, int to, long dueNanos) {
        long arrivalNanos = dueNanos;
        LinkState link = links.isEmpty() ? null : links.get(from << 16 | to);
        if (link != null) {
            long number = ++link.frames;
            for (Delay delay : link.delays) {
                if (delay.number == number) {
                    arrivalNanos = Math.max(arrivalNanos, dueNanos + delay.nanos);
                    delay.onSent.accept(arrivalNanos - events.nowNanos());
                }
            }
            link.delays.removeIf(delay -> delay.number == number);
        }
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).setsOut(from, to, arrivalNanos);
        }
        return arrivalNanos;
    }
}
