package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.mirror.Correction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Twins that see readings and no entities. */
class SensorsTest {
  private static final int WORLDS = 2 * Integer.getInteger("gemel.effort", 1);

  private static final String DESK =
      "{version: 1, name: desk, forecasts: none, sources: {calls: {arrivals: GAP}}, stations:"
          + " {desk: {servers: 3, service: SERVICE}}}";
  private static final String DESK_PLANT =
      DESK.replace("GAP", "{exponential: {mean: 80s}}")
          .replace("SERVICE", "{exponential: {mean: 180s}}");
  private static final String DESK_TWIN =
      DESK.replace("GAP", "{learn: exponential, drift: none, prior: {mean: 100s, sd: 60s}}")
          .replace("SERVICE", "{learn: exponential, drift: none, prior: {mean: 200s, sd: 120s}}");

  private static final String LINE =
      "{version: 1, name: line, forecasts: none, sources: {parts: {arrivals: <60>, to: cut}},"
          + " stations: {cut: {servers: 1, service: <42>, to: weld}, weld: {servers: 2, service:"
          + " <90>, to: pack}, pack: {servers: 1, service: <36>}}}";
  private static final String LINE_PLANT =
      LINE.replaceAll("<(\\d+)>", "{exponential: {mean: $1s}}");
  private static final String LINE_TWIN =
      LINE.replaceAll("<\\d+>", "{learn: exponential, drift: none}");
  private static final Map<String, Double> LINE_TRUTH =
      Map.of(
          "parts.arrivals", 60.0, "cut.service", 42.0, "weld.service", 90.0, "pack.service", 36.0);
  private static final String[] COUNTERS = {
    "cut arrivals", "cut completed", "weld completed", "pack completed"
  };

  private static Snapshot twin(String model, List<Event> events) {
    Twin twin = new Twin(ModelFile.parse(model, "model").model());
    events.forEach(twin::offer);
    assertThat(twin.counts().reasons()).isEmpty();
    return twin.snapshot();
  }

  private static List<Event> readings(String plant, double hours, long seed, String... sensors) {
    return Readings.of(Plant.events(plant, hours, seed), 120, hours, sensors);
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
                ? Readings.showing(
                    reading, Math.max(0, Math.rint(reading.value() + random.normal())))
                : reading);
    readings.set(500, Readings.showing(readings.get(500), 65_535));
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
          Readings.showing(
              reading,
              totals.merge(reading.station() + reading.sensor(), reading.value(), Double::sum)));
    }
    Snapshot twin =
        twin(LINE_TWIN.replace("forecasts: none", "events: {counters: running}"), readings);
    LINE_TRUTH.forEach((input, truth) -> assertLearned(twin, input, truth, 0.15));
    assertThat(twin.mends()).containsEntry(Correction.COUNTER_RESET, 4L);
  }

  @Test
  void aStationBetweenSeenOnesIsLearnedFromItsLevel() {
    List<Event> events = new ArrayList<>(Plant.events(LINE_PLANT, 6, 2));
    List<Event> readings = Readings.of(events, 120, 6, "weld present");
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
    String plant = DESK_PLANT.replace("servers: 3", "servers: 20");
    String model =
        DESK.replace("servers: 3", "servers: 20")
            .replaceAll("GAP|SERVICE", "{learn: exponential, drift: none}");
    Snapshot twin =
        twin(model, Readings.of(Plant.events(plant, 100, 1), 1800, 100, "desk present"));

    assertThat(logs(twin, "desk.service").sd()).isGreaterThan(0.25);
    assertThat(twin.warnings())
        .anyMatch(
            warning -> warning.contains("cannot tell calls.arrivals apart from desk.service"));
    assertThat(twin.forecast(new Request(3600, 400, 1)).metric("desk.utilization").draws().mean())
        .isCloseTo(180.0 / 80 / 20, within(0.04));
  }

  @Test
  void bareLearnFollowsAChangeOfPace() {
    List<Event> events =
        Plant.events(DESK_PLANT, 14, 1, "stations.desk.service={exponential: {mean: 100s}}@8h..6h");
    Snapshot twin =
        twin(
            DESK.replaceAll("GAP|SERVICE", "learn"),
            Readings.of(events, 120, 14, "desk present", "desk arrivals"));
    assertLearned(twin, "desk.service", 100, 0.3);
    assertThat(logs(twin, "desk.service").quantile(0.9)).isLessThan(Math.log(180));
  }

  @Test
  void aTwinOfSensorsThatIsTakenUpAgainEqualsAnUnbrokenOne() {
    List<Event> readings =
        readings(
            LINE_PLANT, 2, 3, "cut arrivals", "cut completed", "weld waiting", "pack completed");
    Bench unbroken = new Bench(LINE_TWIN).offer(readings);
    TwinState state = new Bench(LINE_TWIN).state();
    for (int i = 0; i < readings.size(); i++) {
      state.apply(
          new Entry("", Bench.READ, 0, 0, new Entry.Received(readings.get(i))), published -> {});
      if (i % 37 == 0) {
        Saved saved = Cbor.read(Cbor.write(state.save()));
        state = new TwinState(state.plan(), "");
        state.restore(saved);
      }
    }
    assertThat(
            ResultJson.addCounts(
                ResultJson.forecast(
                    state
                        .twin()
                        .freeze(state.twin().intake().present())
                        .get()
                        .forecast(new Request(3600, 20, 3)),
                    true),
                state.twin().intake().counts()))
        .isEqualTo(unbroken.forecast());
  }

  private static Event ofPart(
      double time, String sensor, String source, String server, double value) {
    return new Event(
        Event.micros(Plant.OPENING + time),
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
              ofPart(
                  300.0 * round + server,
                  "arrivals",
                  "",
                  "s" + server,
                  1.2 * (running ? round + 500 * server : 1)));
        }
      }
    }
    String model =
        DESK.replace("GAP", "{learn: exponential, drift: none}")
            .replace("SERVICE", "{constant: 1s}");
    Snapshot twin =
        twin(
            running ? model.replace("forecasts: none", "events: {counters: running}") : model,
            readings);
    assertThat(twin.inputs().get("calls.arrivals").observations()).isEqualTo(96);
    assertThat(twin.warnings()).isEmpty();
    assertLearned(twin, "calls.arrivals", 125, 0.12);
  }

  @Test
  void equalCountsOfTwoClassesAreNoDuplicates() {
    String model =
        "{version: 1, name: desk, sources: {x: {arrivals: learn}, y: {arrivals: learn}}, stations:"
            + " {desk: {servers: 3, service: {constant: 1s}}}}";
    Snapshot twin =
        twin(
            model,
            IntStream.range(0, 22)
                .mapToObj(
                    i ->
                        ofPart(
                            300.0 * Math.floorDiv(i, 2), "arrivals", i % 2 == 0 ? "x" : "y", "", 2))
                .toList());
    assertThat(twin.inputs().get("y.arrivals").observations()).isEqualTo(20);
  }

  @Test
  void readingsThatContradictTheModelAreWarnedOf() {
    List<Event> readings = readings(DESK_PLANT.replace("180s", "400s"), 2, 1, "desk waiting");
    assertThat(twin(DESK_PLANT.replace("180s", "30s"), readings).warnings())
        .anyMatch(warning -> warning.contains("the model does not fit"));
  }
}
