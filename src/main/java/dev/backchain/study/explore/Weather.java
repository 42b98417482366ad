package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.ArrayList;
import java.util.List;

/** Link speeds that differ by orders of magnitude. Races hide from links that are all alike. */
final class Weather {
    private static final List<String> LATENCIES = List.of("1us", "10us", "50us", "300us", "1ms", "4ms", "20ms");

    private Weather() {}

    static boolean isNeverTakenForSilence(ClusterConfig config) {
        return config.silence().toMillis() >= 100;
    }

    static String change(Dice dice, int nodes) {
        int from = dice.between(1, nodes);
        return link(dice, from, dice.otherThan(from, nodes));
    }

    /** Changes some part of all links, which may be none of them. */
    static List<String> start(Dice dice, int nodes) {
        List<String> lines = new ArrayList<>();
        for (int changes = nodes < 2 ? 0 : dice.below(Math.min(nodes * nodes, 64)); changes > 0; changes--) {
            lines.add(change(dice, nodes));
        }
        return lines;
    }

    private static String link(Dice dice, int from, int to) {
        String loss = dice.percent(15) ? " loss=" + dice.between(1, 4) * 10 + "%" : "";
        return "link " + from + " " + to + " " + dice.among(LATENCIES) + loss;
    }
}
