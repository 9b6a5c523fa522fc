package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.deque.html.axecore.playwright.AxeBuilder;
import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/**
 * What the tests in Chromium share. It must be on the PATH, or -Dgemel.chromium must name it.
 * Screenshots go to target/screenshots.
 */
abstract class InBrowser {
  private static Playwright playwright;
  private static Browser browser;

  Page page;
  private final List<String> requests = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();

  @BeforeAll
  static void launch() {
    Path chromium =
        Optional.ofNullable(System.getProperty("gemel.chromium"))
            .map(Path::of)
            .orElseGet(() -> Programs.find("chromium", "chromium-browser"));
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    browser =
        playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(chromium));
    PlaywrightAssertions.setDefaultAssertionTimeout(120_000);
  }

  @AfterAll
  static void quit() {
    if (playwright != null) {
      playwright.close();
    }
  }

  /** The browser's zone is none of the models'. Certificates in tests are self-signed. */
  @BeforeEach
  void open() {
    page =
        browser
            .newContext(
                new Browser.NewContextOptions()
                    .setViewportSize(1360, 900)
                    .setTimezoneId("Asia/Tokyo")
                    .setIgnoreHTTPSErrors(true))
            .newPage();
    page.setDefaultTimeout(120_000);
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
    page.context().close();
    assertThat(faults).isEmpty();
    assertThat(requests)
        .isNotEmpty()
        .allMatch(url -> url.matches("(blob:)?https?://127\\.0\\.0\\.1:.*"));
  }

  LocatorAssertions expect(String selector) {
    return PlaywrightAssertions.assertThat(page.locator(selector).first());
  }

  /** On a light desktop and a dark phone, nothing is cut off and axe finds nothing serious. */
  void assertUsableByAll(String name) {
    for (int width : new int[] {360, 1360}) {
      page.emulateMedia(
          new Page.EmulateMediaOptions()
              .setColorScheme(width == 360 ? ColorScheme.DARK : ColorScheme.LIGHT));
      page.setViewportSize(width, 900);
      page.waitForFunction(
          "() => [document.documentElement, ...document.querySelectorAll('.scroll')].every(box =>"
              + " box.scrollWidth <= box.clientWidth + 1)");
      page.screenshot(
          new Page.ScreenshotOptions()
              .setFullPage(true)
              .setPath(Path.of("target/screenshots", name + "-" + width + ".png")));
      var results = new AxeBuilder(page).analyze();
      assertThat(results.getPasses()).isNotEmpty();
      assertThat(results.getViolations())
          .filteredOn(rule -> List.of("serious", "critical").contains(rule.getImpact()))
          .map(rule -> rule.getId() + ": " + rule.getNodes().get(0).getHtml())
          .isEmpty();
    }
  }
}
