package dev.backchain.browser;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class LiveViewTest extends InBrowser {
    @Test
    void followsARunningClusterAndBreaksIt() throws Exception {
        PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
        try {
            Matcher address = Pattern.compile("http://127\\S+:(\\d+)/\\S+").matcher(backchain(0, "up", "--ui"));
            assertThat(address.find()).isTrue();
            page.navigate(address.group());
            assertThat(text("#description")).contains("backchain shell --attach");
            showsARing();
            showsAStoppedNodeAfterAReload();
            breaksIt();
            assertThat(String.join("\n", stepThrough()))
                    .containsSubsequence("answers again", "crashes", "excluded", "frees", "starts again")
                    .doesNotContain("allocates");
            assertThat(text("#verdict")).contains("live");
            followsAShell();
            saysWhyItHasStopped(address.group(1));
        } finally {
            page.navigate("about:blank");
            backchain(0, "down");
        }
    }

    /** Whichever node is stopped, the ring is live only by way of it. */
    private void showsAStoppedNodeAfterAReload() throws Exception {
        String pid = ProcessHandle.of(Long.parseLong(Files.readAllLines(folder.resolve(".backchain/supervisor.address"))
                        .get(0)))
                .orElseThrow()
                .children()
                .min(Comparator.comparingLong(ProcessHandle::pid))
                .map(node -> Long.toString(node.pid()))
                .orElseThrow();
        assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + pid).start().waitFor())
                .isZero();
        try {
            page.reload();
            assertThat(page.locator("#tables")).containsText("not answering");
            assertThat(text("#sentence")).isEqualTo("When this page began to watch, the cluster had 3 objects.");
            assertThat(drawn()).contains("a live", "b live", "c live");
            screenshot("live-stopped");
        } finally {
            new ProcessBuilder("sh", "-c", "kill -CONT " + pid).start().waitFor();
        }
        assertThat(page.locator("#sentence")).containsText("answers again");
        page.selectOption("#object", "3:1");
    }

    private void followsAShell() throws Exception {
        Process shell = start(folder.resolve("shell.txt"), "shell", "--attach");
        try (Writer typed = shell.outputWriter(StandardCharsets.UTF_8)) {
            typed.append("restart 3\ngc off\n2: new typed\n").flush();
            assertThat(page.locator("#object")).containsText("typed");
            assertThat(page.locator("#gc-off")).isVisible();
            page.reload();
            // Node 3 freed one of these before it was restarted.
            assertThat(page.locator("#aside")).hasText("It had freed 2.");
            assertThat(page.isVisible("#gc-off")).isTrue();
            screenshot("live-shell");
        } finally {
            shell.waitFor();
        }
        assertThat(page.locator("#gc-off")).isHidden();
    }

    private void saysWhyItHasStopped(String port) throws Exception {
        backchain(0, "down");
        assertThat(page.locator("#verdict")).containsText("no connection");
        assertThat(page.locator("#crash")).isDisabled();
        backchain(0, "up", "--nodes", "1", "--ui-port", port);
        assertThat(page.locator("#trouble")).containsText("The token in this address is no longer valid");
        assertThat(page.locator("#heal")).isDisabled();
        screenshot("live-old-address");
        // The browser itself logs each request that fails.
        complaints.removeIf(complaint -> complaint.startsWith("Failed to load resource"));
    }

    private void showsARing() throws Exception {
        Files.writeString(folder.resolve("ring.scn"), """
                1: new a
                2: new b
                3: new c
                set a.0 b
                set b.0 c
                set c.0 a
                bind %s a
                drop a b c
                """.formatted(MARKUP));
        backchain(0, "run", "ring.scn", "--attach");
        page.waitForCondition(() -> drawn().containsAll(List.of("a live", "b live", "c live")));
        page.selectOption("#object", "3:1");
        assertThat(page.locator("#fate")).containsText("c is kept alive by the name “" + MARKUP + "”");
        assertThat(page.locator("img").count()).isZero();
        assertThat(String.join("\n", stepThrough())).contains("allocates");
        assertThat(page.isVisible("#gc-off")).isFalse();
    }

    private void breaksIt() {
        page.click("#partition");
        assertThat(page.locator("#sentence")).hasText("Links are cut.");
        screenshot("live-partition");
        page.click("#heal");
        assertThat(page.locator("#sentence")).hasText("All links work again.");

        page.click("#crash");
        assertThat(page.locator("#tables")).containsText("Node 1 crashed");
        assertThat(drawn()).contains("b live", "c live");
        screenshot("live-crash");
        page.click("#exclude");
        assertThat(page.locator("#fate")).containsText("c was freed");
        page.click("#restart");
        assertThat(page.locator("#tables")).containsText("Node 1 0 objects");
    }
}
