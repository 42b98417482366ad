package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.ArrayList;
import java.util.List;

/**
 * Chooses the link speeds of one run. They differ by orders of magnitude, because equal links would hide most races.
 */
final class LinkSpeeds {
    private static final List<Integer> LATENCIES_MICROS =
            List.of(1, 10, 50, 300, 1_000, 4_000, 20_000, 300_000, 5_000_000);
    private static final int MIXED_SPEEDS = 7;

    /** The range of speeds that a run chooses from. */
    enum Profile {
        /** Too fast to explain any timeout, so the checker judges every answer and error. */
        FAST,
        /** Up to 20 ms, and some lose frames. */
        MIXED,
        /** Some take far longer than any timeout. */
        EXTREME,
        /** Every link is nearly as slow as it can be without being taken for silent. */
        ALL_SLOW
    }

    private final RandomChoices random;
    private final int nodes;
    private final Profile profile;
    private final List<Integer> micros;

    LinkSpeeds(RandomChoices random, ClusterConfig config, Profile profile) {
        this.random = random;
        this.nodes = config.size();
        this.profile = profile;
        int silenceMicros = (int) Math.min(config.silence().toNanos() / 1000, Integer.MAX_VALUE);
        this.micros = switch (profile) {
            case FAST ->
                LATENCIES_MICROS.stream()
                        .filter(latency -> latency == 1 || latency <= silenceMicros / 16)
                        .toList();
            case MIXED -> LATENCIES_MICROS.subList(0, MIXED_SPEEDS);
            case EXTREME -> LATENCIES_MICROS;
            case ALL_SLOW -> List.of(Math.max(1, silenceMicros / random.between(8, 12)));
        };
    }

    static boolean isNeverTakenForSilence(ClusterConfig config) {
        return config.silence().toMillis() >= 100;
    }

    Profile profile() {
        return profile;
    }

    String change() {
        int from = random.between(1, nodes);
        return link(from, random.otherThan(from, nodes));
    }

    /** The statements that change a random number of links, perhaps none, at the start of a run. */
    List<String> start() {
        List<String> lines = new ArrayList<>();
        for (int pair = 0; profile == Profile.ALL_SLOW && pair < nodes * nodes; pair++) {
            if (pair / nodes != pair % nodes) {
                lines.add(link(pair / nodes + 1, pair % nodes + 1));
            }
        }
        for (int changes = nodes < 2 ? 0 : random.below(Math.min(nodes * nodes, 64)); changes > 0; changes--) {
            lines.add(change());
        }
        return lines;
    }

    private String link(int from, int to) {
        boolean lossy = (profile == Profile.MIXED || profile == Profile.EXTREME) && random.percent(15);
        return "link " + from + " " + to + " " + random.among(micros) + "us"
                + (lossy ? " loss=" + random.between(1, 4) * 10 + "%" : "");
    }
}
