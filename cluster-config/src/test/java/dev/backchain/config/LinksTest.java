package dev.backchain.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinksTest {
    private static final Vocabulary WORDS =
            new Vocabulary(List.of("segregated"), List.of("backlinks"), List.of("backlink"));

    private static ClusterConfig parse(String links) {
        return ClusterFile.parse("c.yaml", "nodes: 8\nlinks:\n  " + links.replace(";", "\n  "), WORDS);
    }

    @Test
    void theLastOverrideThatMatchesCountsAlone() {
        ClusterConfig config = parse(
                "latency: 1ms;bandwidth: 10m;zones: {east: 1..4, West: [5, 6..8]};overrides:"
                        + ";- {from: 1, to: 5, latency: 7ms};- {from: east, to: west, latency: 40ms, bandwidth: 8Mbit};- {from: 1..2, to: 8, loss: 1%}");
        assertThat(config.link(1, 5).latency()).isEqualTo(Duration.ofMillis(40));
        assertThat(config.links().bandwidth(1, 5)).isEqualTo(1_000_000);
        assertThat(config.link(5, 1).latency()).isEqualTo(Duration.ofMillis(1));
        assertThat(config.link(2, 8)).extracting(Link::latency, Link::loss).containsExactly(Duration.ofMillis(1), 0.01);
        assertThat(config.links().bandwidth(2, 8)).isEqualTo(10 << 20);
        assertThat(ClusterFile.parse("c.yaml", ClusterFile.write(config), WORDS))
                .isEqualTo(config);
    }

    @Test
    void twoRegionsAreAFewRulesOrManySingleLinks() {
        ClusterConfig regions = ClusterFile.read(Path.of("../examples/clusters/two-regions.yaml"), WORDS);
        Links singles = Links.of(regions.link(1, 2));
        for (int east = 1; east <= 512; east++) {
            for (int west = 513; west <= 1024; west++) {
                singles = singles.withLink(east, west, regions.link(east, west));
            }
        }
        assertThat(regions.withLinks(singles).link(512, 1024).latency()).isEqualTo(Duration.ofMillis(40));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        zones: {east: 1..9}                                  | 3 | 8
        zones: {east: 4..1}                                  | 3 | write 1..4
        zones: {east: 1-4}                                   | 3 | a range is written 1..4
        zones: {east: 1..4};overrides: [{from: eats, to: 5}] | 4 | east
        overrides: [{from: east, to: 5}]                     | 3 | there are no zones
        bandwidth: 0                                         | 3 | at least one byte
        bandwidth: fast                                      | 3 | 100Mbit
        """)
    void aMistakeNamesItsLine(String links, int line, String cause) {
        assertThatThrownBy(() -> parse(links))
                .hasMessageStartingWith("c.yaml:" + line + ": ")
                .hasMessageContaining(cause);
    }
}
