package dev.backchain.browser;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunReportTest extends InBrowser {
    @ParameterizedTest
    @ValueSource(strings = {"sim", "netty"})
    void tellsHowTheRingDiesAndFetchesNothing(String transport) throws Exception {
        report(0, "run", example("three-node-ring"), "--transport", transport);

        assertThat(String.join("\n", stepThrough()))
                .containsSubsequence(
                        "allocates a", "unbinds “ring”", "off the handle stack", "SEARCH", "to be garbage", "frees")
                .doesNotContain("undefined", "NaN");
        assertThat(drawn()).containsExactlyInAnyOrder("a freed", "b freed", "c freed");
        assertThat(text("#flying")).isEqualTo("Nothing is in flight.");
        assertThat(requests).hasSize(1);
    }

    @Test
    void showsASearchByKeyboardAlone() throws Exception {
        report(0, "run", example("three-node-ring"), "--transport", "sim");
        press("]", 10);
        assertThat(text("#script [aria-current] button")).contains("expect live a b c");
        page.focus("#object");
        press("ArrowDown", 3);
        assertThat(text("#fate"))
                .startsWith("c is kept alive by the name “ring” → a.0 (node 1) → b.0 (node 2) → c (node 3).");
        screenshot("why-alive");

        press("Tab", 1);
        press("p", 1);
        assertThat(text("#tables .stack")).isEqualTo("a");
        assertThat(drawn()).contains("a garbage", "b garbage", "c garbage", "a′ proxy");
        press("ArrowRight", 1);
        assertThat(text("#tables .stack")).isEqualTo("empty");
        assertThat(text("#tables .entries")).isEqualTo("a");
        assertThat(text("#flying")).contains("SEARCH a", "1 → 3");
        assertThat(text("#diagram")).contains("SEARCH a");
        assertThat(page.locator("#memory .extent.garbage").count()).isEqualTo(3);
        screenshot("mid-search");

        press("End", 1);
        assertThat(text("#fate")).matches("c was freed at step \\d+, during line 14.");
        press("Home", 1);
        page.focus("#graph");
        press("Space", 1);
        assertThat(page.locator("#position")).containsText("step 2 of");
    }

    /** Also takes the picture that the docs show. */
    @Test
    void theSearchGoesRoundTheRing() throws Exception {
        page.setViewportSize(1340, 850);
        Files.copy(Path.of(example("three-node-ring")), folder.resolve("three-node-ring.scn"));
        report(0, "run", "three-node-ring.scn", "--transport", "sim");
        List<String> sentences = stepThrough();
        int step = IntStream.range(0, sentences.size())
                        .filter(i -> sentences.get(i).contains("to push b."))
                        .max()
                        .orElseThrow()
                + 2;
        page.locator("#scrubber").fill(Integer.toString(step));
        page.selectOption("#object", "1:1");

        assertThat(page.locator("#tables .entries").allTextContents()).containsExactly("a", "c′b", "a′c");
        assertThat(text("#flying")).contains("SEARCHED (2 → 1)");
        page.evaluate("document.activeElement.blur()");
        page.screenshot(new Page.ScreenshotOptions()
                .setPath(Path.of("target/screenshots/report.png"))
                .setClip(0, 0, 1340, 834));
    }

    @Test
    void namesTheMessagesOfMarkAndSweep() throws Exception {
        report(0, "run", example("three-node-ring"), "--transport", "sim", "--collector", "mark-sweep");
        assertThat(String.join("\n", stepThrough())).containsSubsequence("STOP", "MARK b", "SWEEP", "frees");
    }

    @Test
    void popsInTheTextbookOrder() throws Exception {
        report(0, "run", example("marking-table"));
        assertThat(String.join("\n", stepThrough()))
                .containsSubsequence("search a", "takes a off", "takes c off", "takes d off", "takes b off", "gc on");
    }

    @Test
    void aClickOnAnObjectSaysWhyItLives() throws Exception {
        Files.writeString(folder.resolve("held.scn"), "nodes 2\n1: new a\n1: send a 2\n1: drop a\nsettle\ncrash 2\n");
        report(0, "run", "held.scn", "--transport", "sim");
        page.locator("#scrubber").fill(page.getAttribute("#scrubber", "max"));
        List<?> at = (List<?>) page.evaluate("""
                () => {
                    const graph = document.getElementById('graph');
                    const {x, y} = graph._cyreg.cy.nodes('.live').renderedPosition();
                    return [graph.getBoundingClientRect().x + x, graph.getBoundingClientRect().y + y];
                }""");
        page.mouse().click(((Number) at.get(0)).doubleValue(), ((Number) at.get(1)).doubleValue());
        assertThat(page.locator("#fate")).containsText("a is kept alive by a handle on node 2, which has crashed");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"faults/restart", "faults/cycle-beside-a-partition", "faults/exclusions-overlap", "compaction"})
    void stepsThroughFaultsAndMoves(String name) throws Exception {
        report(0, "run", example(name), "--transport", "sim");
        assertThat(String.join("\n", stepThrough()))
                .containsAnyOf("is excluded", "Links are cut", "moves")
                .doesNotContain("undefined", "NaN");
    }

    @Test
    void markupStaysTextAndAFailureIsShownFirst() throws Exception {
        Files.writeString(folder.resolve("<b>&lt;.scn"), """
                # %1$s
                nodes 1
                1: new __proto__  # also %1$s
                1: bind %1$s __proto__
                expect freed __proto__
                """.formatted(MARKUP));
        report(1, "run", "<b>&lt;.scn");
        assertThat(text("#script [aria-current]")).contains("expect freed", "FAILED");
        page.selectOption("#object", "1:1");
        for (String place : List.of("#description", "#script .comment", "#fate", "#facts", "#notices")) {
            assertThat(text(place)).as(place).contains(MARKUP);
        }
        assertThat(text("#title")).isEqualTo("<b>&lt;.scn");
        assertThat(drawn()).containsExactly("__proto__ live");
        assertThat(stepThrough()).anyMatch(sentence -> sentence.contains("binds “" + MARKUP));
        assertThat(page.locator("img, #title b").count()).isZero();
    }

    @Test
    void aLargeRunSaysThatItIsSummarised() throws Exception {
        report(0, "load", "rings", "--size", "18", "--objects", "28800", "--nodes", "18");
        assertThat(text("#notices")).contains("summarised", "Only 16 of the 18 nodes");
        assertThat(page.locator("#memory .share").count()).isPositive();
        assertThat(page.evaluate("""
                () => {
                  const cy = document.getElementById('graph')._cyreg.cy;
                  return cy.elements().filter(each => each.style('label') && each.numericStyle('text-opacity'))
                      .map(each => each.numericStyle('font-size') * cy.zoom()).filter(pixels => pixels < 8);
                }""")).isEqualTo(List.of());
        assertThat(page.isVisible("#zoom-hint")).isFalse();
        screenshot("summarised");
        press("End", 1);
        assertThat(text("#objects-plot .u-legend")).contains("in the heaps0");
    }

    @Test
    void aPolledRunSaysSo() throws Exception {
        report(0, "run", example("three-node-ring"), "--transport", "process");
        assertThat(text("#notices")).contains("polled");
        assertThat(String.join("\n", stepThrough())).containsSubsequence("allocates a", "binds “ring”", "frees");
    }

    @Test
    void exploreShowsItsShrunkFailure() throws Exception {
        report(1, "explore", "--without", "pin", "--seeds", "1..2000");
        assertThat(text("#verdict")).contains("failed");
        assertThat(text("#settings")).contains("without pin");
        assertThat(text("#sentence")).contains("frees");
        assertThat(text("#aside")).contains("was freed while");
    }

    @Test
    void aRaceOpensWhereItIsLostAndTheChartShowsIt() throws Exception {
        report(1, "run", example("references/counting-race"));
        assertThat(text("#sentence")).isEqualTo("Node 1 receives DECREMENT x from node 3 and frees x.");
        assertThat(text("#aside")).contains("x was freed while node 2 held x");
        assertThat(text("#sequence"))
                .containsSubsequence("drops a handle on x", "is held up", "INCREMENT x", "DECREMENT x", "frees x");
        Locator increment = page.locator("#sequence .frame").nth(1);
        Locator decrement = page.locator("#sequence .frame").last();
        assertThat(List.of(y(increment, "y1"), y(decrement, "y1"), y(decrement, "y2"), y(increment, "y2")))
                .isSorted()
                .doesNotHaveDuplicates();

        press("Home", 1);
        page.click("#notices .link");
        assertThat(text("#sentence")).endsWith("frees x.");
        assertThat(text("#fate")).startsWith("x was freed");
    }

    @Test
    void garbageThatStaysOpensAtItsLastSearch() throws Exception {
        report(1, "run", example("safeguards/requeue"), "--without", "requeue");
        assertThat(text("#sentence")).contains("ends its pass");
        assertThat(text("#aside")).contains("last search", "never freed: x");
    }

    @Test
    void garbageIsNeverCalledLiveAndPassesCountFromOne() throws Exception {
        report(0, "run", example("cycle-with-live-tail"), "--transport", "sim");
        List<String> sentences = stepThrough();
        assertThat(sentences).noneMatch(sentence -> sentence.contains("as live"));
        int step = sentences.indexOf("Node 3 receives LIVE d from node 2 and keeps d for now.") + 1;
        page.locator("#scrubber").fill(Integer.toString(step));
        assertThat(text("#aside")).startsWith("No root reaches d,");
        assertThat(text("#tables")).contains("Pass 1 of node 3").doesNotContain("live");
    }

    @Test
    void aSearchDoesNotWaitForAnAnswerFromAnExcludedNode() throws Exception {
        String tutorial = Files.readString(ROOT.resolve("docs/tutorial.md"));
        Files.writeString(
                folder.resolve("crash.scn"),
                tutorial.split("```scenario crash.scn\n")[1].split("```")[0]);
        report(0, "run", "crash.scn");
        String[] around = String.join("\n", stepThrough("aside")).split("Its objects are lost");
        assertThat(around[0]).contains("waits for a node that does not answer");
        assertThat(around[1]).contains("written off node 2").doesNotContain("does not answer");
        page.selectOption("#pass", "1#1");
        assertThat(text("#sequence"))
                .containsSubsequence("is held up", "drops a handle on a", "crashes", "is excluded");
    }

    @Test
    void theChartDoesNotOpenOnAPassWithoutFrames() throws Exception {
        report(0, "run", example("faults/search-stalls-elsewhere"), "--transport", "sim");
        assertThat(text("#pass")).contains("(0 frames)");
        assertThat(page.locator("#sequence .frame").count()).isPositive();
        assertThat(stepThrough("sequence")).allMatch(chart -> chart.contains("SEARCH"));
    }

    private static double y(Locator line, String end) {
        return Double.parseDouble(line.getAttribute(end));
    }

    private void press(String key, int times) {
        for (int i = 0; i < times; i++) {
            page.keyboard().press(key);
        }
    }
}
