package dev.backchain.runtime.sim;

import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ProgramThread;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The threads that use one simulator and were not spawned, so that the {@link Scheduler} does not order them. Whichever of them waits takes the steps, under the client's lock. This class makes
 * it leave room for the others, because what it waits for may be up to one of them.
 */
final class UnscheduledThreads {
    /** A wait that nothing in the simulation can end fails when no other thread has acted for this long. */
    static final int PATIENCE_SECONDS = 10;

    /** Counting slices, and not reading a clock, leaves out the time spent at a breakpoint. */
    private static final long SLICE_NANOS = 50_000_000;

    private static final int MAX_NAMES = 8;
    private static final int STEPS_BETWEEN_PAUSES = 1024;
    private static final long PAUSE_NANOS = 20_000;

    private final Set<Thread> users = Collections.newSetFromMap(new WeakHashMap<>(2));
    /** The sleeping threads, each with the real time that it gives the others to act before its timeout. */
    private final Map<Thread, Long> sleepers = new HashMap<>(0);

    private final Thread first = Thread.currentThread();
    private final Set<String> otherNames = new LinkedHashSet<>(0);
    private long lastUserId = -1;
    private Backend.@Nullable Waiter sleeping;
    private int steps;

    /** The current thread has given the nodes an operation. */
    void noteUser() {
        Thread current = Thread.currentThread();
        if (current.getId() != lastUserId && !(current instanceof ProgramThread)) {
            lastUserId = current.getId();
            users.add(current);
            if (!current.equals(first) && otherNames.size() < MAX_NAMES) {
                otherNames.add(current.getName());
            }
        }
    }

    /** The names of a few that have used the cluster, besides the one that started it. */
    List<String> otherNames() {
        return List.copyOf(otherNames);
    }

    /** There is something new to simulate. */
    void wakeSleepers() {
        if (sleeping != null) {
            sleeping.wakeAll();
        }
    }

    /** Call before each step. Returns whether another thread has had the lock meanwhile. */
    boolean takeTurns(Backend.Waiter waiter) throws InterruptedException {
        boolean wanted = ++steps % STEPS_BETWEEN_PAUSES == 0 && waiter.isLockWanted();
        if (wanted) {
            waiter.sleep(PAUSE_NANOS);
        }
        return wanted;
    }

    /** Whether another thread that has used the cluster is alive, and is not itself asleep here. */
    boolean mayAnotherAct(Scheduler scheduler) {
        return Stream.concat(users.stream(), Stream.ofNullable(scheduler.running()))
                .anyMatch(user -> !user.equals(Thread.currentThread())
                        && user.isAlive()
                        && !sleepers.containsKey(user)
                        && !scheduler.isParked(user));
    }

    /** One thread must not run out the timeout of another that would have waited longer. */
    long longestGrace(long ownNanos) {
        return sleepers.values().stream().reduce(ownNanos, Math::max);
    }

    /** Sleeps for so much real time. Returns true as soon as anything changes in the client, or false if nothing did. */
    boolean awaitNews(Backend.Waiter waiter, long nanos, long graceNanos) throws InterruptedException {
        sleepers.put(Thread.currentThread(), graceNanos);
        sleeping = waiter;
        try {
            for (long left = nanos; left > 0; left -= SLICE_NANOS) {
                if (waiter.sleep(Math.min(left, SLICE_NANOS))) {
                    return true;
                }
            }
            return false;
        } finally {
            sleepers.remove(Thread.currentThread());
            sleeping = sleepers.isEmpty() ? null : sleeping;
        }
    }
}
