package dev.gemel.app;

import static dev.gemel.app.Sensed.HOUR;
import static dev.gemel.app.Sensed.assertLearned;
import static dev.gemel.app.Sensed.mean;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Stations that are learned from counts, levels and means with no simulation in a filter. */
class DirectReadingsTest {
  private static final double EVERY = 120;

  /** Readings of a first-come queue, by a plain loop over its customers. */
  private static List<Event> readings(
      int servers,
      DoubleUnaryOperator rate,
      DoubleFunction<Distribution> service,
      double hours,
      long seed,
      String... sensors) {
    RandomStream random = RandomStream.of(seed);
    int size = (int) (hours * HOUR / EVERY) + 1;
    Map<String, double[]> series = new HashMap<>();
    Stream.of("arrivals", "completed", "present", "waiting", "busy", "duration")
        .forEach(name -> series.put(name, new double[size]));
    PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(servers, -2 * HOUR));
    for (double time = -2 * HOUR;
        time < hours * HOUR;
        time += random.exponential() / rate.applyAsDouble(Math.max(0, time))) {
      double start = Math.max(time, free.remove());
      double end = start + service.apply(time).sample(random);
      free.add(end);
      for (int i = (int) Math.max(0, Math.ceil(time / EVERY));
          i < size && (i - 1) * EVERY < end;
          i++) {
        double from = (i - 1) * EVERY;
        double until = i * EVERY;
        series.get("arrivals")[i] += time > from ? 1 : 0;
        series.get("completed")[i] += end <= until ? 1 : 0;
        series.get("duration")[i] += end <= until ? end - start : 0;
        series.get("present")[i] += end > until ? 1 : 0;
        series.get("waiting")[i] += start > until ? 1 : 0;
        series.get("busy")[i] +=
            Math.max(0, Math.min(end, until) - Math.max(start, from)) / EVERY / servers;
      }
    }
    Arrays.setAll(
        series.get("duration"),
        i -> series.get("duration")[i] / Math.max(1, series.get("completed")[i]));
    Arrays.setAll(series.get("busy"), i -> Math.min(1, series.get("busy")[i]));
    return IntStream.range(0, size)
        .boxed()
        .flatMap(
            i ->
                Stream.of(sensors)
                    .map(
                        sensor ->
                            Sensed.reading(i * EVERY, "desk", "", sensor, series.get(sensor)[i])))
        .toList();
  }

  private static ModelFile desk(int servers, String input) {
    return Sensed.model(
        "sources: {calls: {arrivals: "
            + input
            + "}}\nstations: {desk: {servers: "
            + servers
            + ", service: "
            + input
            + "}}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "arrivals completed present",
        "completed present",
        "arrivals present",
        "arrivals completed",
        "arrivals completed waiting",
        "completed busy",
        "arrivals duration",
        "busy duration"
      })
  void aBusyStationIsLearnedFromAnyTwoKindsOfReading(String sensors) {
    Tally held = new Tally();
    for (int seed = 0; seed < 2 * Sensed.EFFORT; seed++) {
      Distribution service = Lognormal.withMean(160, 80 + 40 * (seed % 3));
      List<Event> events =
          readings(50, time -> 1 / 3.6, time -> service, 48, seed, sensors.split(" ", -1));
      Snapshot twin = Sensed.twin(desk(50, "{learn: auto, drift: none}"), events).snapshot();
      assertThat(twin.warnings()).isEmpty();
      assertLearned(
          mean(twin, "desk.service"), 160, sensors.equals("arrivals completed") ? 0.15 : 0.02);
      assertThat(mean(twin, "calls.arrivals").quantile(0.5)).isCloseTo(3.6, withinPercentage(2));
      held.add(mean(twin, "desk.service").covers(160, 0.9) ? 1 : 0);
    }
    Sensed.assertCovers(sensors, held);
  }

  @ParameterizedTest
  @CsvSource({"3, 80", "50, 4.5"})
  @Tag("long")
  void levelsAloneHoldTheTruthAfterTenDaysWhateverTheShape(int servers, double gap) {
    Tally held = new Tally();
    Tally errors = new Tally();
    Tally serviceSds = new Tally();
    Tally gapSds = new Tally();
    List<Distribution> shapes =
        List.of(
            new Exponential(180),
            Lognormal.withMean(180, 110),
            new Gamma(9, 180),
            Lognormal.withMean(180, 230));
    for (int seed = 0; seed < 2 * Sensed.EFFORT; seed++) {
      Distribution service = shapes.get(seed % shapes.size());
      Snapshot twin =
          Sensed.twin(
                  desk(servers, "learn"),
                  readings(servers, time -> 1 / gap, time -> service, 240, seed, "present"))
              .snapshot();
      held.add(mean(twin, "desk.service").covers(180, 0.9) ? 1 : 0);
      errors.add(Math.log(mean(twin, "desk.service").quantile(0.5) / 180));
      serviceSds.add(Sensed.assertHolds(mean(twin, "desk.service"), 180));
      gapSds.add(Sensed.assertHolds(mean(twin, "calls.arrivals"), gap));
    }
    // Some worlds leave the shape open, and are rightly wider.
    assertThat(serviceSds.mean()).isLessThan(0.15);
    assertThat(gapSds.mean()).isLessThan(0.15);
    System.out.printf(
        "levels of %d servers: the log of the service is off by %.3f, give or take %.3f%n",
        servers, errors.mean(), errors.sd());
    Sensed.assertCovers("levels alone", held);
  }

  @ParameterizedTest
  @ValueSource(strings = {"present", "completed present"})
  void aDailyPatternIsForecast(String sensors) {
    DoubleUnaryOperator rate = time -> 0.13 - 0.1 * Math.cos(2 * Math.PI * time / (24 * HOUR));
    List<Event> events =
        readings(60, rate, time -> new Gamma(2, 180), 24 * 8 + 6, 1, sensors.split(" ", -1));
    Draws arrivals =
        Sensed.twin(desk(60, "learn"), events)
            .snapshot()
            .forecast(new Request(12 * HOUR, 100, 1))
            .metric("desk.utilization")
            .draws();
    assertThat(arrivals.mean()).isCloseTo((0.13 + 0.2 / Math.PI) * 180 / 60, withinPercentage(8));
  }

  @Test
  void aChangeOfServiceIsReported() {
    List<Event> events =
        readings(
            50,
            time -> 0.15,
            time -> new Gamma(2, time < 60 * HOUR ? 180 : 240),
            66,
            1,
            "completed",
            "present");
    List<Change> changes =
        Sensed.twin(desk(50, "learn"), events).snapshot().changes().get("desk.service");
    assertThat(changes).hasSize(1);
    assertThat(changes.get(0).time() - Sensed.START).isCloseTo(60 * HOUR, within(HOUR));
    assertThat(changes.get(0).factor()).isCloseTo(240.0 / 180, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"arrivals", "completed", "present"})
  void aStuckSensorIsReportedAndLeftOut(String sensor) {
    List<Event> events =
        readings(
                50,
                time -> 0.2,
                time -> new Gamma(2, 180),
                24,
                1,
                "arrivals",
                "completed",
                "present")
            .stream()
            .map(
                it ->
                    it.sensor().equals(sensor)
                            && Sensed.seconds(it) > 10 * HOUR
                            && Sensed.seconds(it) < 16 * HOUR
                        ? Sensed.reading(
                            Sensed.seconds(it),
                            "desk",
                            "",
                            sensor,
                            sensor.equals("present") ? 20 : 0)
                        : it)
            .toList();
    Snapshot twin = Sensed.twin(desk(50, "{learn: auto, drift: none}"), events).snapshot();
    assertThat(twin.warnings()).anyMatch(warning -> warning.contains("'" + sensor + "' was stuck"));
    assertLearned(mean(twin, "desk.service"), 180, 0.02);
    assertLearned(mean(twin, "calls.arrivals"), 5, 0.02);
  }

  @Test
  @Tag("long")
  void failuresBesideCountersAreLearnedFromTheirEvents() {
    SimulatedLine.Stage first = new SimulatedLine.Stage("fill", "M1", 0, 38);
    SimulatedLine.Stage second = new SimulatedLine.Stage("pack", "M2", 5, 45);
    second.up = HOUR;
    List<Event> events = new ArrayList<>();
    boolean down = false;
    for (Event it :
        new SimulatedLine(List.of(first, second), DemoStory.OPENING, 1).runUntil(8 * HOUR)) {
      if (it.type() == EventType.READING && Sensed.seconds(it) % 240 == 0) {
        events.add(it);
      } else if (it.type() == EventType.STATE
          && it.station().equals("pack")
          && it.sensor().equals("down") != down) {
        down = !down;
        events.add(
            Sensed.event(
                Sensed.seconds(it),
                down ? EventType.FAIL : EventType.REPAIR,
                "pack",
                "",
                "",
                Double.NaN));
      }
    }
    Snapshot twin =
        Sensed.twin(
                Sensed.model(
                    """
                    events: {counters: running}
                    sources: {parts: {arrivals: unlimited, to: fill}}
                    stations:
                      fill: {servers: 1, service: {gamma: {shape: 11, mean: 38s}}, to: pack}
                      pack: {servers: 1, queue_limit: 5, service: {learn: gamma, drift: none}, breakdowns: {up: learn, repair: learn}}
                    """),
                events)
            .snapshot();
    assertLearned(mean(twin, "pack.service"), 45, 0.03);
    assertLearned(mean(twin, "pack.breakdowns.up"), HOUR, 0.7);
    assertThat(twin.inputs().get("pack.breakdowns.up").observations())
        .isEqualTo(events.stream().filter(it -> it.type() == EventType.FAIL).count());
  }
}
