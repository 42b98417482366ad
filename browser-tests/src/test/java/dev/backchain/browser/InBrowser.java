package dev.backchain.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a page, fails it for anything on the console, and leaves a screenshot in target/screenshots. */
abstract class InBrowser {
    static final Path ROOT = Path.of(System.getProperty("backchain.root")).normalize();

    /** One word, so that a scenario takes it as a name. */
    static final String MARKUP = "</script><img/src=x/onerror=alert(1)><!--&amp;";

    private static Playwright playwright;
    private static Browser browser;

    @TempDir
    Path folder;

    Page page;
    final List<String> requests = new ArrayList<>();
    final List<String> complaints = new ArrayList<>();

    @BeforeAll
    static void startBrowser() {
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        browser = playwright
                .chromium()
                .launch(new BrowserType.LaunchOptions()
                        .setArgs(List.of("--disable-gpu"))
                        .setExecutablePath(Path.of(System.getProperty("chromium"))));
    }

    @AfterAll
    static void stopBrowser() {
        playwright.close();
    }

    @BeforeEach
    void openPage() {
        page = browser.newPage(new Browser.NewPageOptions().setViewportSize(1440, 860));
        page.onConsoleMessage(message -> complaints.add(message.text()));
        page.onPageError(complaints::add);
        page.onRequest(request -> requests.add(request.url()));
        page.onDialog(dialog -> {
            complaints.add("a dialog opened");
            dialog.dismiss();
        });
    }

    @AfterEach
    void closePage(TestInfo test) {
        if (!page.url().equals("about:blank")) {
            screenshot(test.getTestMethod().orElseThrow().getName());
        }
        page.close();
        assertThat(complaints).isEmpty();
    }

    void screenshot(String name) {
        page.screenshot(new Page.ScreenshotOptions()
                .setFullPage(true)
                .setPath(Path.of("target", "screenshots", name + ".png")));
    }

    static String example(String name) {
        return ROOT.resolve("examples/" + name + ".scn").toString();
    }

    /** Starts the jar in the test's folder. */
    Process start(Path printed, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                ROOT.resolve("src/target/backchain.jar").toString()));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(printed.toFile())
                .start();
    }

    /** Runs the jar in the test's folder, and returns what it printed. */
    String backchain(int status, String... arguments) throws IOException, InterruptedException {
        Path printed = Files.createTempFile(folder, "printed", ".txt");
        Process process = start(printed, arguments);
        try {
            assertThat(process.waitFor()).as(Files.readString(printed)).isEqualTo(status);
        } finally {
            process.destroy();
        }
        return Files.readString(printed);
    }

    /** Runs a command with {@code --report}, and opens the result. */
    void report(int status, String... arguments) throws IOException, InterruptedException {
        List<String> all = new ArrayList<>(List.of(arguments));
        all.addAll(List.of("--report", "report.html"));
        backchain(status, all.toArray(String[]::new));
        page.navigate(folder.resolve("report.html").toUri().toString());
    }

    String text(String selector) {
        return page.textContent(selector);
    }

    /** Each block in the heap's picture, as its label and its standing. */
    List<String> drawn() {
        return strings(page.evaluate("""
                () => document.getElementById('graph')._cyreg.cy.nodes('.block')
                    .map(block => `${block.data('label')} ${block.classes()[1]}`)"""));
    }

    /** Visits every step, and returns the sentences. */
    List<String> stepThrough() {
        return stepThrough("sentence");
    }

    /** Visits every step, and returns the text of the element with this id at each. */
    List<String> stepThrough(String id) {
        page.click("#first");
        return strings(page.evaluate("""
                id => Array.from({length: +document.getElementById('scrubber').max}, () => {
                    document.getElementById('forward').click();
                    return document.getElementById(id).textContent;
                })""", id));
    }

    private static List<String> strings(Object list) {
        return ((List<?>) list).stream().map(String::valueOf).toList();
    }
}
