package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.ArrayList;
import java.util.List;

/** The link speeds of one run, which differ by orders of magnitude. Races hide from links that are all alike. */
final class LinkSpeeds {
    private static final List<Integer> MICROS = List.of(1, 10, 50, 300, 1_000, 4_000, 20_000, 300_000, 5_000_000);
    private static final int USUAL = 7;

    /** Which speeds there are. */
    enum Climate {
        /** Too quick to excuse anything, so every answer and error is judged. */
        FAIR,
        /** Up to 20 ms, and some lose frames. */
        MIXED,
        /** Some take far longer than any timeout. */
        WILD,
        /** All stay nearly as slow as a link may be without passing for silent. */
        DISTANT
    }

    private final RandomChoices dice;
    private final int nodes;
    private final Climate climate;
    private final List<Integer> micros;

    LinkSpeeds(RandomChoices dice, ClusterConfig config, Climate climate) {
        this.dice = dice;
        this.nodes = config.size();
        this.climate = climate;
        int silenceMicros = (int) Math.min(config.silence().toNanos() / 1000, Integer.MAX_VALUE);
        this.micros = switch (climate) {
            case FAIR ->
                MICROS.stream()
                        .filter(latency -> latency == 1 || latency <= silenceMicros / 16)
                        .toList();
            case MIXED -> MICROS.subList(0, USUAL);
            case WILD -> MICROS;
            case DISTANT -> List.of(Math.max(1, silenceMicros / dice.between(8, 12)));
        };
    }

    static boolean isNeverTakenForSilence(ClusterConfig config) {
        return config.silence().toMillis() >= 100;
    }

    Climate climate() {
        return climate;
    }

    String change() {
        int from = dice.between(1, nodes);
        return link(from, dice.otherThan(from, nodes));
    }

    /** Changes some part of all links, which may be none of them. */
    List<String> start() {
        List<String> lines = new ArrayList<>();
        for (int pair = 0; climate == Climate.DISTANT && pair < nodes * nodes; pair++) {
            if (pair / nodes != pair % nodes) {
                lines.add(link(pair / nodes + 1, pair % nodes + 1));
            }
        }
        for (int changes = nodes < 2 ? 0 : dice.below(Math.min(nodes * nodes, 64)); changes > 0; changes--) {
            lines.add(change());
        }
        return lines;
    }

    private String link(int from, int to) {
        boolean lossy = (climate == Climate.MIXED || climate == Climate.WILD) && dice.percent(15);
        return "link " + from + " " + to + " " + dice.among(micros) + "us"
                + (lossy ? " loss=" + dice.between(1, 4) * 10 + "%" : "");
    }
}
