package dev.gemel.app;

import static dev.gemel.app.Sensed.HOUR;
import static dev.gemel.app.Sensed.assertLearned;
import static dev.gemel.app.Sensed.reading;
import static dev.gemel.app.Sensed.state;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.PassageTimes;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Process values as covariates, and as wear. */
class SignalsTest {
  private static final String WEARING =
      """
      sources: {parts: {arrivals: unlimited}}
      stations:
        press:
          servers: 6
          service: {constant: 10m}
          breakdowns: {wear: {signal: crack, fails_at: 30}, repair: {constant: 2h}}
      """;

  @TempDir Path folder;

  @Test
  void aTemperatureActsOnSpeedScrapAndFailuresAndAUselessSignalOnNone() {
    RandomStream random = RandomStream.of(1);
    List<Event> events = new ArrayList<>(List.of(state(0, "oven", "", "running")));
    double temperature = 60;
    double progress = 0;
    int down = 0;
    for (int minute = 0; minute < 14 * 1440; minute++) {
      int made = 0;
      int scrapped = 0;
      double warm = temperature - 60;
      for (double time = down > 0 ? 0 : 60 / Math.exp(0.01 * warm);
          progress < time || (progress -= time) < 0;
          made++) {
        progress += 20 * random.gamma(16) / 16;
        scrapped += random.uniform() < 0.03 * Math.exp(0.08 * warm) ? 1 : 0;
      }
      if (down > 0 ? --down == 0 : random.uniform() < Math.exp(0.1 * warm) / 200) {
        boolean fails = events.stream().filter(it -> it.type() == EventType.STATE).count() % 2 == 1;
        events.add(state(60.0 * minute + 60, "oven", "", fails ? "down" : "running"));
        down = fails ? 5 : 0;
      }
      events.add(reading(60.0 * minute, "oven", "", "temperature", temperature));
      events.add(reading(60.0 * minute, "oven", "", "humidity", random.normal()));
      events.add(reading(60.0 * minute + 60, "oven", "", "completed", made));
      events.add(reading(60.0 * minute + 60, "oven", "", "scrapped", scrapped));
      temperature += -0.005 * warm + 0.8 * random.normal();
    }
    ModelFile file =
        Sensed.model(
            """
            sources: {parts: {arrivals: unlimited}}
            stations:
              oven:
                servers: 1
                signals: [temperature, humidity]
                service: {learn: auto, by: [temperature, humidity]}
                scrap: {learn: auto, by: temperature}
                breakdowns: {up: {learn: auto, by: temperature}, repair: learn}
            """);
    Snapshot twin = Sensed.twin(file, events).snapshot();
    Map<String, InputSummary> inputs = twin.inputs();
    assertLearned(inputs.get("oven.service").values().get("temperature +1"), Math.exp(0.01), 0.001);
    assertLearned(inputs.get("oven.service").values().get("humidity +1"), 1, 0.005);
    assertLearned(inputs.get("oven.scrap").values().get("temperature +1"), Math.exp(0.08), 0.01);
    assertLearned(
        inputs.get("oven.breakdowns.up").values().get("temperature +1"), Math.exp(0.1), 0.02);
    Snapshot hot =
        twin.whatIf(file.with(List.of(Setting.parse("stations.oven.signals.temperature=70"))));
    assertLearned(Sensed.mean(hot, "oven.service"), 20 * Math.exp(0.1), 0.01);
    Forecast day = hot.forecast(new Request(24 * HOUR, 200, 1));
    assertThat(day.metric("oven.quality").draws().mean())
        .isCloseTo(1 - 0.03 * Math.exp(0.8), within(0.008));
    assertThat(day.metric("oven.down").draws().mean())
        .isCloseTo(5 / (5 + 200 / Math.E), within(0.02));
  }

  /** Six machines whose cracks grow by Paris's law, and the times of each one's next failure. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Fleet(List<Event> events, double[] failures) {
    static Fleet simulated(long seed, double hours) {
      RandomStream random = RandomStream.of(seed);
      Fleet fleet = new Fleet(new ArrayList<>(), new double[6]);
      for (int machine = 0; machine < 6; machine++) {
        String name = "M" + machine;
        double crack = 9 + 10 * random.uniform();
        double rate = 0.003 * Math.exp(0.2 * random.normal());
        for (double hour = 0; fleet.failures[machine] == 0; hour += 0.25) {
          if (hour % 2 == 0 && hour <= hours) {
            fleet.events.add(
                reading(hour * HOUR, "press", name, "crack", crack + 0.1 * random.normal()));
          }
          crack += 0.25 * rate * Math.pow(crack, 1.5) * random.gamma(2) / 2;
          if (crack >= 30 && hour > hours) {
            fleet.failures[machine] = (hour - hours) * HOUR;
          } else if (crack >= 30) {
            fleet.events.add(
                Sensed.event(hour * HOUR + 1, EventType.FAIL, "press", name, "", Double.NaN));
            hour += 2;
            fleet.events.add(
                Sensed.event(hour * HOUR + 1, EventType.REPAIR, "press", name, "", Double.NaN));
            crack = 9;
            rate = 0.003 * Math.exp(0.2 * random.normal());
          }
        }
      }
      fleet.events.removeIf(event -> Sensed.seconds(event) > hours * HOUR);
      return fleet;
    }
  }

  @Test
  @Tag("long")
  void theIntervalsForTheNextFailureCover() {
    Tally held = new Tally();
    for (int seed = 0; seed < 3 * Sensed.EFFORT; seed++) {
      Fleet fleet = Fleet.simulated(seed, 300);
      Forecast forecast =
          Sensed.twin(Sensed.model(WEARING), fleet.events)
              .snapshot()
              .forecast(new Request(250 * HOUR, 200, 1));
      for (int machine = 0; machine < 6; machine++) {
        PassageTimes times = forecast.failures().get("press.M" + machine);
        held.add(
            times.quantile(0.05) <= fleet.failures[machine]
                    && fleet.failures[machine] <= times.quantile(0.95)
                ? 1
                : 0);
      }
    }
    Sensed.assertCovers("next failures", held);
  }

  @Test
  @Tag("long")
  void maintenanceIsAWhatIf() throws IOException {
    Fleet fleet = Fleet.simulated(1, 300);
    int first =
        IntStream.range(0, 6)
            .boxed()
            .filter(i -> fleet.failures[i] > 4 * HOUR)
            .min(Comparator.comparingDouble(i -> fleet.failures[i]))
            .orElseThrow();
    String path = "/servers/press.M" + first + "/fails_after/q50";
    Path model =
        Files.writeString(folder.resolve("model.yaml"), "version: 1\nname: test\n" + WEARING);
    Path log = Sensed.write(folder.resolve("log.jsonl"), fleet.events);
    String horizon = "--horizon=" + (long) (1.5 * fleet.failures[first]) + "s";
    JsonNode runsOn = Run.of("forecast", model, log, horizon, "--json").json();
    JsonNode maintained =
        Run.of(
                "forecast",
                model,
                log,
                horizon,
                "--set=stations.press.maintain=M" + first + "@1h..30m",
                "--json")
            .json();
    assertThat(runsOn.at(path).asDouble()).isCloseTo(fleet.failures[first], withinPercentage(35));
    assertThat(maintained.at(path).isNull()).isTrue();
    assertThat(maintained.at("/differences/press.down/mean").asDouble()).isNegative();
    assertThat(Run.of("forecast", model, log, "--set=stations.press.maintain=M9@1h..30m").err())
        .contains("no machine 'M9'");
    assertThat(Run.of("forecast", model, log, "--set=stations.press.maintain=M1").err())
        .contains("how long it takes");
  }

  @Test
  void aStuckOrWildWearSensorDoesNotMoveTheRemainingLife() {
    List<Event> clean = Fleet.simulated(2, 300).events;
    List<Event> faulty = new ArrayList<>(clean);
    faulty.replaceAll(
        it ->
            it.type() == EventType.READING
                    && it.server().equals("M0")
                    && Sensed.seconds(it) >= 100 * HOUR
                    && Sensed.seconds(it) < 130 * HOUR
                ? reading(Sensed.seconds(it), "press", "M0", "crack", 17)
                : it.server().equals("M1") && Sensed.seconds(it) == 296 * HOUR
                    ? reading(296 * HOUR, "press", "M1", "crack", 9999)
                    : it);
    Snapshot twin = Sensed.twin(Sensed.model(WEARING), faulty).snapshot();
    InputSummary expected =
        Sensed.twin(Sensed.model(WEARING), clean).snapshot().inputs().get("press.breakdowns.wear");
    assertThat(twin.warnings()).anyMatch(warning -> warning.contains("'crack' of 'M0' was stuck"));
    InputSummary wear = twin.inputs().get("press.breakdowns.wear");
    assertThat(expected.mean().covers(wear.mean().quantile(0.5), 0.8)).isTrue();
    expected
        .values()
        .forEach(
            (name, life) ->
                assertThat(life.covers(wear.values().get(name).quantile(0.5), 0.8))
                    .as(name)
                    .isTrue());
  }
}
