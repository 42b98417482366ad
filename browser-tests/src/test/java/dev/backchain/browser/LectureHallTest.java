package dev.backchain.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

/** The report on the screens that projectors have. */
class LectureHallTest extends InBrowser {
    /** From the first pass on: text that overflows its place, and plates in the picture that overlap or leave it. */
    private static final String FLAWS = """
            () => {
              const at = id => document.getElementById(id);
              const cy = at('graph')._cyreg.cy;
              const flaws = [];
              at('first').click();
              for (at('next-pass').click(); +at('scrubber').value < +at('scrubber').max; at('forward').click()) {
                const note = what => flaws.push(`step ${at('scrubber').value}: ${what}`);
                for (const each of document.querySelectorAll('.telling, .transport, #tables, .node-card')) {
                  if (each.scrollHeight > each.clientHeight + 1 || each.scrollWidth > each.clientWidth + 1) note(each.textContent);
                }
                const plates = cy.nodes('.message, .title, .root')
                    .map(each => ({label: each.data('label'), ...each.renderedBoundingBox({includeLabels: false})}));
                plates.forEach((a, i) => {
                  if (a.x1 < 0 || a.y1 < 0 || a.x2 > cy.width()) note(`${a.label} is outside`);
                  plates.slice(0, i).filter(b => Math.min(a.x2, b.x2) - Math.max(a.x1, b.x1) > 4
                      && Math.min(a.y2, b.y2) - Math.max(a.y1, b.y1) > 4).forEach(b => note(`${a.label} covers ${b.label}`));
                });
              }
              return flaws;
            }""";

    /** A ring whose neighbours are on different nodes, which loses its name. */
    private void reportRing(int nodes, int objects) throws Exception {
        StringBuilder text = new StringBuilder("nodes " + nodes + "\n");
        for (int i = 0; i < objects; i++) {
            text.append((i % nodes + 1) + ": new o" + i + "\n");
        }
        text.append("bind ring o0\n");
        for (int i = 0; i < objects; i++) {
            text.append("set o" + i + ".0 o" + (i + 1) % objects + "\n");
        }
        for (int i = 0; i < objects; i++) {
            text.append("drop o" + i + "\n");
        }
        Files.writeString(folder.resolve("ring.scn"), text + "settle\nunbind ring\nsettle\n");
        report(0, "run", "ring.scn", "--transport", "sim");
    }

    /** Returns the step. */
    private int goToLast(String words) {
        return (int) number("""
                () => {
                  const at = id => document.getElementById(id);
                  at('last').click();
                  while (!at('sentence').textContent.includes('%s') && at('scrubber').value > 0) at('back').click();
                  return +at('scrubber').value;
                }""".formatted(words));
    }

    private double number(String script) {
        return ((Number) page.evaluate(script)).doubleValue();
    }

    /** On the screen, in pixels. */
    private double smallestLabel() {
        return number("""
                () => {
                  const cy = document.getElementById('graph')._cyreg.cy;
                  return Math.min(...cy.nodes('.block').map(block => block.data('fontSize') * cy.zoom()));
                }""");
    }

    /** How many of these are not wholly on the screen, and inside their parent. */
    private double cutOff(String selector) {
        return number("""
                () => [...document.querySelectorAll('%s')].filter(element => {
                  const [own, parent] = [element, element.parentElement].map(each => each.getBoundingClientRect());
                  return own.bottom > Math.min(innerHeight, parent.bottom) + 1 || own.right > Math.min(innerWidth, parent.right) + 1
                    || own.top < 0;
                }).length""".formatted(selector));
    }

    private void picture(String name) {
        page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "screenshots", name + ".png")));
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 16})
    void twentyObjectsCanBeReadAndNothingIsCutOff(int nodes) throws Exception {
        reportRing(nodes, 20);
        goToLast("sends SEARCH");
        for (int height : new int[] {768, 1080}) {
            page.setViewportSize(height == 768 ? 1366 : 1920, height);
            page.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
            picture(nodes + "-nodes-" + height);
            assertThat(page.locator(".node-card").count()).isEqualTo(nodes);
            assertThat(cutOff(".node-card")).isZero();
            assertThat(smallestLabel()).isGreaterThan(11);

            page.keyboard().press("f");
            picture(nodes + "-nodes-" + height + "-presenting");
            assertThat(smallestLabel()).isGreaterThan(18);
            assertThat(cutOff("#sentence, #graph, #present")).isZero();
            assertThat(number("() => parseFloat(getComputedStyle(document.getElementById('sentence')).fontSize)"))
                    .isGreaterThan(26);
            page.keyboard().press("Escape");
        }
        page.locator("#sequence-panel")
                .screenshot(new Locator.ScreenshotOptions()
                        .setPath(Path.of("target", "screenshots", nodes + "-nodes-sequence.png")));
        assertThat(page.locator("#sequence .lifeline").count()).isEqualTo(nodes);
    }

    /** Goes through the searches of a run in which a node has several passes at once. */
    @Test
    void presentingShowsTheTablesAndCutsNothingOffAtAnyStep() throws Exception {
        report(0, "run", "cycle-with-live-tail", "--transport", "sim");
        page.setViewportSize(1280, 720);
        assertThat(page.evaluate(FLAWS)).isEqualTo(List.of());
        page.keyboard().press("f");
        for (int width : new int[] {1280, 1024}) {
            page.setViewportSize(width, width == 1280 ? 720 : 768);
            assertThat(page.evaluate(FLAWS)).isEqualTo(List.of());
            goToLast("sends SEARCH self");
            picture("presenting-" + width);
            assertThat(cutOff("#present, #aside, .node-card, #legend li")).isZero();
            for (String selector : List.of("#aside", "#legend", "#tables .entries li", "#tables .stack li")) {
                Locator part = page.locator(selector).first();
                assertThat(part.isVisible()).as(selector).isTrue();
                assertThat(((Number) part.evaluate("each => parseFloat(getComputedStyle(each).fontSize)"))
                                .doubleValue())
                        .as(selector)
                        .isGreaterThanOrEqualTo(16);
            }
        }
    }

    @Test
    void aLinkOpensAStepForPresentingAndAClickerTurnsIt() throws Exception {
        report(0, "run", "three-node-ring", "--transport", "sim");
        String address = folder.resolve("report.html").toUri().toString();
        page.navigate("about:blank");
        page.navigate(address + "#step=7&object=2:1&present");
        assertThat(page.isVisible("#script")).isFalse();
        page.keyboard().press("PageDown");
        page.keyboard().press("ArrowRight");
        page.click("#copy-link");
        assertThat((String) page.evaluate("location.hash")).isEqualTo("#step=9&object=2:1&present");
        page.click("#present");
        assertThat(page.isVisible("#script")).isTrue();
        assertThat(text("#position")).startsWith("step 9 of");
        assertThat(text("#fate")).startsWith("b is kept alive");
    }

    @Test
    void theChartOfAPassIsSavedAsSvg() throws Exception {
        report(0, "run", "three-node-ring", "--transport", "sim");
        Download download = page.waitForDownload(() -> page.click("#save-sequence"));
        Document saved = DocumentBuilderFactory.newDefaultNSInstance()
                .newDocumentBuilder()
                .parse(download.path().toFile());
        assertThat(download.suggestedFilename()).matches("pass-\\d+-\\d+\\.svg");
        assertThat(saved.getDocumentElement().getNamespaceURI()).isEqualTo("http://www.w3.org/2000/svg");
        assertThat(saved.getDocumentElement().getTextContent())
                .containsSubsequence("node 3", "starts", "SEARCH", "garbage: ")
                .doesNotContain("TRANSFER");
        page.selectOption("#pass", "all");
        assertThat(text("#sequence")).contains("TRANSFER");
    }

    @Test
    void legendsTellOfThePresentStep() throws Exception {
        report(0, "run", "three-node-ring", "--transport", "sim");
        int step = goToLast("unbinds");
        PlaywrightAssertions.assertThat(page.locator("#objects-plot .u-value"))
                .hasText(new String[] {"" + step, "3", "0", "3"});
    }
}
