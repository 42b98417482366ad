package dev.backchain.browser;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class LiveViewTest extends InBrowser {
    @Test
    void followsARunningClusterAndBreaksIt() throws Exception {
        PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
        try {
            Matcher address = Pattern.compile("http://127\\S+").matcher(backchain(0, "up", "--ui"));
            assertThat(address.find()).isTrue();
            page.navigate(address.group());
            assertThat(text("#description")).contains("backchain shell --attach");
            showsARing();
            breaksIt();
            assertThat(String.join("\n", stepThrough()))
                    .containsSubsequence("allocates", "crashes", "excluded", "frees", "starts again");
            assertThat(text("#verdict")).contains("live");
        } finally {
            page.navigate("about:blank");
            backchain(0, "down");
        }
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
        page.waitForCondition(() -> drawn().containsAll(List.of("1:1 live", "2:1 live", "3:1 live")));
        page.selectOption("#object", "3:1");
        assertThat(page.locator("#fate")).containsText("3:1 is kept alive by the name “" + MARKUP + "”");
        assertThat(page.locator("img").count()).isZero();
    }

    private void breaksIt() {
        page.click("#partition");
        assertThat(page.locator("#sentence")).hasText("Links are cut.");
        screenshot("live-partition");
        page.click("#heal");
        assertThat(page.locator("#sentence")).hasText("All links work again.");

        page.click("#crash");
        assertThat(page.locator("#tables")).containsText("Node 1 crashed");
        assertThat(drawn()).contains("2:1 live", "3:1 live");
        screenshot("live-crash");
        page.click("#exclude");
        assertThat(page.locator("#fate")).containsText("3:1 was freed");
        page.click("#restart");
        assertThat(page.locator("#tables")).containsText("Node 1 0 objects");
    }
}
