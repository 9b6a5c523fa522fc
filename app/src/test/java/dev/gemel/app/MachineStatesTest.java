package dev.gemel.app;

import static dev.gemel.app.Sensed.HOUR;
import static dev.gemel.app.Sensed.assertLearned;
import static dev.gemel.app.Sensed.mean;
import static dev.gemel.app.Sensed.reading;
import static dev.gemel.app.Sensed.state;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Twins of lines that report states and counters, against a simulation that shares no code with
 * them.
 */
class MachineStatesTest {
  private static final List<String> STATIONS = List.of("fill", "cap", "pack");
  private static final String LINE =
      """
      events: {counters: running}
      sources: {bottles: {arrivals: unlimited, to: fill}}
      stations:
        fill: {servers: 1, service: learn, breakdowns: {up: learn, repair: learn, clock: CLOCK}, to: cap}
        cap: {servers: 1, queue_limit: 5, service: learn, breakdowns: {up: learn, repair: learn, clock: CLOCK}, scrap: learn, to: pack}
        pack: {servers: 1, queue_limit: 10, service: learn, breakdowns: {up: learn, repair: learn, clock: CLOCK}}
      """;
  private static final String PRESS =
      """
      sources: {parts: {arrivals: unlimited}}
      stations:
        press: {servers: 1, service: {learn: auto, drift: none}, breakdowns: {up: learn, repair: learn}, KEYS}
      """;

  @TempDir Path folder;

  private static List<SimulatedLine.Stage> stages(long seed) {
    RandomStream random = RandomStream.of(seed, 1);
    List<SimulatedLine.Stage> stages = new ArrayList<>();
    for (String station : STATIONS) {
      SimulatedLine.Stage stage =
          new SimulatedLine.Stage(
              station, "M" + (stages.size() + 1), 5 * stages.size(), random.uniform(35, 50));
      stage.variation = random.uniform(0.1, 0.7);
      stage.up = random.uniform(1, 3) * HOUR;
      stage.repair = random.uniform(200, 600);
      stage.runningClock = seed % 2 == 0;
      stages.add(stage);
    }
    stages.get(1).scrap = 0.04;
    return stages;
  }

  private static ModelFile line(long seed) {
    return Sensed.model(LINE.replace("CLOCK", seed % 2 == 0 ? "running" : "calendar"));
  }

  private static List<Event> events(long seed, double hours) {
    return new ArrayList<>(
        new SimulatedLine(stages(seed), DemoStory.OPENING, seed).runUntil(hours * HOUR));
  }

  @Test
  @Tag("long")
  void cycleTimesAndADaysOutputAreRightAndTheirIntervalsCover() {
    Tally cycles = new Tally();
    Tally failures = new Tally();
    Tally outputs = new Tally();
    Tally errors = new Tally();
    Tally within = new Tally();
    double worst = 0;
    for (int seed = 0; seed < 3 * Sensed.EFFORT; seed++) {
      List<SimulatedLine.Stage> stages = stages(seed);
      SimulatedLine plant = new SimulatedLine(stages, DemoStory.OPENING, seed);
      Snapshot twin = Sensed.twin(line(seed), plant.runUntil(7 * 24 * HOUR)).snapshot();
      assertThat(twin.warnings()).isEmpty();
      Map<String, InputSummary> inputs = twin.inputs();
      for (SimulatedLine.Stage stage : stages) {
        Draws cycle = inputs.get(stage.station + ".service").mean();
        worst = Math.max(worst, Math.abs(cycle.quantile(0.5) / stage.cycle.applyAsDouble(0) - 1));
        cycles.add(cycle.covers(stage.cycle.applyAsDouble(0), 0.9) ? 1 : 0);
        failures.add(
            inputs.get(stage.station + ".breakdowns.up").mean().covers(stage.up, 0.9) ? 1 : 0);
        failures.add(
            inputs.get(stage.station + ".breakdowns.repair").mean().covers(stage.repair, 0.9)
                ? 1
                : 0);
      }
      Draws forecast =
          twin.forecast(new Request(24 * HOUR, 200, 1)).metric("system.throughput").draws();
      long before = plant.output();
      plant.runUntil(8 * 24 * HOUR);
      outputs.add(forecast.covers((double) (plant.output() - before), 0.9) ? 1 : 0);
      plant.runUntil(48 * 24 * HOUR);
      errors.add(forecast.mean() / ((double) (plant.output() - before) / 41) - 1);
      within.add(
          Math.abs(forecast.mean() * 41 / (double) (plant.output() - before) - 1) < 0.05 ? 1 : 0);
    }
    System.out.printf(
        "lines: cycles off by at most %.4f; a day's mean output off by %.4f, give or take %.4f%n",
        worst, errors.mean(), errors.sd());
    assertThat(worst).isLessThan(0.03);
    System.out.printf("a day's mean output was within 5%% in %.3f of the worlds%n", within.mean());
    // A week shows only so many failures, so the bound is on the root mean square over the worlds.
    assertThat(Math.hypot(errors.mean(), errors.sd())).isLessThan(0.05);
    Sensed.assertCovers("cycle times", cycles);
    // Their learners allow for a drift that these lines do not have, so they may cover more.
    System.out.printf(
        "times between failures and repairs: 90%% intervals held %.3f%n", failures.mean());
    assertThat(failures.mean())
        .isGreaterThan(0.9 - 3.5 * Math.sqrt(0.09 / (double) failures.count()));
    Sensed.assertCovers("a day's output", outputs);
  }

  @Test
  void periodicSamplesInPackMlTeachWhatChangesDo() {
    Map<String, String> numbers =
        Map.of("running", "6", "starved", "5", "blocked", "5", "down", "9");
    Map<String, Event> latest = new TreeMap<>();
    List<Event> sampled = new ArrayList<>();
    double next = 10;
    for (Event event : events(1, 48)) {
      for (; next < Sensed.seconds(event); next += 10) {
        for (Event held : latest.values()) {
          sampled.add(state(next, held.station(), held.server(), numbers.get(held.sensor())));
        }
      }
      if (event.type() == EventType.STATE) {
        latest.put(event.station(), event);
      } else {
        sampled.add(event);
      }
    }
    Snapshot twin =
        Sensed.twin(
                Sensed.model(
                    LINE.replace("CLOCK", "calendar")
                        .replace("counters:", "states: packml, counters:")),
                sampled)
            .snapshot();
    Map<String, Double> exact =
        Sensed.twin(line(1), events(1, 48))
            .snapshot()
            .plant()
            .past(48 * HOUR)
            .orElseThrow()
            .metrics();
    Map<String, Double> past = twin.plant().past(48 * HOUR).orElseThrow().metrics();
    for (SimulatedLine.Stage stage : stages(1)) {
      assertLearned(mean(twin, stage.station + ".service"), stage.cycle.applyAsDouble(0), 0.03);
      for (String share : List.of(".running", ".down", ".blocked")) {
        assertThat(past.get(stage.station + share))
            .as(stage.station + share)
            .isCloseTo(exact.get(stage.station + share), within(0.02));
      }
    }
  }

  /**
   * A machine that makes a part a minute while it runs, with these states from these minutes on.
   */
  private static List<Event> shift(int minutes, Map<Integer, String> changes) {
    List<Event> events = new ArrayList<>();
    String state = "";
    for (int minute = 0; minute <= minutes; minute++) {
      events.add(reading(60.0 * minute, "press", "", "completed", state.equals("running") ? 1 : 0));
      state = changes.getOrDefault(minute, state);
      if (changes.containsKey(minute)) {
        events.add(state(60.0 * minute, "press", "", state));
      }
    }
    return events;
  }

  @Test
  void oeeIsThatOfTheTextbook() {
    List<Event> events =
        shift(
            540, Map.of(0, "running", 100, "down", 160, "running", 300, "planned", 360, "running"));
    events.stream()
        .filter(event -> event.value() == 1 && Sensed.seconds(event) % 1200 == 0)
        .limit(20)
        .toList()
        .forEach(events::remove);
    long made = events.stream().filter(event -> event.value() == 1).count();
    events.addAll(
        List.of(
            reading(0, "press", "", "scrapped", 0),
            reading(540 * 60, "press", "", "scrapped", 20)));
    Map<String, Double> past =
        Sensed.twin(Sensed.model(PRESS.replace("KEYS", "ideal_cycle: 1m, scrap: learn")), events)
            .snapshot()
            .plant()
            .past(9 * HOUR)
            .orElseThrow()
            .metrics();
    assertThat(made).isEqualTo(400);
    assertThat(past.get("press.availability")).isCloseTo(420.0 / 480, within(1e-9));
    assertThat(past.get("press.performance")).isCloseTo(400.0 / 420, within(1e-9));
    assertThat(past.get("press.quality")).isCloseTo(0.95, within(1e-9));
    assertThat(past.get("press.oee")).isCloseTo(0.7917, within(1e-4));
    assertThat(past.get("press.planned")).isCloseTo(60.0 / 540, within(1e-9));
  }

  @Test
  void plannedStopsShortStopsAndChangeoversAreKeptApartFromFailures() {
    Map<Integer, String> changes = new TreeMap<>();
    for (int day = 0; day < 10 * 1440; day += 1440) {
      int from = day;
      Map.of(
              0,
              "planned",
              360,
              "running",
              500,
              "down",
              520,
              "running",
              700,
              "changeover",
              730,
              "running",
              1320,
              "planned")
          .forEach((minute, state) -> changes.put(from + minute, state));
      for (int minute = 800; minute < 1300; minute += 50) {
        changes.put(from + minute, "down");
        changes.put(from + minute + 1, "running");
      }
    }
    ModelFile file =
        Sensed.model(
            PRESS.replace("KEYS", "setup: learn, short_stops: learn, planned_stops: learn"));
    Snapshot twin = Sensed.twin(file, shift(10 * 1440, changes)).snapshot();
    assertThat(mean(twin, "press.service").quantile(0.5)).isCloseTo(60, withinPercentage(1));
    assertThat(mean(twin, "press.setup").quantile(0.5)).isCloseTo(1800, withinPercentage(10));
    assertThat(mean(twin, "press.breakdowns.repair").quantile(0.5))
        .isCloseTo(1200, withinPercentage(10));
    assertThat(mean(twin, "press.breakdowns.up").quantile(0.5))
        .isCloseTo(940 * 60, withinPercentage(15));
    assertThat(twin.inputs().get("press.short_stops").observations()).isEqualTo(100);
    Forecast day = twin.forecast(new Request(24 * HOUR, 400, 1));
    assertThat(day.metric("press.completed").draws().quantile(0.5))
        .isCloseTo(900, withinPercentage(3));
    assertThat(day.metric("press.planned").draws().quantile(0.5)).isCloseTo(1 / 3.0, within(0.01));
    assertThat(
            Sensed.twin(Sensed.model(PRESS.replace(", KEYS", "")), shift(2 * 1440, changes))
                .snapshot()
                .warnings())
        .anyMatch(warning -> warning.contains("in planned stops"))
        .anyMatch(warning -> warning.contains("add setup: learn"));
  }

  @Test
  void eachProductHasItsOwnCycle() {
    List<Event> events = new ArrayList<>(List.of(state(0, "press", "", "running")));
    for (int minute = 0; minute <= 1200; minute++) {
      boolean bolts = (minute - 1) / 200 % 2 == 0;
      events.add(
          reading(60.0 * minute, "press", "", "completed", bolts ? 3 : 2)
              .with("press", bolts ? "bolts" : "nuts"));
    }
    InputSummary service =
        Sensed.twin(Sensed.model(PRESS.replace(", KEYS", "")), events)
            .snapshot()
            .inputs()
            .get("press.service");
    assertThat(service.values().get("seconds for product bolts").mean())
        .isCloseTo(20, withinPercentage(1));
    assertThat(service.mean().mean()).isCloseTo(30, withinPercentage(1));
    Snapshot classes =
        Sensed.twin(
                Sensed.model(
                    PRESS
                        .replace(", KEYS", "")
                        .replace(
                            "parts: {arrivals: unlimited}",
                            "bolts: {arrivals: unlimited, batch: 600}, nuts: {arrivals: unlimited,"
                                + " batch: 400}")),
                events.subList(1, events.size()).stream()
                    .flatMap(it -> Stream.of(it, state(Sensed.seconds(it), "press", "", "running")))
                    .toList())
            .snapshot();
    assertThat(mean(classes, "press.bolts.service").mean()).isCloseTo(20, withinPercentage(1));
    assertThat(mean(classes, "press.nuts.service").mean()).isCloseTo(30, withinPercentage(1));
  }

  private static boolean isFaulty(Event event, EventType type) {
    return event.station().equals("cap")
        && event.type() == type
        && Sensed.seconds(event) > 20 * HOUR
        && Sensed.seconds(event) < 26 * HOUR;
  }

  /** The fault is named, and the cycle and the failures are as the other hours teach them. */
  private static Twin assertUnmoved(List<Event> events, String warning) {
    Snapshot clean = Sensed.twin(line(1), events(1, 48)).snapshot();
    Twin twin = Sensed.twin(line(1), events);
    Snapshot faulty = twin.snapshot();
    assertThat(faulty.warnings())
        .anyMatch(text -> text.startsWith("cap: ") && text.contains(warning));
    for (String input : List.of("cap.service", "cap.breakdowns.up", "cap.breakdowns.repair")) {
      assertThat(mean(clean, input).covers(mean(faulty, input).quantile(0.5), 0.8))
          .as(input)
          .isTrue();
    }
    return twin;
  }

  @Test
  void aStuckCounterIsReportedAndLeftOut() {
    List<Event> events = events(1, 48);
    double[] lost = {Double.NaN, 0};
    events.replaceAll(
        event -> {
          if (!event.station().equals("cap") || !event.sensor().equals("completed")) {
            return event;
          } else if (isFaulty(event, EventType.READING)) {
            lost[0] = Double.isNaN(lost[0]) ? event.value() : lost[0];
            lost[1] = event.value() - lost[0];
          }
          return reading(Sensed.seconds(event), "cap", "M2", "completed", event.value() - lost[1]);
        });
    assertUnmoved(events, "'completed' of 'M2' was stuck");
  }

  @Test
  void aSilentCounterIsReported() {
    List<Event> events = events(1, 48);
    events.removeIf(event -> isFaulty(event, EventType.READING));
    assertUnmoved(events, "'completed' of 'M2' was silent");
  }

  @Test
  void aFlappingStateIsReportedAndLeftOut() {
    List<Event> events = events(1, 48);
    events.removeIf(event -> isFaulty(event, EventType.STATE));
    for (double time = 20 * HOUR; time < 26 * HOUR; time += 8) {
      events.addAll(
          List.of(state(time, "cap", "M2", "down"), state(time + 4, "cap", "M2", "running")));
    }
    assertUnmoved(events, "was flapping");
  }

  @Test
  void aStateThatIsStuckWhilePartsAreMadeIsLeftOut() {
    List<Event> events = events(1, 48);
    events.removeIf(event -> isFaulty(event, EventType.STATE));
    events.add(state(20 * HOUR, "cap", "M2", "starved"));
    assertUnmoved(events, "stood while parts were counted");
  }

  @Test
  void anUnknownStateIsCountedAndNamedWithItsKey() {
    List<Event> events = events(1, 48);
    events.removeIf(event -> isFaulty(event, EventType.STATE));
    events.add(state(20 * HOUR, "cap", "M2", "purging"));
    EventCounts counts = assertUnmoved(events, "'purging' is unknown").counts();
    assertThat(counts.rejected()).isEqualTo(1);
    assertThat(counts.reasons().get(0)).contains("unknown state 'purging'", "events.states");
  }

  @Test
  void aTwinThatIsSavedHalfwayEndsAsOneThatIsNot() {
    DemoFactory story = new DemoFactory();
    Model model =
        ModelFile.parse(
                story
                    .model()
                    .replace(
                        "scrap: learn",
                        "scrap: learn\n    short_stops: learn\n    planned_stops: learn"),
                "demo")
            .model();
    IntFunction<List<Event>> hours = story.play(model, 30, 1);
    Twin whole = new Twin(model);
    Twin restored = new Twin(model);
    for (int hour = 0; hour < 30; hour++) {
      List<Event> events = hours.apply(hour);
      events.forEach(whole::offer);
      events.forEach(restored::offer);
      if (hour % 10 == 9) {
        Saved saved = Cbor.read(Cbor.write(restored.save()));
        restored = new Twin(model);
        restored.restore(saved);
      }
    }
    Request request = new Request(4 * HOUR, 20, 1);
    assertThat(ResultJson.forecast(restored.snapshot().forecast(request), true))
        .isEqualTo(ResultJson.forecast(whole.snapshot().forecast(request), true));
  }

  @Test
  void initFindsTheLineInATableWithAColumnForEachSensor() throws IOException {
    List<String> rows =
        new ArrayList<>(
            List.of(
                "Timestamp,pack status,pack count,fill status,fill count,cap status,cap count,cap"
                    + " rejects"));
    List<String> columns =
        List.of(
            "pack",
            "pack completed",
            "fill",
            "fill completed",
            "cap",
            "cap completed",
            "cap scrapped");
    Map<String, String> words =
        Map.of(
            "running",
            "AUTO",
            "starved",
            "No material",
            "blocked",
            "Outfeed full",
            "down",
            "Alarm");
    events(2, 72).stream()
        .collect(Collectors.groupingBy(Event::time, TreeMap::new, Collectors.toList()))
        .forEach(
            (time, instant) -> {
              String[] cells = new String[columns.size()];
              Arrays.fill(cells, "");
              for (Event it : instant) {
                boolean state = it.type() == EventType.STATE;
                cells[columns.indexOf(it.station() + (state ? "" : " " + it.sensor()))] =
                    state ? words.get(it.sensor()) : "" + (long) it.value();
              }
              rows.add(Event.instant(time) + "," + String.join(",", cells));
            });
    Path log = Files.write(folder.resolve("line.csv"), rows);
    Run init = Run.of("init", log);
    Model model = ModelFile.parse(init.out(), "draft").model();
    assertThat(model.stationNames()).as(init.out()).isEqualTo(STATIONS);
    assertThat(model.sources().get(0).unlimited()).isTrue();
    assertThat(model.stations().get(1).rules().queueLimit()).isEqualTo(5);
    assertThat(model.stations().get(2).rules().queueLimit()).isEqualTo(10);
    assertThat(model.stations().get(1).machines().runningClock()).isTrue();
    JsonNode forecast =
        Run.of(
                "forecast",
                Files.writeString(folder.resolve("line.yaml"), init.out()),
                log,
                "--no-correction",
                "--json")
            .json();
    assertThat(forecast.get("warnings")).isEmpty();
    assertThat(forecast.at("/inputs/cap.scrap/mean/q50").asDouble()).isCloseTo(0.04, within(0.015));
    assertThat(forecast.at("/inputs/cap.service/mean/q50").asDouble())
        .isCloseTo(stages(2).get(1).cycle.applyAsDouble(0), withinPercentage(3));
    assertThat(forecast.get("bottleneck")).hasSize(3);
  }
}
