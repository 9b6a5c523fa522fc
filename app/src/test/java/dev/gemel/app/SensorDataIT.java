package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.statistics.Tally;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.PassageTimes;
import dev.gemel.twin.forecast.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Real machines, car parks, servers and cracks, if -Dgemel.data names them. docs/accuracy.md has
 * the credits.
 */
@Timeout(900)
class SensorDataIT {
  @TempDir Path folder;

  private static Path data(String file) {
    String data = System.getProperty("gemel.data", "");
    if (data.isEmpty()) {
      System.err.println("The test on " + file + " is skipped: -Dgemel.data names no folder.");
    }
    assumeTrue(!data.isEmpty());
    return Path.of(data, "sensors", file);
  }

  /** The draft of init, unedited, is at least level with like days and with no change. */
  @ParameterizedTest
  @CsvSource({
    "machines.csv, completed, 8h, 4h",
    "car-parks.csv, present, 2h, 5h",
    "gpu-faults.jsonl, machines_down, 7d, 2d"
  })
  void backtestsBeatSimpleRivals(String file, String metric, String horizon, String every)
      throws IOException {
    Run init = Run.of("init", data(file));
    Path model = Files.writeString(folder.resolve("model.yaml"), init.out());
    JsonNode scores =
        Run.of(
                "backtest",
                model,
                data(file),
                "--horizon",
                horizon,
                "--every",
                every,
                "--replications=100",
                "--json")
            .json()
            .get("metrics");
    Tally coverage = new Tally();
    Map<String, Tally> ratios =
        new TreeMap<>(
            Map.of("history", new Tally(), "persistence", new Tally(), "ar1", new Tally()));
    for (String station : ModelFile.parse(init.out(), file).model().stationNames()) {
      JsonNode row = scores.get(station + "." + metric);
      coverage.add(row.at("/gemel/coverage").asDouble());
      ratios.forEach(
          (rival, logs) ->
              logs.add(
                  Math.log(
                      row.at("/gemel/crps").asDouble() / row.get(rival).get("crps").asDouble())));
    }
    ratios.forEach(
        (rival, logs) ->
            System.out.printf(
                "%s: CRPS %.2f of %s; coverage %.2f%n",
                file, Math.exp(logs.mean()), rival, coverage.mean()));
    assertThat(ratios.get("history").mean()).isNegative();
    assertThat(ratios.get("persistence").mean()).isNegative();
    assertThat(coverage.mean()).isGreaterThanOrEqualTo(0.8);
  }

  /**
   * A thousand cycles stand for an hour. Each specimen is read to half its life, after all others.
   */
  @Test
  void theLifeOfACrackedSpecimenIsForecastFromItsFirstHalf() throws IOException {
    Map<String, NavigableMap<Double, Double>> specimens = new LinkedHashMap<>();
    Files.readAllLines(data("cracks.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .forEach(
            cells ->
                specimens
                    .computeIfAbsent(cells[0], key -> new TreeMap<>())
                    .put(Double.parseDouble(cells[1]), Double.parseDouble(cells[2])));
    Map<String, Double> lives = new LinkedHashMap<>();
    specimens.forEach((name, path) -> lives.put(name, life(path)));
    ModelFile file =
        Sensed.model(
            """
            sources: {parts: {arrivals: none}}
            stations: {rig: {servers: 1, service: {constant: 1h}, breakdowns: {wear: {signal: crack, fails_at: 30}, repair: {constant: 1h}}}}
            """);
    Tally held = new Tally();
    Tally errors = new Tally();
    Tally errorsOfMean = new Tally();
    List<String> names = List.copyOf(specimens.keySet());
    for (int i = 0; i < names.size(); i += Math.max(1, 16 / Sensed.EFFORT)) {
      String own = names.get(i);
      List<Event> events = new ArrayList<>();
      specimens.forEach(
          (name, path) ->
              (name.equals(own) ? path.headMap(lives.get(own) / 2, true) : path)
                  .forEach(
                      (hour, crack) ->
                          events.add(
                              Sensed.reading(
                                  (hour + (name.equals(own) ? 400 : 0)) * Sensed.HOUR,
                                  "rig",
                                  name,
                                  "crack",
                                  crack))));
      PassageTimes fails =
          Sensed.twin(file, events)
              .snapshot()
              .forecast(new Request(400 * Sensed.HOUR, 1000, 1))
              .failures()
              .get("rig." + own);
      double left =
          (lives.get(own) - specimens.get(own).floorKey(lives.get(own) / 2)) * Sensed.HOUR;
      held.add(fails.quantile(0.05) <= left && left <= fails.quantile(0.95) ? 1 : 0);

      errors.add(Math.abs(fails.quantile(0.5) - left) / Sensed.HOUR);
      errorsOfMean.add(
          Math.abs(
              names.stream()
                      .filter(name -> !name.equals(own))
                      .mapToDouble(lives::get)
                      .average()
                      .orElseThrow()
                  - lives.get(own)));
    }
    System.out.printf(
        "cracks: off by %.2f thousand cycles; the fleet's mean by %.2f%n",
        errors.mean(), errorsOfMean.mean());
    Sensed.assertCovers("cracks", held);
    assertThat(errors.mean()).isLessThan(errorsOfMean.mean() / 2);
  }

  /**
   * When it reaches 30 mm, with the log of its length linear between two readings or after the
   * last.
   */
  private static double life(NavigableMap<Double, Double> path) {
    double after =
        path.keySet().stream()
            .filter(hour -> path.get(hour) >= 30)
            .findFirst()
            .orElse(path.lastKey());
    double before = path.lowerKey(after);
    return before
        + (after - before)
            * Math.log(30 / path.get(before))
            / Math.log(path.get(after) / path.get(before));
  }
}
