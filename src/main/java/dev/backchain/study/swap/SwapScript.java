package dev.backchain.study.swap;

import dev.backchain.config.InputException;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.swap.SwapEvent.Job;
import dev.backchain.study.swap.SwapEvent.Verb;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringTokenizer;

/** Reads {@code start a 40k 2, block a, wake a, run a, exit a}, and refuses what no program could do. */
public final class SwapScript {
    private static final String USAGE =
            "'start NAME SIZE [PRIORITY]', or run, block, wake or exit and a NAME, between commas";
    private static final int MAX_PRIORITY = 1000;

    private final Map<String, Job> started = new HashMap<>();
    private final Set<String> blocked = new HashSet<>();

    private SwapScript() {}

    /** A mistake reads {@code --ops:N: cause} for the Nth item. */
    public static List<SwapEvent> parse(String list) {
        SwapScript script = new SwapScript();
        List<SwapEvent> events = new ArrayList<>();
        for (StringTokenizer items = new StringTokenizer(list, ",;\n"); items.hasMoreTokens(); ) {
            String item = TextInput.clean(items.nextToken()).strip();
            try {
                if (!item.isEmpty()) {
                    events.add(script.read(item));
                }
            } catch (InputException mistake) {
                throw new InputException("--ops", events.size() + 1L, String.valueOf(mistake.getMessage()));
            }
        }
        if (events.isEmpty()) {
            throw new InputException("--ops is empty; write " + USAGE);
        }
        return events;
    }

    private SwapEvent read(String item) {
        String[] words = item.split("[ :]+", -1);
        Verb verb = Arrays.stream(Verb.values())
                .filter(known -> known.word().equalsIgnoreCase(words[0]))
                .findFirst()
                .orElse(null);
        if (verb == null || (verb == Verb.START ? words.length < 3 || words.length > 4 : words.length != 2)) {
            throw new InputException("cannot read " + Suggest.quote(item) + "; write " + USAGE);
        }
        String name = words[1];
        if (verb == Verb.START) {
            int priority = words.length == 3 ? 0 : (int) Numbers.parse("the priority", words[3], 0, MAX_PRIORITY);
            Job job = new Job(name, AllocatorSetup.size("the size", words[2], 1), priority);
            require(started.put(name, job) == null, name, "has started already");
            return new SwapEvent(verb, job);
        }
        Job job = verb == Verb.EXIT ? started.remove(name) : started.get(name);
        if (job == null) {
            throw new InputException(Suggest.quote(name) + " has not started, or has exited");
        }
        switch (verb) {
            case RUN -> require(!blocked.contains(name), name, "is blocked; wake it first");
            case BLOCK -> require(blocked.add(name), name, "is blocked already");
            case WAKE -> require(blocked.remove(name), name, "is not blocked");
            default -> blocked.remove(name);
        }
        return new SwapEvent(verb, job);
    }

    private static void require(boolean holds, String name, String otherwise) {
        if (!holds) {
            throw new InputException(Suggest.quote(name) + " " + otherwise);
        }
    }
}
