package dev.gemel.twin.internal.sensor;

import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.constant;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.station;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gemel.des.flow.Station;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * A large call centre's calls in each five minutes (Weinberg, Brown and Stroud, 2007), if
 * -Dgemel.data names their folder.
 */
class CallCountsTest {
  private static final Model MODEL =
      model(Learned.FREELY, station("agents", Station.UNLIMITED, constant(1), Routing.EXIT));
  private static final int RUNS = 200;

  @Test
  void theMorningsCountsSharpenTheAfternoon() throws IOException {
    String data = System.getProperty("gemel.data", "");
    if (data.isEmpty()) {
      System.err.println(
          "Skipped the test on calls-per-5min.csv: the property gemel.data names no folder.");
    }
    assumeTrue(!data.isEmpty());
    NavigableMap<Long, List<Event>> days = new TreeMap<>();
    Files.readAllLines(Path.of(data, "samples", "calls-per-5min.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .forEach(
            cells -> {
              long end = Instant.parse(cells[1]).getEpochSecond() + 300;
              days.computeIfAbsent(end / 86_400, day -> new ArrayList<>())
                  .add(
                      SimulatedSensors.reading(
                          (double) end, "agents arrivals", Double.parseDouble(cells[2])));
            });
    Twin twin = new Twin(MODEL);
    Tally covered = new Tally();
    Tally atNoon = new Tally();
    Tally inTheMorning = new Tally();
    days.forEach(
        (day, readings) -> {
          if (days.tailMap(day).size() > 64) {
            readings.forEach(twin::offer);
            return;
          }
          long noon = day * 86_400 + 12 * 3600;
          Map<Boolean, List<Event>> byNoon =
              readings.stream()
                  .collect(
                      Collectors.partitioningBy(reading -> reading.time() <= noon * 1_000_000));
          double actual = byNoon.get(false).stream().mapToDouble(Event::value).sum();
          double afternoon =
              Event.seconds(readings.get(readings.size() - 1).time()) - (double) noon;
          inTheMorning.add(
              total(twin, noon - 5 * 3600, new Request(afternoon, 5 * HOUR, RUNS, day, 2))
                  .crps(actual));
          byNoon.get(true).forEach(twin::offer);
          Draws draws = total(twin, noon, new Request(afternoon, 0, RUNS, day, 2));
          atNoon.add(draws.crps(actual));
          covered.add(draws.covers(actual, 0.9) ? 1 : 0);
          byNoon.get(false).forEach(twin::offer);
        });
    System.out.printf(
        "covered %.3f; CRPS %.0f at noon, %.0f in the morning%n",
        covered.mean(), atNoon.mean(), inTheMorning.mean());
    assertThat(twin.counts().rejected()).isZero();
    assertThat(covered.mean()).isGreaterThanOrEqualTo(0.8);
    assertThat(atNoon.mean()).isLessThan(inTheMorning.mean());
  }

  private static Draws total(Twin twin, long at, Request request) {
    return twin.snapshot(Instant.ofEpochSecond(at))
        .forecast(request)
        .metric("agents.arrivals")
        .draws();
  }
}
