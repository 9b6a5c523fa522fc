package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.statistics.Tally;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import org.junit.jupiter.api.Test;

/** Lines of machines against their Markov chains and against formulas. */
class MachinesTest {
  private static final int RUNS = 40;
  private static final double LENGTH = 20_000;

  private static Source supply(int station, Distribution lot) {
    return new Source(
        "parts", Arrivals.none(), 0, Routes.to(station), lot, List.of(), null, null, true);
  }

  private static Station machine(Distribution cycle, int next, int places) {
    return new Station("m", Schedule.constant(1), Durations.of(cycle), Routes.to(next))
        .with(Rules.builder().queueLimit(places));
  }

  private static Station with(
      Station it, Machinery machinery, Map<Phase, ByClass<Durations>> more) {
    Map<Phase, ByClass<Durations>> all = new EnumMap<>(it.durations());
    all.putAll(more);
    return new Station(
        it.name(),
        it.servers(),
        it.cover(),
        all,
        it.to(),
        it.rules(),
        null,
        null,
        Retrials.NONE,
        machinery);
  }

  private static void assertMean(
      FlowNetwork network, ToDoubleBiFunction<FlowRun, MachineMonitor> value, double expected) {
    Tally tally = new Tally();
    for (int seed = 0; seed < RUNS; seed++) {
      FlowRun run = new FlowRun(network, seed);
      MachineMonitor monitor = run.monitorMachines(new InitialState());
      run.runUntil(LENGTH);
      tally.add(value.applyAsDouble(run, monitor) / LENGTH);
    }
    assertThat(tally.mean()).isCloseTo(expected, within(4 * tally.sd() / Math.sqrt(RUNS)));
  }

  @Test
  void aLineWithFailuresOnTheRunningClockMatchesItsChain() {
    // The parts past the first machine, of which the fourth blocks it, and whether the second is
    // down.
    MarkovChain chain =
        new MarkovChain(
            new int[] {0, 0},
            (s, move) -> {
              move.accept(new int[] {s[0] + 1, s[1]}, s[0] < 4 ? 1 : 0);
              move.accept(new int[] {s[0] - 1, 0}, s[0] > 0 && s[1] == 0 ? 1.25 : 0);
              move.accept(new int[] {s[0], 1}, s[0] > 0 && s[1] == 0 ? 0.05 : 0);
              move.accept(new int[] {s[0], 0}, s[1] == 1 ? 0.2 : 0);
            });
    Station second =
        with(
            machine(new Exponential(0.8), Routes.EXIT, 2)
                .withBreakdowns(new Exponential(20), new Exponential(5)),
            new Machinery(0, true, null, null, null, 1, Set.of()),
            Map.of());
    FlowNetwork line =
        new FlowNetwork(
            List.of(supply(0, null)), List.of(machine(new Exponential(1), 1, 0), second));
    assertMean(
        line,
        (run, states) -> states.times(0)[MachineState.BLOCKED.index],
        chain.mean(s -> s[0] == 4 ? 1 : 0));
    assertMean(
        line,
        (run, states) -> states.times(1)[MachineState.STARVED.index],
        chain.mean(s -> s[0] == 0 ? 1 : 0));
    assertMean(
        line, (run, states) -> states.times(1)[MachineState.DOWN.index], chain.mean(s -> s[1]));
    assertMean(
        line,
        (run, states) -> (double) run.totals(1).completed(),
        chain.mean(s -> s[0] < 4 ? 1 : 0));
  }

  @Test
  void shortStopsChangeoversAndScrapTakeTheirShares() {
    Machinery losses =
        new Machinery(
            0,
            false,
            null,
            Schedule.constant(0.1),
            new Machinery.ShortStops(Schedule.constant(0.2), 1.5),
            0.05,
            Set.of());
    Station press =
        with(
            machine(new Constant(2), Routes.EXIT, 0),
            losses,
            Map.of(Phase.SETUP, ByClass.all(Durations.of(new Constant(8)))));
    FlowNetwork network = new FlowNetwork(List.of(supply(0, null)), List.of(press));
    double cycle = 2 * (1 + 0.2 * 1.5) + 0.05 * 8;
    assertMean(network, (run, states) -> (double) run.systemTotals(0).finished(), 0.9 / cycle);
    assertMean(network, (run, states) -> (double) states.scrapped(0), 0.1 / cycle);
    assertMean(
        network, (run, states) -> states.times(0)[MachineState.CHANGEOVER.index], 0.05 * 8 / cycle);
  }

  @Test
  void unlimitedSourcesTakeTurnsInLots() {
    FlowRun run =
        new FlowRun(
            new FlowNetwork(
                List.of(supply(0, new Constant(3)), supply(0, new Constant(1))),
                List.of(machine(new Constant(1), Routes.EXIT, 0))),
            1);
    List<Integer> order = new ArrayList<>();
    run.logVisits(visit -> order.add(visit.source()));
    run.runUntil(9);
    assertThat(order).containsExactly(0, 0, 0, 1, 0, 0, 0, 1, 0);
  }

  @Test
  void theBottleneckIsTheStationThatHasBeenActiveLongest() {
    ActivePeriods periods = new ActivePeriods(2);
    periods.set(0, true, 0);
    periods.set(1, true, 0);
    periods.set(0, false, 4);
    periods.set(0, true, 5);
    periods.set(1, false, 9);
    assertThat(periods.time(0, 12)).isEqualTo(2 + 3);
    assertThat(periods.time(1, 12)).isEqualTo(2 + 5);
  }

  private static FlowNetwork wearing(Set<String> maintained) {
    Machinery.Wear wear = new Machinery.Wear(new Constant(100), Map.of("M2", random -> 30));
    return new FlowNetwork(
        List.of(supply(0, null)),
        List.of(
            with(
                machine(new Constant(1), Routes.EXIT, 0),
                new Machinery(0, false, wear, null, null, 1, maintained),
                Map.of(Phase.REPAIR, ByClass.all(Durations.of(new Constant(20)))))));
  }

  @Test
  void aMachineFailsWhenItIsWornUnlessItHasBeenMaintained() {
    InitialState worn = new InitialState().add(new InitialState.Server(0, false, 70, "M2"));
    FlowRun runsOn = new FlowRun(wearing(Set.of()), worn, 1);
    MachineMonitor states = runsOn.monitorMachines(worn);
    runsOn.runUntil(40);
    FlowRun copy = runsOn.copy();
    runsOn.runUntil(160);
    copy.runUntil(160);
    assertThat(states.firstFailures(0)).containsEntry("M2", 30.0);
    assertThat(states.times(0)[MachineState.DOWN.index]).isEqualTo(20 + 10);
    assertThat(copy.totals(0)).isEqualTo(runsOn.totals(0));

    FlowRun maintained = new FlowRun(wearing(Set.of()), worn, 1);
    states = maintained.monitorMachines(worn);
    maintained.runUntil(10);
    maintained.switchTo(wearing(Set.of("M2")));
    maintained.runUntil(15);
    maintained.switchTo(wearing(Set.of()));
    maintained.runUntil(120);
    assertThat(states.firstFailures(0)).containsEntry("M2", 115.0);
    assertThat(states.times(0)[MachineState.PLANNED.index]).isEqualTo(5);
  }
}
