package dev.backchain.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import org.junit.jupiter.api.Test;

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

        assertThat(text("#bars section:has-text('Garbage left') .bars")).isEqualTo("backlink0refcount400mark-sweep0");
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
    void swapDrawsEachStayInMemory() throws Exception {
        report(0, "swap", "--policy", "oldest", "--ops", "start <b> 300k, start c 300k, block c, run <b>");
        assertThat(page.locator(".stay").count()).isEqualTo(3);
        page.hover(".timeline .step >> nth=1");
        assertThat(text("#wide")).contains("swaps out <b>");
        report(0, "swap", "--policy", "blocked,largest");
    }

    @Test
    void allocHasBarsMapsAndLines() throws Exception {
        Files.writeString(folder.resolve("<i>.rep"), "2\n3\na 0 100\na 1 100\nf 0\n");
        report(0, "alloc", "<i>.rep", "--allocator", "free-list,buddy");

        assertThat(text("#title")).isEqualTo("<i>.rep");
        // Two requests of 100 bytes take 112 each from a free list, and 128 each from a buddy system.
        assertThat(text("#bars section:has-text('The highest end') .bars")).isEqualTo("free-list224buddy256");
        assertThat(page.locator(".map").count()).isEqualTo(2);
        assertThat(text(".u-legend")).contains("free-list224", "buddy256");
        assertThat(page.locator("#table tbody tr").count()).isEqualTo(2);
    }
}
