package dev.gemel.app;

import static dev.gemel.des.flow.Phase.PATIENCE;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.Visit;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.model.Model;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A simulated help desk whose behaviour changes twice a day, and the model that knows none of it.
 */
final class DemoPlant implements DemoStory {
  private static final String ROW = "%-9s  %5s  %-17s  %5s  %-20s  %5s  %-14s  %s";
  static final int AGENTS = 12;

  static final String MODEL =
      """
      version: 1
      name: demo
      sources:
        calls: {arrivals: learn, to: agents}
      stations:
        agents: {servers: learn, service: learn, patience: learn}
      alerts:
        long waits: {when: agents.mean_wait > 30s, within: 1h, chance: 0.5}
      """;

  /** How the plant behaves for twelve hours, and what has changed since the twelve before. */
  record Phase(double callsPerHour, double serviceSeconds, String change) {}

  private static final int PHASE_HOURS = 12;
  private static final Weibull CALLERS_PATIENCE = new Weibull(1.2, 400);

  /** Five phases do not repeat from day to day, so the twin cannot learn them as a pattern. */
  private static final List<Phase> PHASES =
      List.of(
          new Phase(180, 180, "calls come 180 times an hour and take 180s"),
          new Phase(180, 260, "calls now take 260s"),
          new Phase(120, 260, "calls now come 120 times an hour"),
          new Phase(240, 150, "calls now come 240 times an hour and take 150s"),
          new Phase(240, 180, "calls now take 180s"));

  @Override
  public String model() {
    return MODEL;
  }

  @Override
  public String name() {
    return "help desk";
  }

  @Override
  public double horizon() {
    return 3600;
  }

  @Override
  public IntFunction<List<Event>> play(Model model, int hours, long seed) {
    Deque<Event> events = new ArrayDeque<>(events(model, hours, seed));
    return hour -> {
      long end = Event.micros(OPENING.plus(hour + 1L, ChronoUnit.HOURS));
      List<Event> own = new ArrayList<>();
      while (!events.isEmpty() && events.getFirst().time() <= end) {
        own.add(events.removeFirst());
      }
      return own;
    };
  }

  @Override
  public Optional<String> change(int hour) {
    return Optional.of(phase(hour).change()).filter(text -> changesAt(hour));
  }

  @Override
  public List<String> header() {
    return List.of(
        ROW.formatted("", "calls", "an hour", "mean", "call", "on", "duty", "mean wait in"),
        ROW.formatted("time", "true", "twin", "true", "twin", "true", "twin", "the next hour"));
  }

  @Override
  public String row(int hour, Forecast forecast) {
    Map<String, InputSummary> inputs = forecast.from().inputs();
    Function<String, Draws> mean = name -> requireNonNull(requireNonNull(inputs.get(name)).mean());
    Draws perHour =
        new Draws(
            Arrays.stream(mean.apply("calls.arrivals").values()).map(gap -> 3600 / gap).toArray());
    return ROW.formatted(
        DemoStory.time(forecast),
        Math.round(phase(hour).callsPerHour()),
        DemoStory.belief(perHour, ""),
        Math.round(phase(hour).serviceSeconds()) + "s",
        DemoStory.belief(mean.apply("agents.service"), "s"),
        AGENTS,
        DemoStory.belief(mean.apply("agents.servers"), ""),
        DemoStory.belief(forecast.metric("agents.mean_wait").draws(), "s"));
  }

  /** The phase that holds during this hour, counted from 0. */
  static Phase phase(int hour) {
    return PHASES.get(hour / PHASE_HOURS % PHASES.size());
  }

  @Override
  public OptionalDouble truth(String input, Instant time) {
    Phase phase = phase((int) Math.max(0, Duration.between(OPENING, time).minusNanos(1).toHours()));
    return switch (input) {
      case "calls.arrivals" -> OptionalDouble.of(3600 / phase.callsPerHour());
      case "agents.service" -> OptionalDouble.of(phase.serviceSeconds());
      case "agents.patience" -> OptionalDouble.of(CALLERS_PATIENCE.mean());
      case "agents.servers" -> OptionalDouble.of(AGENTS);
      default -> OptionalDouble.empty();
    };
  }

  static boolean changesAt(int hour) {
    return hour > 0 && hour % PHASE_HOURS == 0;
  }

  /** Everything that happens in the plant's first hours, in order of time. */
  static List<Event> events(Model model, int hours, long seed) {
    Source calls =
        new Source(
            "calls",
            new Arrivals(new Exponential(3600), schedule(Phase::callsPerHour)),
            0,
            Routes.to(0));
    Station agents =
        new Station(
                "agents",
                Schedule.constant(AGENTS),
                new Durations(Lognormal.withMean(1, 0.6), schedule(Phase::serviceSeconds)),
                Routes.to(Routes.EXIT))
            .with(PATIENCE, Durations.of(CALLERS_PATIENCE));
    FlowRun run = new FlowRun(new FlowNetwork(List.of(calls), List.of(agents)), seed);
    List<Event> events = new ArrayList<>();
    Consumer<Visit> log =
        visit -> events.addAll(Event.of(visit, model, (double) OPENING.getEpochSecond()));
    run.logVisits(log);
    run.runUntil(3600.0 * hours);
    run.unfinishedVisits().forEach(log);
    events.sort(Comparator.comparingLong(Event::time));
    return events;
  }

  private static Schedule schedule(ToDoubleFunction<Phase> value) {
    return Schedule.steps(
        IntStream.range(0, HOURS).mapToDouble(hour -> 3600.0 * hour).toArray(),
        IntStream.range(0, HOURS).mapToObj(DemoPlant::phase).mapToDouble(value).toArray());
  }
}
