package dev.backchain.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The page's reading of moves and weak references. The snapshots are written out here, to fix their order. */
class MovingObjectsTest extends InBrowser {
    /** Node 1 has a, b and a weak reference to b. Then a moves to node 2, and b is freed. */
    private static final String SNAPSHOTS = """
            [{"node":1,"put":[{"id":"1:1","names":["n"]},{"id":"1:2"},{"id":"1:3","handles":1,"weak":"1:2"}]},
             {"node":2,"put":[{"id":"1:1","home":2,"names":["n"]}]},
             {"node":1,"put":[{"id":"1:1","home":2,"proxy":1,"forwarder":true}]},
             {"node":1,"put":[],"freed":["1:1"]},
             {"node":1,"put":[{"id":"1:3","handles":1,"weak":null}],"freed":["1:2"]}]""";

    @Test
    void anObjectMovesAndAWeakReferenceKeepsNothingAlive() throws Exception {
        Files.writeString(folder.resolve("three.scn"), "nodes 2\n1: new a\n1: new b\n1: new w\n");
        report(0, "run", "three.scn", "--transport", "sim");
        assertThat(text("#legend")).doesNotContain("forwarder", "weak");
        Path report = folder.resolve("report.html");
        String moments = SNAPSHOTS
                .replace(
                        "{\"node\"",
                        "{\"type\":\"look\",\"micros\":0,\"totals\":[3,0,0,0],\"objects\":3,\"used\":0,\"node\"")
                .replace("{\"id\"", "{\"at\":0,\"bytes\":32,\"id\"");
        Files.writeString(
                report,
                Files.readString(report)
                        .replaceFirst("\"moments\":.*,\"labels\"", "\"moments\":" + moments + ",\"labels\""));
        page.reload();

        assertThat(stepThrough())
                .endsWith(
                        "Node 2 takes in a, moved here from node 1.",
                        "Node 1 keeps only a forwarder for a, moved to node 2.",
                        "Node 1 deletes the forwarder a′.",
                        "Node 1 clears the weak reference w and frees b.");
        page.locator("#scrubber").fill("3");
        assertThat(drawn()).containsExactlyInAnyOrder("a′ forwarder", "a live", "b garbage", "w live");
        assertThat(text("#legend")).contains("forwarder", "weak");
        page.selectOption("#object", "1:1");
        assertThat(text("#fate")).isEqualTo("a is kept alive by the name “n” → a (node 2).");
        page.selectOption("#object", "1:3");
        assertThat(text("#facts")).contains("to b, which it does not keep alive");
    }
}
