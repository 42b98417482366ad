package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Makes up the lines of a {@link dev.backchain.workload.program.FaultPlan} for one seed. */
public final class RandomFaults {
    private static final List<String> STALLS = List.of("100us", "1ms", "10ms");
    private static final List<String> DURATIONS = List.of("1ms", "20ms", "500ms", "3s");
    private static final int MAX_FAULTS = 3;

    private RandomFaults() {}

    /** Slow links and late threads, which a correct program does not notice. Links that the user has described stay. */
    public static List<String> timing(long seed, ClusterConfig config) {
        RandomChoices random = new RandomChoices(seed * 31 + 1);
        List<String> lines = new ArrayList<>();
        if (random.percent(50)) {
            lines.add("stall " + random.among(STALLS));
        }
        if (config.links().equals(ClusterConfig.of(1).links())
                && LinkSpeeds.isNeverTakenForSilence(config)
                && random.percent(70)) {
            lines.addAll(new LinkSpeeds(random, config, LinkSpeeds.Profile.MIXED).start());
        }
        return lines;
    }

    /** A few faults, spread over the first {@code calls} calls of the program. */
    public static List<String> faults(long seed, ClusterConfig config, Set<FaultKind> kinds, long calls) {
        RandomChoices random = new RandomChoices(seed * 31 + 2);
        FaultGenerator generator = new FaultGenerator(random, config.size());
        List<FaultKind> choices = kinds.stream().sorted().toList();
        int last = (int) Math.max(1, Math.min(calls, Integer.MAX_VALUE - 1));
        List<String> lines = new ArrayList<>();
        int count = choices.isEmpty() || config.size() == 1 ? 0 : random.between(1, MAX_FAULTS);
        for (int call : IntStream.range(0, count)
                .map(i -> random.between(1, last))
                .sorted()
                .toArray()) {
            lines.add("after " + Numbers.count(call, "call"));
            lines.addAll(fault(random.among(choices), generator, random, config));
        }
        return lines;
    }

    /** A fault that lasts is ended after some time, because the program may make no more calls until then. */
    private static List<String> fault(
            FaultKind kind, FaultGenerator generator, RandomChoices random, ClusterConfig config) {
        String wait = "wait " + random.among(DURATIONS);
        List<String> lines = new ArrayList<>();
        switch (kind) {
            case HOLDS -> {
                lines.addAll(generator.breakLinks());
                lines.addAll(List.of(wait, "heal"));
            }
            case PAUSES -> {
                lines.addAll(List.of(generator.pauseOrUnpause(), wait));
                lines.addAll(generator.repairAll());
            }
            case SKEWS -> lines.add(generator.skew(config.silence()));
            case CRASHES -> {
                lines.addAll(generator.breakNode(random.among(generator.running())));
                lines.add(wait);
                lines.addAll(generator.repairAll());
            }
        }
        return lines;
    }
}
