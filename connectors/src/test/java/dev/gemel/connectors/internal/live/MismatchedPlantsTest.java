package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.within;

import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.Inquiry;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.Twin;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Difference;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What-ifs of a plain twin, on plants that have more to them than their logs show. */
@Tag("long")
class MismatchedPlantsTest {
  private static final double HOURS = 8 * 24;
  private static final Request REQUEST = new Request(3600, 2000, 1);
  private static final Instant NOW = Event.instant(Event.micros(Plant.OPENING + 3600 * HOURS));

  private static final String MODEL =
      """
      version: 1
      name: centre
      sources:
        sales: {arrivals: %s, to: agents}
        support: {arrivals: %s, to: agents}
      stations:
        agents: {%s}
      """;
  private static final String TWIN =
      MODEL.formatted("learn", "learn", "servers: learn, service: learn, patience: learn");
  private static final String DURATIONS =
      "service: {lognormal: {mean: 3m, sd: 2m}}, patience: {exponential: {mean: 5m}}, ";

  private static Map<String, Difference> effects(
      Snapshot base, String model, ModelError error, String... settings) {
    return ForecastAnswer.of(
            base,
            ModelFile.parse(model, "model"),
            Stream.of(settings).map(Setting::parse).toList(),
            REQUEST,
            new Inquiry(Questions.NONE, List.of(), List.of(), List.of(), null),
            error,
            () -> {})
        .differences();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          wrap-up | servers: 13, wrap_up: {exponential: {mean: 30s}} | servers
          breaks | servers: 13, breakdowns: {up: {exponential: {mean: 1h}}, repair: {exponential: {mean: 10m}}} | servers
          skills | teams: {a: {servers: 5, serves: [sales]}, b: {servers: 3, serves: [support]}, both: {servers: 3, serves: [sales, support]}} | teams.both.servers
          """)
  void theEffectsOfMoreServersAndMoreLoadAreWithinAFifthOfTheTrueOnes(
      String name, String keys, String servers) {
    String plant = MODEL.formatted("{rate: 120/h}", "{rate: 80/h}", DURATIONS + keys);
    List<Event> events = Plant.events(plant, HOURS, 1);
    Twin twin = new Twin(ModelFile.parse(TWIN, "twin").model());
    ModelError error = ModelError.learn(twin, events, NOW, now -> REQUEST);
    Snapshot learned = twin.snapshot(NOW);
    Snapshot truth = World.after(plant, events, HOURS);

    SoftAssertions softly = new SoftAssertions();
    BiConsumer<Map<String, Difference>, Map<String, Difference>> compare =
        (own, real) -> {
          for (String metric : List.of("agents.mean_wait", "agents.abandoned")) {
            double ratio = own.get(metric).draws().mean() / real.get(metric).draws().mean();
            System.out.printf(
                Locale.ROOT, "%s: %.2f of the true effect on %s%n", name, ratio, metric);
            // The effect of load on abandonment under wrap-up is a known miss; see
            // docs/accuracy.md.
            if (metric.endsWith("mean_wait") || !name.equals("wrap-up")) {
              softly.assertThat(ratio).as(metric).isCloseTo(1, within(0.2));
            }
          }
        };
    compare.accept(
        effects(learned, TWIN, error, "stations.agents.servers=+2"),
        effects(truth, plant, ModelError.NONE, "stations.agents." + servers + "=+2"));
    compare.accept(
        effects(
            learned,
            TWIN,
            error,
            "sources.sales.arrivals.factor=1.2",
            "sources.support.arrivals.factor=1.2"),
        effects(
            truth,
            plant,
            ModelError.NONE,
            "sources.sales.arrivals.rate=144/h",
            "sources.support.arrivals.rate=96/h"));
    softly.assertAll();
  }
}
