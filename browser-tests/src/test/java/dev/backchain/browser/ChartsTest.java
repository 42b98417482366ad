package dev.backchain.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.NodeList;

class ChartsTest extends InBrowser {
    @Test
    void compareHasABarForEachCollector() throws Exception {
        report(
                0,
                "compare",
                "rings",
                "--objects",
                "400",
                "--transport",
                "sim",
                "--collector",
                "backlink,refcount,mark-sweep");

        assertThat(texts("#bars section:has-text('Garbage left') .bar-row"))
                .containsExactly("backlink0", "refcount400", "mark-sweep0");
        assertThat(texts("#table th")).contains("left (objects)", "delay (µs)", "peak bytes");
        assertThat(text("#notices")).contains("refcount");
        assertThat(page.locator("#table").boundingBox().y)
                .isLessThan(page.locator("#notices").boundingBox().y);
        assertThat(page.locator("#table tbody tr").count()).isEqualTo(3);
    }

    @Test
    void aSweepIsPlottedAgainstWhatWasVaried() throws Exception {
        String sweep = "compare rings --objects 40 --transport sim --collector backlink,refcount --seed 1..3";
        report(0, (sweep + " --nodes 2,4 --latency 1ms,20ms").split(" "));
        String legend = "#plots section:has-text('Longest delay') .u-legend";

        assertThat(page.locator("#table tbody tr").count()).isEqualTo(8);
        assertThat(text(legend)).matches("nodes4backlink[\\d,]{6,} \\([\\d,]+ to [\\d,]+\\)refcount–");
        page.selectOption("#held-latency", "1000000");
        assertThat(text(legend)).matches("nodes4backlink\\d{1,2},\\d{3} .*");
        String plot = "#plots section:has-text('Longest delay')";
        assertThat(savedSvgTexts(plot, "sweep"))
                .contains("µs (logarithmic)", "nodes", "backlink", "refcount (no values)")
                .anyMatch(line -> line.startsWith("Longest delay"))
                .anyMatch(line -> line.contains("latency 1 ms"));
        assertThat(savedCsv(plot))
                .hasSize(5)
                .startsWith("name,nodes,latency (µs),least (µs),median (µs),most (µs),all runs ok")
                .anyMatch(line -> line.matches("backlink,4,1000(,[\\d.]+){3},yes"));
        page.selectOption("#against", "1");
        page.selectOption("#scale", "0");
        assertThat(text(legend)).startsWith("latency20 ms");
        screenshot("sweep");

        report(0, sweep.split(" "));
        assertThat(page.locator("#bars section:has-text('Longest delay') .whisker")
                        .count())
                .isOne();
    }

    @Test
    void swapStepsThroughMemoryAndKeepsNamesAsText() throws Exception {
        // A spreadsheet would run this name, and XML forbids its last character.
        String odd = "=c\u0001";
        String ops = "start <b> 300k, start " + odd + " 300k, block " + odd + ", run <b>";
        report(0, "swap", "--policy", "oldest", "--ops", ops);
        assertThat(page.locator(".stay").count()).isEqualTo(3);
        assertThat(texts(".timeline .tick")).containsExactly("0", "1", "2", "3", "4");

        page.click(".timeline .step >> nth=2");
        assertThat(text("#step-cards")).contains("swaps out <b>", "merge 300k at 0 and 212k at 300k into 512k");
        assertThat(savedSvgTexts(".timeline", "timeline")).contains("<b>", "step", "offset (bytes)");
        assertThat(savedCsv(".timeline")).contains("<b>,0,307200,1,1", "'" + odd + ",0,307200,2,3");
    }

    @Test
    void allocStepsThroughAnExerciseSideBySide() throws Exception {
        String ops = "A=100k,B=240k,C=64k,D=256k,-B,-A,E=75k,-C,-E,-D";
        report(0, "alloc", "--ops", ops, "--heap", "1m", "--allocator", "buddy,free-list:best");
        String buddy = "#step-cards > :nth-child(1) ";
        String bestFit = "#step-cards > :nth-child(2) ";

        assertThat(texts(buddy + ".leaf title"))
                .containsExactly(
                        "A: 100k of 128k at 0", "free: 128k at 128k", "free: 256k at 256k", "free: 512k at 512k");
        assertThat(page.locator(buddy + ".after .split").count()).isEqualTo(3);
        page.locator("#scrubber").fill("6");
        page.keyboard().press("ArrowRight");
        assertThat(text("#position")).isEqualTo("step 7 of 10");
        assertThat(page.locator(bestFit + ".examined").count()).isEqualTo(2);
        assertThat(text(bestFit + ".free-lists")).isEqualTo("Free list265k at 75k364k at 660k");
        assertThat(savedSvgTexts("#step-panel", "step"))
                .contains("Memory at step 7", "Buddy tree", "examine 340k at 0, 364k at 660k");
        assertThat(savedCsv("#step-panel")).contains("buddy,7,0,131072,E,76800");
        screenshot("allocSteps");

        page.click("#last");
        page.uncheck("#runs input >> nth=1");
        assertThat(texts("#step-cards .after .block title")).containsExactly("free: 1m at 0");
        assertThat(page.locator("#step-cards .merge").count()).isEqualTo(2);
    }

    @Test
    void allocHasBarsMapsAndLines() throws Exception {
        Files.writeString(folder.resolve("<i>.rep"), "2\n3\na 0 100\na 1 100\nf 0\n");
        report(0, "alloc", "<i>.rep", "--allocator", "free-list,buddy");

        assertThat(text("#title")).isEqualTo("<i>.rep");
        // Two requests of 100 bytes take 112 each from a free list, and 128 each from a buddy system.
        assertThat(savedCsv("#bars section:has-text('The highest end')"))
                .containsExactly("name,high-water mark (bytes)", "free-list,224", "buddy,256");
        assertThat(savedSvgTexts("#bars section >> nth=0", "bars"))
                .contains("Where the memory went", "% of the high-water mark", "headers and rounding")
                .contains("<i>.rep · 3 operations · heap 64m · unit 16 bytes");
        assertThat(page.locator(".fullness").count()).isEqualTo(2);
        assertThat(text(".u-legend")).contains("free-list224", "buddy256");
        assertThat(savedCsv("#wide section:has(.uplot)")).endsWith("3,100,224,256");
        assertThat(savedCsv("#table-panel")).hasSize(3).first().asString().contains("peak live (bytes)");
    }

    @Test
    void theChartsOfARunCanBeSaved() throws Exception {
        report(0, "run", example("three-node-ring"), "--transport", "sim");
        page.locator("#scrubber").fill("30");

        assertThat(savedSvgTexts("section:has(#objects-plot)", "objects")).contains("step", "objects", "garbage");
        assertThat(savedCsv("section:has(#objects-plot)")).anyMatch(line -> line.matches("\\d+,3,0,3"));
        assertThat(savedSvgTexts("section:has(#memory)", "arenas")).contains("Node 3", "offset (bytes)", "a");
        assertThat(savedCsv("#sequence-panel")).anyMatch(line -> line.matches("\\d+,\\d+,[123],[123],.*SEARCH.*"));
    }

    private List<String> texts(String selector) {
        return page.locator(selector).allTextContents();
    }

    private Path saved(String panel, String button, Path file) {
        page.waitForDownload(() -> page.locator(panel).locator(button).click()).saveAs(file);
        return file;
    }

    private List<String> savedCsv(String panel) throws IOException {
        return Files.readAllLines(saved(panel, ".save-csv", folder.resolve("saved.csv")));
    }

    /** The file must be well-formed SVG. It is left beside the screenshots. */
    private List<String> savedSvgTexts(String panel, String name) throws Exception {
        Path file = saved(panel, ".save-svg", Path.of("target", "screenshots", name + ".svg"));
        NodeList texts = DocumentBuilderFactory.newDefaultNSInstance()
                .newDocumentBuilder()
                .parse(file.toFile())
                .getElementsByTagNameNS("http://www.w3.org/2000/svg", "text");
        return IntStream.range(0, texts.getLength())
                .mapToObj(i -> texts.item(i).getTextContent())
                .toList();
    }
}
