package dev.gemel.app;

import static java.util.Objects.requireNonNull;

import dev.gemel.app.internal.report.Amounts;
import dev.gemel.des.flow.MachineState;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.PlantStatus;
import dev.gemel.twin.model.Model;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;

/**
 * A simulated line, whose press wears out and whose bottleneck moves, and a model that knows
 * neither.
 */
final class DemoFactory implements DemoStory {
  private static final String ROW = "%-9s  %-8s %-8s %-8s  %5s  %-16s  %-26s  %-12s  %s";
  private static final int PHASE_HOURS = 12;
  private static final double PRESS_CYCLE = 42;
  private static final double CUT_CYCLE = 36;
  private static final double LIFE = 7 * 3600;

  @Override
  public String model() {
    return """
    version: 1
    name: demo
    events: {counters: running}
    sources:
      blanks: {arrivals: unlimited, to: cut}
    stations:
      cut:
        servers: 1
        service: learn
        ideal_cycle: 34s
        breakdowns: {up: learn, repair: learn, clock: running}
        to: press
      press:
        servers: 1
        queue_limit: 8
        service: learn
        ideal_cycle: 40s
        scrap: learn
        breakdowns: {wear: {signal: vibration, fails_at: 8}, repair: learn, clock: running}
        to: pack
      pack:
        servers: 1
        queue_limit: 8
        service: learn
        ideal_cycle: 32s
        breakdowns: {up: learn, repair: learn, clock: running}
    alerts:
      press down: {when: press.down > 0.05, within: 2h, chance: 0.5}
    """;
  }

  @Override
  public String name() {
    return "factory line";
  }

  @Override
  public double horizon() {
    return 4 * 3600;
  }

  /** Five phases do not repeat from day to day, so the twin cannot learn them as a pattern. */
  private static double packCycle(double seconds) {
    return List.of(34.0, 50.0, 50.0, 34.0, 46.0).get((int) (seconds / 3600) / PHASE_HOURS % 5);
  }

  @Override
  public IntFunction<List<Event>> play(Model model, int hours, long seed) {
    SimulatedLine.Stage cut = new SimulatedLine.Stage("cut", "M1", 0, CUT_CYCLE);
    SimulatedLine.Stage press = new SimulatedLine.Stage("press", "M2", 8, PRESS_CYCLE);
    SimulatedLine.Stage pack = new SimulatedLine.Stage("pack", "M3", 8, 0);
    List<SimulatedLine.Stage> stages = List.of(cut, press, pack);
    stages.forEach(stage -> stage.runningClock = true);
    cut.up = pack.up = 3 * 3600;
    cut.repair = pack.repair = 300;
    press.life = LIFE;
    press.repair = 1500;
    press.scrap = 0.02;
    pack.cycle = DemoFactory::packCycle;
    SimulatedLine line = new SimulatedLine(stages, OPENING, seed);
    return hour -> line.runUntil(3600.0 * (hour + 1));
  }

  @Override
  public Optional<String> change(int hour) {
    double cycle = packCycle(3600.0 * hour);
    return Optional.of("pack now takes " + Math.round(cycle) + "s")
        .filter(text -> hour > 0 && cycle != packCycle(3600.0 * (hour - 1)));
  }

  @Override
  public OptionalDouble truth(String input, Instant time) {
    return switch (input) {
      case "cut.service" -> OptionalDouble.of(CUT_CYCLE);
      case "press.service" -> OptionalDouble.of(PRESS_CYCLE);
      case "pack.service" ->
          OptionalDouble.of(
              packCycle((double) Math.max(0, Duration.between(OPENING, time).toSeconds() - 1)));
      default -> OptionalDouble.empty();
    };
  }

  @Override
  public List<String> header() {
    return List.of(
        ROW.formatted("", "", "", "", "pack", "cycle", "the press has", "likeliest", "output in"),
        ROW.formatted(
            "time",
            "cut",
            "press",
            "pack",
            "true",
            "twin",
            "left to run",
            "bottleneck",
            "the next 4h"));
  }

  @Override
  public String row(int hour, Forecast forecast) {
    Map<String, InputSummary> inputs = forecast.from().inputs();
    Map<String, PlantStatus.MachineStatus> machines = forecast.from().plant().machines(inputs);
    UnaryOperator<String> state =
        name -> requireNonNull(machines.get(name)).state().map(MachineState::label).orElse("");
    Map.Entry<String, Double> bottleneck =
        Collections.max(PlantStatus.bottleneck(forecast).entrySet(), Map.Entry.comparingByValue());
    return ROW.formatted(
        DemoStory.time(forecast),
        state.apply("cut.M1"),
        state.apply("press.M2"),
        state.apply("pack.M3"),
        Math.round(packCycle(3600.0 * hour)) + "s",
        DemoStory.belief(requireNonNull(requireNonNull(inputs.get("pack.service")).mean()), "s"),
        requireNonNull(machines.get("press.M2"))
            .remainingLife()
            .map(
                life ->
                    DemoStory.belief(new Draws(MathArrays.scale(1.0 / 60, life.values())), " min"))
            .orElse("(being repaired)"),
        bottleneck.getKey() + " " + Amounts.percent(bottleneck.getValue()),
        DemoStory.belief(forecast.metric("pack.completed").draws(), ""));
  }
}
