package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.log.LogReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * The released jar, which -Dgemel.released names, serves and is stopped. This build's jar takes
 * over its broker's data and goes on.
 */
@Timeout(900)
class UpgradeIT {
  private static final int RESENT = 10;

  /** A twin, and the events that it gets before and after the upgrade. */
  private record Feed(String twin, Path model, List<String> before, List<String> after) {
    String path() {
      return "/api/twins/" + twin;
    }

    String topic(String kind) {
      return twin.replaceAll("@.*", "") + "." + kind;
    }

    void post(Served served, List<String> lines) throws IOException, InterruptedException {
      assertThat(served.call(path() + "/events", String.join("\n", lines)).path("received").asInt())
          .isEqualTo(lines.size());
    }
  }

  @TempDir Path folder;

  @Test
  void twinsStoredByTheReleaseGoOn() throws Exception {
    String released = System.getProperty("gemel.released", "");
    assumeFalse(released.isEmpty(), "-Dgemel.released names no jar; .ci/released-jar builds it");
    Path models = Run.ROOT.resolve(".ci/models");
    Feed works = feed("works", models.resolve("works.yaml"), models.resolve("works-plant.yaml"));
    Feed desk = feed("desk@north", Release.example("desk.yaml"), Release.example("plant.yaml"));
    Object[] serve = {
      model(works, ""),
      model(desk, "sites: any\n"),
      "--data",
      folder.resolve("data"),
      "--kafka-port=0"
    };

    Map<Feed, JsonNode> states = new HashMap<>();
    Map<Feed, JsonNode> histories = new HashMap<>();
    try (Served old = Served.from(Path.of(released), serve)) {
      for (Feed feed : List.of(works, desk)) {
        fill(old, feed);
        states.put(feed, old.call(feed.path(), null));
        histories.put(feed, old.call(feed.path() + "/history", null));
        // Otherwise a twin that had lost its state could learn it again from the topic.
        new Topics(old.kafka).truncate(feed.topic("events"));
      }
    }

    try (Served upgraded = Served.from(Served.JAR, serve)) {
      upgraded.await("/health", health -> health.path("status").asText().equals("ready"));
      for (Feed feed : List.of(works, desk)) {
        assertOpensWhole(upgraded, feed, states.get(feed), histories.get(feed));
        assertGoesOn(upgraded, feed);
      }
    }
  }

  private Feed feed(String twin, Path model, Path plant) throws IOException {
    Path log = folder.resolve(twin + ".csv");
    Run.of("simulate", plant, "--for=36h", "--replications=1", "--log", log, "--json").json();
    List<String> lines =
        LogReader.read(List.of(log), ZoneOffset.UTC, warning -> {}).events().stream()
            .map(event -> EventJson.write(event, false))
            .toList();
    int cut = lines.size() * 3 / 4;
    return new Feed(twin, model, lines.subList(0, cut), lines.subList(cut, lines.size()));
  }

  private Path model(Feed feed, String more) throws IOException {
    return Files.writeString(
        folder.resolve(feed.twin() + ".yaml"),
        Files.readString(feed.model())
            + more
            + "forecasts: {every: 1h, horizon: 1h, replications: 20}\n"
            + "alerts: {busy: {when: system.work_in_progress > 0}}\n");
  }

  /** Leaves the twin with posteriors, a scored forecast, an alert and a dead letter. */
  private static void fill(Served served, Feed feed) throws Exception {
    List<String> lines = feed.before();
    feed.post(served, lines.subList(0, lines.size() / 2));
    served.await(feed.path() + "/history", history -> !history.path("posteriors").isEmpty());
    feed.post(served, List.of("{\"type\": \"unknown\"}"));
    feed.post(served, lines.subList(lines.size() / 2, lines.size()));
    served.await(feed.path() + "/history", history -> !history.path("scores").isEmpty());
    served.awaitAccepted(feed.twin(), lines.size());
  }

  private static void assertOpensWhole(Served served, Feed feed, JsonNode was, JsonNode wasHistory)
      throws Exception {
    JsonNode is = served.call(feed.path(), null);
    for (String part : List.of("/events", "/time", "/state", "/rejections", "/reset")) {
      assertKept(feed.twin() + " after the upgrade: " + part, is.at(part), was.at(part));
    }
    Release.assertSamePosteriors(is.get("inputs"), was.get("inputs"));
    JsonNode history = served.call(feed.path() + "/history", null);
    assertKept(feed.twin() + ": past", history.path("past"), wasHistory.get("past"));
    // Scheduled forecasts finish in the background, so these lists may have grown since.
    for (String list : List.of("/alerts", "/posteriors", "/scores")) {
      assertThat(history.at(list).findValuesAsText("at"))
          .as(feed.twin() + ": the times in " + list)
          .isNotEmpty()
          .containsAll(wasHistory.at(list).findValuesAsText("at"));
    }
  }

  /** Every value that the release gave is still given. Objects may have further keys. */
  private static void assertKept(String place, JsonNode actual, JsonNode released) {
    if (released.isObject()) {
      released.forEachEntry((key, was) -> assertKept(place + "/" + key, actual.path(key), was));
    } else {
      assertThat(actual).as(place).isEqualTo(released);
    }
  }

  /** The reference is a twin that read all the events from a file, with no upgrade. */
  private void assertGoesOn(Served served, Feed feed) throws Exception {
    List<String> before = feed.before();
    feed.post(served, before.subList(before.size() - RESENT, before.size()));
    feed.post(served, feed.after());
    served.awaitAccepted(feed.twin(), before.size() + feed.after().size());
    assertThat(served.call(feed.path(), null).at("/events/duplicate").asInt()).isEqualTo(RESENT);

    JsonNode reference =
        Run.of(
                "forecast",
                feed.model(),
                Files.write(folder.resolve("before.jsonl"), before),
                Files.write(folder.resolve("after.jsonl"), feed.after()),
                "--json")
            .json();
    JsonNode forecast = served.call(feed.path() + "/forecast", "{}");
    assertThat(forecast.get("at")).as(forecast.toString()).isEqualTo(reference.get("at"));
    assertThat(forecast.get("state")).isEqualTo(reference.get("state"));
    // The release learned drift under another model, so its belief is a start and not the same one.
    Release.assertPosteriorsWithin(1, forecast.get("inputs"), reference.get("inputs"));
    // 1,000 runs share 250 draws of the inputs: 4.5 standard errors of a difference are 0.4 sd.
    for (String metric : List.of("system.throughput", "system.work_in_progress")) {
      JsonNode expected = reference.get("metrics").get(metric);
      assertThat(forecast.get("metrics").get(metric).get("mean").asDouble())
          .as(feed.twin() + ": " + metric)
          .isCloseTo(expected.get("mean").asDouble(), within(0.4 * expected.get("sd").asDouble()));
    }

    Topics topics = new Topics(served.kafka);
    assertThat(topics.read(feed.topic("rejected"))).as("the dead letters").hasSize(1);
    assertThat(topics.read(feed.topic("forecasts")))
        .map(record -> record.value().get("at"))
        .doesNotHaveDuplicates();
  }
}
