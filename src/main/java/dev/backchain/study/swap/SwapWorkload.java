package dev.backchain.study.swap;

import dev.backchain.study.swap.SwapEvent.Job;
import dev.backchain.study.swap.SwapEvent.Verb;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Made-up programs of 32k to 192k, with priorities from 1 to 4. What they do does not depend on who is in memory. */
public final class SwapWorkload {
    public static final List<String> NAMES = List.of("interactive", "priorities", "round-robin");
    public static final int MAX_PROGRAMS = 1000;
    public static final int MAX_OPERATIONS = 1_000_000;

    private final Random random;
    private final List<SwapEvent> events = new ArrayList<>();
    private final List<Job> ready = new ArrayList<>();
    private final List<Job> blocked = new ArrayList<>();
    private int started;

    private SwapWorkload(long seed) {
        random = new Random(seed);
    }

    public static List<SwapEvent> generate(String workload, int programs, int operations, long seed) {
        String name = Suggest.choose("workload", workload, NAMES);
        SwapWorkload made = new SwapWorkload(seed);
        while (made.started < programs) {
            made.start();
        }
        while (made.events.size() < operations) {
            switch (name) {
                case "interactive" -> made.interact();
                case "priorities" -> made.run(made.drawByPriority());
                default -> made.run(made.ready.get(0));
            }
        }
        return List.copyOf(made.events.subList(0, operations));
    }

    private void start() {
        String name = (char) ('a' + started % 26) + (started < 26 ? "" : Integer.toString(started / 26));
        Job job = new Job(name, ((2 + random.nextInt(11)) * 16L) << 10, 1 + random.nextInt(4));
        started++;
        ready.add(job);
        events.add(new SwapEvent(Verb.START, job));
    }

    private void run(Job job) {
        ready.remove(job);
        ready.add(job);
        events.add(new SwapEvent(Verb.RUN, job));
    }

    /**
     * Ready programs take turns. After a turn, one in four blocks, and one in fifty exits and is replaced by a new
     * program.
     */
    private void interact() {
        if (ready.isEmpty() || (!blocked.isEmpty() && random.nextInt(4 * ready.size()) < 3)) {
            Job woken = blocked.remove(random.nextInt(blocked.size()));
            ready.add(woken);
            events.add(new SwapEvent(Verb.WAKE, woken));
        }
        Job job = ready.get(0);
        run(job);
        int draw = random.nextInt(100);
        if (draw < 25) {
            ready.remove(job);
            blocked.add(job);
            events.add(new SwapEvent(Verb.BLOCK, job));
        } else if (draw < 27) {
            ready.remove(job);
            events.add(new SwapEvent(Verb.EXIT, job));
            start();
        }
    }

    /** Each step of priority trebles a program's share of the turns. */
    private Job drawByPriority() {
        while (true) {
            Job job = ready.get(random.nextInt(ready.size()));
            if (random.nextInt(81) < Math.pow(3, job.priority())) {
                return job;
            }
        }
    }
}
