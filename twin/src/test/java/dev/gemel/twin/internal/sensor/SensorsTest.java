package dev.gemel.twin.internal.sensor;

import static dev.gemel.twin.Plants.CONSTANT_EXPONENTIAL;
import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.START;
import static dev.gemel.twin.Plants.changing;
import static dev.gemel.twin.Plants.constant;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.station;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Plants;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.mirror.Correction;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Twins that see readings and no entities. */
class SensorsTest {
  private static final int WORLDS = 2 * Integer.getInteger("gemel.effort", 1);

  private static final Model DESK_PLANT = desk(3, exponential(80), exponential(180));
  private static final Model DESK_TWIN = desk(3, withPrior(100, 60), withPrior(200, 120));

  private static final Model LINE_PLANT = line(Plants::exponential);
  private static final Model LINE_TWIN = line(mean -> CONSTANT_EXPONENTIAL);
  private static final Map<String, Double> LINE_TRUTH =
      Map.of(
          "parts.arrivals", 60.0, "cut.service", 42.0, "weld.service", 90.0, "pack.service", 36.0);
  private static final String[] COUNTERS = {
    "cut arrivals", "cut completed", "weld completed", "pack completed"
  };

  private static Model desk(int servers, Timing gaps, Timing service) {
    return model(gaps, station("desk", servers, service, Routing.EXIT));
  }

  private static Learned withPrior(double mean, double sd) {
    return new Learned(LearnedFamily.EXPONENTIAL, false, new MeanPrior(mean, sd), 1);
  }

  /** Three stations in a row. {@code timing} gives each input from its true mean. */
  private static Model line(DoubleFunction<Timing> timing) {
    return model(
        List.of(new SourceSpec("parts", timing.apply(60), 0, Routing.to(0))),
        station("cut", 1, timing.apply(42), Routing.to(1)),
        station("weld", 2, timing.apply(90), Routing.to(2)),
        station("pack", 1, timing.apply(36), Routing.EXIT));
  }

  private static Model withRunningCounters(Model model) {
    Feed running = new Feed(Feed.USUAL.lateness(), null, null, Feed.USUAL.transferWithin(), true);
    return new Model(model.name(), model.zone(), model.sources(), model.stations(), running);
  }

  private static Snapshot twin(Model model, List<Event> events) {
    Twin twin = Plants.twin(model, events);
    assertThat(twin.counts().reasons()).isEmpty();
    return twin.snapshot();
  }

  private static List<Event> readings(Model plant, double hours, long seed, String... sensors) {
    return SimulatedSensors.of(log(plant, hours * HOUR, seed), 120, hours, sensors);
  }

  private static Draws logs(Snapshot snapshot, String input) {
    return new Draws(
        Arrays.stream(snapshot.inputs().get(input).mean().values()).map(Math::log).toArray());
  }

  /** The truth lies within 3.5 standard deviations, of which one is at most this share. */
  private static void assertLearned(Snapshot snapshot, String input, double truth, double widest) {
    Draws logs = logs(snapshot, input);

    assertThat(logs.sd()).as(input).isLessThan(widest);
    assertThat(logs.mean()).as(input).isCloseTo(Math.log(truth), within(3.5 * logs.sd()));
  }

  @Test
  @Tag("long")
  void headCountsGiveTheExactPosteriorOfABirthAndDeathProcess() {
    // Widths scatter by 0.2, so their mean needs eight worlds.
    if (WORLDS < 8) {
      System.err.println(
          "Skipped the test against the exact posterior: it needs -Dgemel.effort=4.");
      abort();
    }
    Tally errors = new Tally();
    Tally widths = new Tally();
    for (int seed = 0; seed < WORLDS; seed++) {
      List<Event> readings = readings(DESK_PLANT, 8, seed, "desk present");
      BirthDeath exact =
          new BirthDeath(
              readings.stream().mapToInt(reading -> (int) reading.value()).toArray(),
              120,
              3,
              Lognormal.withMean(100, 60),
              Lognormal.withMean(200, 120),
              0.7);
      Snapshot twin = twin(DESK_TWIN, readings);
      for (int parameter = 0; parameter < 2; parameter++) {
        Draws logs = logs(twin, parameter == 0 ? "calls.arrivals" : "desk.service");
        errors.add((logs.mean() - exact.mean(parameter)) / exact.sd(parameter));
        widths.add(logs.sd() / exact.sd(parameter));
      }
      Snapshot.Occupancy held = twin.state().get("desk");
      assertThat(held.waiting() + held.inService())
          .isEqualTo((int) readings.get(readings.size() - 1).value());
    }
    System.out.printf(
        "head counts: mean off by %.2f sd, give or take %.2f; width %.2f of the exact, give or take"
            + " %.2f%n",
        errors.mean(), errors.sd(), widths.mean(), widths.sd());
    assertThat(Math.hypot(errors.mean(), errors.sd())).isLessThan(0.7);
    assertThat(widths.mean()).isBetween(0.8, 1.25);
  }

  @Test
  @Tag("long")
  void countersOnALineGiveIntervalsThatCover() {
    Tally inputs = new Tally();
    Tally outcomes = new Tally();
    for (int seed = 0; seed < WORLDS; seed++) {
      List<Event> readings = readings(LINE_PLANT, 5, seed, COUNTERS);
      int cut = readings.size() * 4 / 5;
      Snapshot twin = twin(LINE_TWIN, readings.subList(0, cut));
      LINE_TRUTH.forEach(
          (input, truth) -> {
            Draws logs = logs(twin, input);
            inputs.add(logs.covers(Math.log(truth), 0.9) ? 1 : 0);
            assertThat(logs.sd()).as(input).isLessThan(0.15);
          });
      Forecast forecast = twin.forecast(new Request(3600, 400, 1));
      for (String sensor : COUNTERS) {
        double actual =
            readings.stream()
                .skip(cut)
                .filter(reading -> sensor.equals(reading.station() + " " + reading.sensor()))
                .mapToDouble(Event::value)
                .sum();
        outcomes.add(forecast.metric(sensor.replace(' ', '.')).draws().covers(actual, 0.9) ? 1 : 0);
      }
    }
    System.out.printf(
        "counters: 90%% intervals held %.3f of %d inputs and %.3f of the next hour's counts%n",
        inputs.mean(), inputs.count(), outcomes.mean());
    assertThat(inputs.mean())
        .isCloseTo(0.9, within(3.5 * Math.sqrt(0.09 / (double) inputs.count())));
    assertThat(outcomes.mean()).isCloseTo(0.9, within(3.5 * Math.sqrt(0.09 / WORLDS)));
  }

  @Test
  void noiseGapsAndAWildValueDoNotMislead() {
    RandomStream random = RandomStream.of(1);
    List<Event> readings =
        new ArrayList<>(readings(DESK_PLANT, 16, 1, "desk present", "desk arrivals"));
    readings.replaceAll(
        reading ->
            reading.sensor().equals("present")
                ? SimulatedSensors.showing(
                    reading, Math.max(0, Math.rint(reading.value() + random.normal())))
                : reading);
    readings.set(500, SimulatedSensors.showing(readings.get(500), 65_535));
    readings.subList(200, 320).clear();
    readings.removeIf(reading -> random.uniform() < 0.1);
    Snapshot twin = twin(DESK_TWIN, readings);
    assertLearned(twin, "calls.arrivals", 80, 0.06);
    assertLearned(twin, "desk.service", 180, 0.08);

    assertThat(twin.mends())
        .containsEntry(Correction.ABSURD_READING, 1L)
        .containsKey(Correction.READING_GAP);
  }

  @Test
  void runningTotalsSurviveAReset() {
    Map<String, Double> totals = new HashMap<>();
    List<Event> readings = new ArrayList<>();
    for (Event reading : readings(LINE_PLANT, 4, 1, COUNTERS)) {
      if (readings.size() == 240) {
        totals.clear();
      }
      readings.add(
          SimulatedSensors.showing(
              reading,
              totals.merge(reading.station() + reading.sensor(), reading.value(), Double::sum)));
    }
    Snapshot twin = twin(withRunningCounters(LINE_TWIN), readings);
    LINE_TRUTH.forEach((input, truth) -> assertLearned(twin, input, truth, 0.15));
    assertThat(twin.mends()).containsEntry(Correction.COUNTER_RESET, 4L);
  }

  @Test
  void aStationBetweenSeenOnesIsLearnedFromItsLevel() {
    List<Event> events = log(LINE_PLANT, 6 * HOUR, 2);
    List<Event> readings = SimulatedSensors.of(events, 120, 6, "weld present");
    events.removeIf(event -> event.station().equals("weld"));
    events.addAll(readings);
    events.sort(Comparator.comparingLong(Event::time));
    Snapshot twin = twin(LINE_TWIN, events);
    LINE_TRUTH.forEach((input, truth) -> assertLearned(twin, input, truth, 0.1));

    assertThat(twin.forecast(new Request(3600, 400, 1)).metric("pack.completed").draws().mean())
        .isCloseTo(60, within(10.0));
  }

  @Test
  void readingsTooFarApartCannotTellTheRateFromTheService() {
    List<Event> events = log(desk(20, exponential(80), exponential(180)), 100 * HOUR, 1);
    Snapshot twin =
        twin(
            desk(20, CONSTANT_EXPONENTIAL, CONSTANT_EXPONENTIAL),
            SimulatedSensors.of(events, 1800, 100, "desk present"));

    assertThat(logs(twin, "desk.service").sd()).isGreaterThan(0.25);
    assertThat(twin.warnings())
        .anyMatch(
            warning -> warning.contains("cannot tell calls.arrivals apart from desk.service"));
    assertThat(twin.forecast(new Request(3600, 400, 1)).metric("desk.utilization").draws().mean())
        .isCloseTo(180.0 / 80 / 20, within(0.04));
  }

  @Test
  void bareLearnFollowsAChangeOfPace() {
    Model faster = desk(3, exponential(80), exponential(100));
    List<Event> events = log(changing(DESK_PLANT, faster, 8 * HOUR, 14 * HOUR), 14 * HOUR, 1);
    Snapshot twin =
        twin(
            desk(3, Learned.FREELY, Learned.FREELY),
            SimulatedSensors.of(events, 120, 14, "desk present", "desk arrivals"));
    assertLearned(twin, "desk.service", 100, 0.3);
    assertThat(logs(twin, "desk.service").quantile(0.9)).isLessThan(Math.log(180));
  }

  private static Event deskReading(
      double time, String sensor, String source, String server, double value) {
    return new Event(
        Event.micros(START + time),
        false,
        EventType.READING,
        "",
        "desk",
        source,
        server,
        sensor,
        value,
        "",
        Event.Origin.UNKNOWN);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void countersOfSingleServersAddUpThoughTheyReportApart(boolean running) {
    List<Event> readings = new ArrayList<>();
    for (int round = 0; round <= 40; round++) {
      for (int server = 0; server < 2; server++) {
        if (!running || round != 20 || server == 0) {
          readings.add(
              deskReading(
                  300.0 * round + server,
                  "arrivals",
                  "",
                  "s" + server,
                  1.2 * (running ? round + 500 * server : 1)));
        }
      }
    }
    Model model = desk(3, CONSTANT_EXPONENTIAL, constant(1));
    Snapshot twin = twin(running ? withRunningCounters(model) : model, readings);
    assertThat(twin.inputs().get("calls.arrivals").observations()).isEqualTo(96);
    assertThat(twin.warnings()).isEmpty();
    assertLearned(twin, "calls.arrivals", 125, 0.12);
  }

  @Test
  void equalCountsOfTwoClassesAreNoDuplicates() {
    Model model =
        model(
            List.of(
                new SourceSpec("x", Learned.FREELY, 0, Routing.to(0)),
                new SourceSpec("y", Learned.FREELY, 0, Routing.to(0))),
            station("desk", 3, constant(1), Routing.EXIT));
    Snapshot twin =
        twin(
            model,
            IntStream.range(0, 22)
                .mapToObj(
                    i ->
                        deskReading(
                            300.0 * Math.floorDiv(i, 2), "arrivals", i % 2 == 0 ? "x" : "y", "", 2))
                .toList());
    assertThat(twin.inputs().get("y.arrivals").observations()).isEqualTo(20);
  }

  @Test
  void readingsThatContradictTheModelAreWarnedOf() {
    List<Event> readings =
        readings(desk(3, exponential(80), exponential(400)), 2, 1, "desk waiting");
    assertThat(twin(desk(3, exponential(80), exponential(30)), readings).warnings())
        .anyMatch(warning -> warning.contains("the model does not fit"));
  }
}
