package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * The dashboard in Chromium, if that is on the PATH or -Dgemel.chromium names it. Screenshots go to
 * target/screenshots.
 */
@Timeout(600)
class DashboardIT {
  private static final String TOKEN = "a-token-for-this-test";
  private static final String HOSTILE = "<img src=x onerror=alert(1)>";

  private static Playwright playwright;
  private static Browser browser;

  @TempDir Path folder;
  private Page page;
  private final List<String> requests = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();

  @BeforeAll
  static void launch() {
    Optional<Path> chromium =
        Optional.ofNullable(System.getProperty("gemel.chromium"))
            .map(Path::of)
            .or(
                () ->
                    Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .flatMap(
                            folder ->
                                Stream.of("chromium", "chromium-browser")
                                    .map(name -> Path.of(folder, name)))
                        .filter(Files::isExecutable)
                        .findFirst());
    if (chromium.isEmpty()) {
      System.err.println("The tests of the dashboard are skipped: no Chromium was found.");
    }
    assumeTrue(chromium.isPresent(), "no Chromium was found");
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    browser =
        playwright
            .chromium()
            .launch(new BrowserType.LaunchOptions().setExecutablePath(chromium.get()));
    PlaywrightAssertions.setDefaultAssertionTimeout(120_000);
  }

  @AfterAll
  static void quit() {
    if (playwright != null) {
      playwright.close();
    }
  }

  @BeforeEach
  void open() {
    page = browser.newPage(new Browser.NewPageOptions().setViewportSize(1360, 900));
    page.onRequest(request -> requests.add(request.url()));
    page.onPageError(faults::add);
    page.onConsoleMessage(
        message ->
            Optional.of(message.text())
                .filter(text -> text.contains("Content Security Policy"))
                .ifPresent(faults::add));
  }

  @AfterEach
  void assertNoErrorsAndNoOutsideRequests() {
    page.close();
    assertThat(faults).isEmpty();
    assertThat(requests).isNotEmpty().allMatch(url -> url.startsWith("http://127.0.0.1:"));
  }

  private LocatorAssertions expect(String selector) {
    return PlaywrightAssertions.assertThat(page.locator(selector).first());
  }

  private void shoot(String name) {
    page.screenshot(
        new Page.ScreenshotOptions()
            .setFullPage(true)
            .setPath(Path.of("target/screenshots", name + ".png")));
  }

  @Test
  void theDemoShowsEveryPanelAndTheTruth() throws Exception {
    Process demo = Served.start("demo", "--port", 0);
    try {
      page.navigate(
          demo.inputReader(StandardCharsets.UTF_8)
              .lines()
              .map(Pattern.compile("http://\\S+")::matcher)
              .filter(Matcher::find)
              .findFirst()
              .orElseThrow()
              .group());
      expect("#alerts").containsText("agents.service has changed");
      expect("#alerts .firing:has-text('long waits')").isVisible();
      expect("#status").hasText("live");
      expect("#network .bottleneck")
          .containsText(Pattern.compile("agents\\d+ waiting · \\d+ in service"));
      assertThat(page.locator("#fans h3").allTextContents())
          .containsExactly("Mean wait", "Mean queue", "Arrivals", "Abandoned");
      expect("#spread").containsText(Pattern.compile("Mean wait\\d+%"));
      expect("#record h3").hasText("Mean wait");

      page.locator("#inputs figure:has-text('agents.service') .u-over")
          .hover(new Locator.HoverOptions().setPosition(60, 40));
      expect("#inputs figure:has-text('agents.service') figcaption").containsText("truly 180s");

      page.fill("#amount", "+3");
      page.click("#whatif button");
      expect("#comparison tr:has-text('Mean wait')").containsText(Pattern.compile("−[\\d.]+s ± "));
      page.fill("#window", "2h");
      page.click("#staffing button");
      expect("#plan").containsText("cheapest plan");
      assertThat(page.locator("#plan td").count()).isEqualTo(3);
      shoot("demo");
      page.click("#scores button:has-text('Arrivals')");
      expect("#record h3").hasText("Arrivals");
      page.fill("#amount", "many");
      page.click("#whatif button");
      expect("#comparison .problem").containsText("'many'");
    } finally {
      demo.destroy();
      demo.waitFor();
    }
  }

  @Test
  void itIsLockedThenEmptyThenStaleThenOfflineAndNamesAreEscaped() throws Exception {
    Path line =
        Files.writeString(
            folder.resolve("line.yaml"),
            Files.readString(Run.example("production-line.yaml"))
                .replace("oven", '"' + HOSTILE + '"'));
    Path log = folder.resolve("log.csv");
    Run.of("simulate", line, "--for", "60h", "--log", log, "--json").json();
    Path model =
        Files.writeString(
            folder.resolve("model.yaml"),
            Files.readString(line)
                + "sites: [\""
                + HOSTILE
                + "\", south]\nevents: {stale_after: 1s}\n"
                + "alerts: {\""
                + HOSTILE
                + "\": {when: cut.arrivals >= 0}}\n");
    try (Served served =
        new Served(
            model,
            "--data",
            folder,
            "--kafka-port",
            0,
            "--token-file",
            Files.writeString(folder.resolve("token"), TOKEN + "\n"))) {
      page.navigate(served.url);
      expect("#status").hasText("locked");
      page.fill("#token", "wrong");
      page.click("#login button");
      expect("#notice").hasText("That is not the token.");
      page.fill("#token", TOKEN);
      page.click("#login button");
      expect("#notice")
          .containsText("accepted no event yet. Send some to its topic production-line.events");
      expect("#panels").isHidden();
      shoot("empty");

      Run.of(
              "replay",
              log,
              "--site",
              HOSTILE,
              "--kafka",
              served.kafka,
              "--topic",
              "production-line.events",
              "--json")
          .json();
      expect("#status").hasText("stale");
      expect("#alerts .firing").containsText(HOSTILE + ": the chance of cut.arrivals >= 0 is 100%");
      page.click("#network .station:has-text('<img')");
      expect("#station").hasText(HOSTILE);
      assertThat(page.locator("img").count()).isZero();
      shoot("stale");
      page.navigate(served.url + "#twin=production-line@nowhere");
      expect("#status").hasText("unknown");
      expect("#notice").containsText("nowhere");
      page.goBack();
      expect("#status").hasText("stale");
      page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
      page.setViewportSize(390, 800);
      page.waitForFunction("() => document.documentElement.scrollWidth <= 390");

      served.kill();
      expect("#status").hasText("offline");
      expect("#notice").containsText("the last that was known");
      expect("#network").isVisible();
      shoot("offline");
    }
  }
}
