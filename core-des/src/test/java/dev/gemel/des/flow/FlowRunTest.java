package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.statistics.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FlowRunTest {
  private static final Routes EXIT = Routes.to(Routes.EXIT);

  private static FlowNetwork closed(Station... stations) {
    return new FlowNetwork(
        List.of(new Source("none", Arrivals.none(), 0, Routes.to(0))), List.of(stations));
  }

  private static Station station(Schedule servers, Distribution service) {
    return new Station("desk", servers, Durations.of(service), EXIT);
  }

  private static Schedule steps(double... timesAndValues) {
    return Schedule.steps(
        IntStream.range(0, timesAndValues.length / 2)
            .mapToDouble(i -> timesAndValues[2 * i])
            .toArray(),
        IntStream.range(0, timesAndValues.length / 2)
            .mapToDouble(i -> timesAndValues[2 * i + 1])
            .toArray());
  }

  private static InitialState waiting(double... waits) {
    InitialState initial = new InitialState();
    Arrays.stream(waits).forEach(waited -> initial.waiting(0, 0, waited));
    return initial;
  }

  private static List<Visit> visits(FlowRun run, double until) {
    List<Visit> visits = new ArrayList<>();
    run.logVisits(visits::add);
    run.runUntil(until);
    return visits;
  }

  @Test
  void thoseWaitingAtTheStartKeepTheirOrderAndTheirWaits() {
    FlowRun run =
        new FlowRun(closed(station(Schedule.constant(1), new Constant(10))), waiting(30, 20, 5), 1);
    assertThat(visits(run, 100)).extracting(Visit::arrived).containsExactly(-30.0, -20.0, -5.0);
    assertThat(Metric.MEAN_WAIT.of(run.totals(0), 100)).isEqualTo((30 + 30 + 25) / 3.0);
    assertThat(Metric.MEAN_QUEUE.of(run.totals(0), 100)).isEqualTo(0.3);
  }

  @Test
  void serviceInHandEndsAsItsElapsedTimeImplies() {
    FlowNetwork network = closed(station(Schedule.constant(2), new Uniform(0, 10)));
    InitialState initial = new InitialState().inService(0, 0, 8).inService(0, 0, 12);
    Tally rest = new Tally();
    for (int seed = 0; seed < 2000; seed++) {
      List<Visit> visits = visits(new FlowRun(network, initial, seed), 5);
      assertThat(visits.get(0).ended()).as("the overdue job").isZero();
      rest.add(visits.get(1).ended());
    }
    assertThat(rest.max()).isLessThan(2);
    assertThat(rest.mean()).isCloseTo(1, within(4.5 * rest.standardError()));
  }

  @Test
  void aShiftThatClosesStartsNoNewWork() {
    FlowNetwork network = closed(station(steps(0, 0, 5, 1, 10, 0, 15, 1), new Constant(5)));
    assertThat(visits(new FlowRun(network, waiting(0, 0, 0), 1), 99))
        .extracting(Visit::ended)
        .containsExactly(10.0, 20.0, 25.0);
  }

  @Test
  void serversThatLeaveFinishTheirWorkOnDuty() {
    FlowRun run =
        new FlowRun(
            closed(station(steps(0, 3, 4, 1), new Constant(10))), waiting(0, 0, 0, 0, 0), 1);
    assertThat(visits(run, 30))
        .extracting(Visit::ended)
        .containsExactly(10.0, 10.0, 10.0, 20.0, 30.0);
    assertThat(run.totals(0).dutyTime()).isEqualTo(50);
  }

  @Test
  void arrivalsDuringAClosedShiftStartInOrder() {
    Source source = new Source("in", Arrivals.of(new Constant(3)), 0, Routes.to(0));
    FlowNetwork network =
        new FlowNetwork(List.of(source), List.of(station(steps(0, 0, 10, 1), new Constant(1))));
    List<Visit> visits = visits(new FlowRun(network, 1), 13);
    assertThat(visits).extracting(Visit::arrived).containsExactly(3.0, 6.0, 9.0);
    assertThat(visits).extracting(Visit::started).containsExactly(10.0, 11.0, 12.0);
  }

  @Test
  void utilizationCountsOnlyTimeOnDuty() {
    FlowRun run = new FlowRun(closed(station(steps(0, 1, 10, 0), new Constant(5))), waiting(0), 1);
    run.runUntil(10);
    Totals open = run.totals(0);
    run.runUntil(20);
    assertThat(Metric.UTILIZATION.of(run.totals(0), 20)).isEqualTo(0.5);
    assertThat(Metric.UTILIZATION.of(run.totals(0).since(open), 10)).isZero();
  }

  @Test
  void workOnAFailedServerResumesAfterTheRepair() {
    FlowNetwork network =
        closed(
            station(Schedule.constant(1), new Constant(10))
                .withBreakdowns(new Constant(100), new Constant(7)));
    InitialState initial = new InitialState().inService(0, 0, 4).down(0, 2);
    assertThat(visits(new FlowRun(network, initial, 1), 50))
        .extracting(Visit::ended)
        .containsExactly(11.0);
  }

  @Test
  void stationsThatBlockEachOtherAreNamed() {
    Durations service = Durations.of(new Constant(1));
    FlowNetwork network =
        closed(
            new Station("a", Schedule.constant(1), service, Routes.to(1))
                .with(Rules.builder().queueLimit(0)),
            new Station("b", Schedule.constant(1), service, Routes.to(0))
                .with(Rules.builder().queueLimit(0)));
    FlowRun run =
        new FlowRun(network, new InitialState().inService(0, 0, 0).inService(1, 0, 0.5), 1);
    run.runUntil(0.7);
    assertThat(run.deadlocked()).isEmpty();
    run.runUntil(5);
    assertThat(run.deadlocked()).containsExactly("a", "b");
  }

  @Test
  void anOverloadedRunStopsGrowingAtTheLimit() {
    Source flood = new Source("in", Arrivals.of(new Constant(1)), 0, Routes.to(0));
    FlowRun run =
        new FlowRun(
            new FlowNetwork(
                List.of(flood), List.of(station(Schedule.constant(0), new Constant(1)))),
            1);
    run.runUntil(FlowRun.MAX_ENTITIES + 50);
    assertThat(run.overflowed()).isTrue();
    assertThat(run.totals(0).lost()).isEqualTo(50);
  }
}
