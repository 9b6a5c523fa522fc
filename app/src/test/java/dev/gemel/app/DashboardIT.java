package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The jobs of a supervisor and a plant manager. */
@Timeout(600)
class DashboardIT extends InBrowser {
  private static final String TOKEN = "a-token-for-this-test";
  private static final String HOSTILE = "<img src=x onerror=alert(1)>";

  @TempDir Path folder;
  private Process demo;

  private void openDemo(Object... args) throws IOException {
    demo = Served.start(Stream.concat(Stream.of("demo", "--port", 0), Stream.of(args)).toArray());
    page.navigate(
        demo.inputReader(StandardCharsets.UTF_8)
            .lines()
            .map(Pattern.compile("http://\\S+")::matcher)
            .filter(Matcher::find)
            .findFirst()
            .orElseThrow()
            .group());
  }

  @AfterEach
  void stopTheDemo() throws InterruptedException {
    if (demo != null) {
      demo.destroy();
      demo.waitFor();
    }
  }

  private Locator field(int change, String label) {
    return page.locator("#changes .change")
        .nth(change)
        .locator("label:text-matches('^" + label + "') > *");
  }

  private void change(int row, String what, String amount, String from, String length) {
    field(row, "Change").selectOption(what);
    field(row, "Amount").fill(amount);
    field(row, "From").fill(from);
    field(row, "For how long").fill(length);
  }

  private void submit(String form) {
    page.click("#" + form + " [type=submit]");
  }

  @Test
  void aSupervisorReadsTheDemoAsksWhatIfAndPlans() throws Exception {
    openDemo();
    expect("#alerts").containsText("agents.service has changed");
    expect("#alerts .firing:has-text('long waits')").isVisible();
    page.click("#pause");
    expect("#status").hasText("paused");
    assertThat(page.url()).endsWith("#twin=demo&station=agents&horizon=3600");
    expect("#network .station").containsText(Pattern.compile("agents\\d+ wait · \\d+ in service"));
    expect("#percentile").containsText("Nine in ten will wait at most");
    assertThat(page.locator("#fans h3").allTextContents())
        .containsExactly("Mean wait", "Mean queue", "Arrivals", "Gave up");
    page.click("#scores button:has-text('Arrivals')");
    expect("#record h3").containsText("Arrivals");

    page.locator("#inputs figure:has-text('mean service time') .plot").press("Home");
    expect("#inputs figure:has-text('mean service time') .caption").containsText("Truly 3m");
    page.click("#fans summary");
    expect("#fans details thead").hasText("TimeLowLikelyHighCame to");
    assertThat(
            Files.readAllLines(
                page.waitForDownload(() -> page.click("#fans details button")).path()))
        .hasSize(page.locator("#fans details tr").count());

    change(0, "Servers at agents", "+3", "Now", "");
    page.click("#add-change");
    change(1, "Arrivals of calls", "20%", "30m", "1 hour");
    submit("whatif");
    expect("#comparison")
        .containsText(
            "With 3 servers more at agents from now, and 20% more arrivals of calls in 30m for 1h");
    expect("#comparison tr:has-text('agents: Mean wait')").containsText("−");
    expect("#comparison").containsText("Whole system");
    page.fill("#window", "2h");
    submit("staffing");
    expect("#plan").containsText("cheapest plan");
    assertThat(page.locator("#plan tbody tr").count()).isEqualTo(2);
    page.fill("#length", "4 hours");
    submit("rostering");
    expect("#roster").containsText(Pattern.compile("in \\d+ of \\d+ half hours, and costs"));
    assertUsableByAll("desk");

    field(1, "From").fill("soon");
    expect("#comparison").isEmpty();
    submit("whatif");
    expect("#comparison .problem")
        .hasText("From: “soon” is not understood; write it like Now, 2pm, 14:00 or 30m.");
    field(1, "From").fill("2pm");
    submit("whatif");
    expect("#comparison").containsText("from 14:00 for 1h");
    page.fill("#confidence", "200%");
    submit("staffing");
    expect("#plan .problem").containsText("How sure:");
  }

  @Test
  void aPlantManagerSeesMachinesAndStopsOne() throws Exception {
    openDemo("factory");
    expect("#timelines").containsText(Pattern.compile("press running \\d+%"));
    expect("#efficiency").containsText("OEE ahead");
    expect("#machines tr:has-text('press.M2') [data-label='Remaining life']").containsText(" to ");
    page.selectOption("#speed", "0.05");
    expect("#bottleneck").containsText("bottleneck");
    page.fill("#search", "CU");
    expect("#network .found").containsText("cut");
    page.click("#network .found");
    expect("#station").hasText("cut");
    page.click("#fit");
    page.click("#stations th button:has-text('Station')");
    assertThat(page.locator("#stations tbody a").allTextContents())
        .containsExactly("cut", "pack", "press");

    change(0, "Servers stopped at cut", "1", "Now", "");
    submit("whatif");
    expect("#comparison tr:has-text('cut: Completed')").containsText("−");
    assertUsableByAll("factory");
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
                + "\": {when: cut.arrivals >= 0}}\n"
                + "rules: {help: {when: cut.waiting >= 0, set: stations.join.servers=+1}}\n");
    String[] token = {"Authorization", "Bearer " + TOKEN};
    try (Served served =
        SharedKafka.serve(
            folder,
            model,
            "--token-file",
            Files.writeString(folder.resolve("token"), TOKEN + "\n"))) {
      page.navigate(served.url);
      expect("#status").hasText("locked");
      page.fill("#token", "wrong");
      page.click("#login button");
      expect("#notice").hasText("That is not the token.");
      page.fill("#token", TOKEN);
      page.click("#login button");
      page.click("#twins a:has-text('south')");
      expect("#notice")
          .containsText("accepted no event yet. Send some to its topic production-line.events");
      expect("#panels").isHidden();
      served.send(
          "/api/twins/production-line@south/events", "{\"type\": \"jump\"}\n".repeat(20), token);
      expect("#rejected").containsText("100% of this twin's events were rejected");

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
      page.click("#elsewhere");
      expect("#twins tbody tr").containsText("1 alert: " + HOSTILE);
      assertUsableByAll("overview");
      page.click("#twins a");
      expect("#status").hasText("stale");
      expect("#alerts .firing").containsText(HOSTILE + ": the chance of cut.arrivals >= 0");
      expect("#rules").containsText("in force since");
      page.click("#network .station:has-text('<img')");
      expect("#station").hasText(HOSTILE);
      assertThat(page.locator("img").count()).isZero();
      assertUsableByAll("stale");

      page.navigate(served.url + "#twin=production-line@nowhere");
      expect("#status").hasText("unknown");
      expect("#notice").containsText("nowhere");
      page.goBack();
      expect("#status").hasText("stale");
      expect("#network svg").isVisible();

      served.kill();
      expect("#status").hasText("offline");
      expect("#notice").containsText("the last that was known");
      expect("#network svg").isVisible();
    }
  }
}
