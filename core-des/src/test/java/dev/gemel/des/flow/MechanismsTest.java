package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Uniform;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each mechanism on a few entities whose times can be worked out by hand. */
class MechanismsTest {
  private static final Routes EXIT = Routes.to(Routes.EXIT);

  /** One entity at each of these times. */
  private static Source source(int priority, int to, double... times) {
    // A rate of 1 for one second before each time adds up to a gap of 1 just then.
    TreeMap<Double, Double> rate = new TreeMap<>(Map.of(0.0, 0.0));
    for (double time : times) {
      rate.put(time - 1, 1.0);
      rate.putIfAbsent(time, 0.0);
    }
    Schedule steps =
        Schedule.steps(
            rate.keySet().stream().mapToDouble(t -> t).toArray(),
            rate.values().stream().mapToDouble(r -> r).toArray());
    return new Source(
        "c" + priority, new Arrivals(new Constant(1), steps), priority, Routes.to(to));
  }

  private static Durations fixed(double time) {
    return Durations.of(new Constant(time));
  }

  private static Station station(int servers, double service, Routes to) {
    return new Station("s", Schedule.constant(servers), fixed(service), to);
  }

  private static List<Visit> visits(FlowRun run) {
    List<Visit> visits = new ArrayList<>();
    run.logVisits(visits::add);
    run.runUntil(1000);
    return visits;
  }

  private static List<Visit> visits(List<Source> sources, Station... stations) {
    return visits(new FlowRun(new FlowNetwork(sources, List.of(stations)), 1));
  }

  @ParameterizedTest
  @CsvSource({"FINISH, 11, 21", "RESUME, 21, 15", "RESTART, 25, 15"})
  void aHigherPriorityPreemptsByTheRule(Rules.Interruption rule, double low, double high) {
    List<Visit> visits =
        visits(
            List.of(source(0, 0, 1), source(1, 0, 5)),
            station(1, 10, EXIT).with(Rules.builder().preemption(rule)));
    assertThat(visits.stream().sorted(Comparator.comparingInt(Visit::source)))
        .extracting(Visit::ended)
        .containsExactly(low, high);
  }

  @Test
  void aPreemptedEntityWaitsEvenWhereTheQueueHasNoPlaces() {
    Station desk =
        station(1, 10, EXIT)
            .with(Rules.builder().preemption(Rules.Interruption.RESUME).queueLimit(0));
    assertThat(visits(List.of(source(0, 0, 1, 7), source(1, 0, 5)), desk))
        .extracting(Visit::ended, Visit::outcome)
        .containsExactly(
            tuple(7.0, Visit.Outcome.LOST),
            tuple(15.0, Visit.Outcome.SERVED),
            tuple(21.0, Visit.Outcome.SERVED));
  }

  @ParameterizedTest
  @CsvSource({"FINISH, 11, 12, 13", "RESUME, 11, 19, 28", "RESTART, 11, 21, 31"})
  void whenServersFallFromThreeToOneTheRuleHolds(
      Rules.Interruption rule, double first, double second, double third) {
    Station desk =
        new Station("s", Schedule.steps(new double[] {0, 4}, new double[] {3, 1}), fixed(10), EXIT)
            .with(Rules.builder().inHand(rule));
    assertThat(visits(List.of(source(0, 0, 1, 2, 3)), desk))
        .extracting(Visit::ended)
        .containsExactly(first, second, third);
  }

  @Test
  void oneWhoAbandonsMayJoinAgain() {
    Station desk =
        station(1, 10, EXIT)
            .with(Phase.PATIENCE, fixed(5))
            .with(Rules.builder().abandonTo(Routes.to(0)));
    assertThat(visits(List.of(source(0, 0, 1, 4)), desk))
        .extracting(Visit::ended)
        .containsExactly(9.0, 11.0, 21.0);
  }

  @ParameterizedTest
  @CsvSource({"FIRST_COME, 1234", "LAST_COME, 1432", "SHORTEST_FIRST, 1324"})
  void theOrderOfTheQueueHolds(Rules.Order order, String ids) {
    Station desk =
        station(1, 10, EXIT)
            .with(Phase.SERVICE, ByClass.all(fixed(10)).with(1, fixed(2)))
            .with(Rules.builder().order(order));
    assertThat(
            visits(List.of(source(0, 0, 1, 2, 4), source(0, 0, 3)), desk).stream()
                .map(visit -> "" + visit.entity())
                .collect(Collectors.joining()))
        .isEqualTo(ids);
  }

  @ParameterizedTest
  @CsvSource({"true, 19, 35, 48", "false, 16, 32, 45"})
  void setUpAndWrapUpHoldTheServer(boolean each, double second, double third, double busy) {
    Station desk =
        station(1, 10, EXIT)
            .with(Phase.SETUP, fixed(3))
            .with(Phase.WRAP_UP, fixed(3))
            .with(Rules.builder().setupEach(each));
    FlowRun run =
        new FlowRun(
            new FlowNetwork(List.of(source(0, 0, 1, 2), source(0, 0, 3)), List.of(desk)), 1);
    assertThat(visits(run)).extracting(Visit::started).containsExactly(4.0, second + 1, third + 1);
    assertThat(run.totals(0).busyTime()).isEqualTo(busy);
  }

  @Test
  void aWorkerGoesToTheLongestWaitAmongStations() {
    Station pooled = station(5, 10, EXIT).with(Rules.builder().pool(0));
    FlowNetwork network =
        new FlowNetwork(
            List.of(source(0, 0, 1, 4), source(0, 1, 2)),
            List.of(pooled, pooled),
            List.of(
                new Pool("p", Schedule.steps(new double[] {0, 15, 50}, new double[] {1, 0, 1}))));
    assertThat(visits(new FlowRun(network, 1)))
        .extracting(Visit::station, Visit::started)
        .containsExactly(tuple(0, 1.0), tuple(1, 11.0), tuple(0, 50.0));
  }

  @Test
  void aBatchStartsWhenItIsFullOrHasWaitedEnough() {
    FlowRun run =
        new FlowRun(
            new FlowNetwork(
                List.of(source(0, 0, 1, 2, 3, 4)),
                List.of(
                    station(1, 10, EXIT).with(Rules.builder().batch(new Rules.Batch(3, 3, 30))))),
            1);
    assertThat(visits(run)).extracting(Visit::started).containsExactly(3.0, 3.0, 3.0, 34.0);
    assertThat(run.totals(0).busyTime()).isEqualTo(20);
  }

  @Test
  void piecesAreJoinedWithTheirOwnSiblings() {
    FlowNetwork network =
        new FlowNetwork(
            List.of(source(0, 0, 1, 2)),
            List.of(
                station(9, 1, Routes.among(Routes.Choice.ALL, 1, 2)),
                station(9, 2, Routes.to(3)),
                station(1, 20, Routes.to(3)),
                station(9, 5, EXIT).with(Rules.builder().kit(new Rules.Kit(2, true, Map.of())))));
    FlowRun run = new FlowRun(network, 1);
    run.watch(2);
    assertThat(visits(run))
        .filteredOn(visit -> visit.station() == 3)
        .extracting(Visit::entity, Visit::ended)
        .containsExactly(tuple(1L, 27.0), tuple(1L, 27.0), tuple(2L, 47.0), tuple(2L, 47.0));
    assertThat(run.systemTotals(0))
        .isEqualTo(new SystemTotals(2, 26 + 45, 1 + 2 * 25 + 1 + 2 * 44));
    assertThat(run.fate()).contains(new FlowRun.Fate(47, true));
  }

  @Test
  void aKitWaitsForEachClassAndItsFirstGoesOn() {
    Map<Integer, Integer> parts = new TreeMap<>(Map.of(0, 1, 1, 2));
    List<Visit> visits =
        visits(
            List.of(source(0, 0, 2, 3), source(0, 0, 1, 6, 9)),
            station(1, 10, Routes.to(1)).with(Rules.builder().kit(new Rules.Kit(3, false, parts))),
            station(1, 1, EXIT));
    assertThat(visits)
        .extracting(Visit::station, Visit::source, Visit::started)
        .containsExactlyInAnyOrder(
            tuple(0, 0, 6.0), tuple(0, 1, 6.0), tuple(0, 1, 6.0), tuple(1, 0, 16.0));
  }

  @Test
  void aConveyorAccumulatesAndThenBlocksItsStation() {
    Station feeder =
        station(1, 1, Routes.to(1))
            .with(Phase.TRANSPORT, fixed(4))
            .with(Rules.builder().conveyor(2));
    List<Visit> visits =
        visits(
            List.of(source(0, 0, 1, 2, 3, 4, 5)),
            feeder,
            station(1, 100, EXIT).with(Rules.builder().queueLimit(0)));
    assertThat(visits)
        .filteredOn(visit -> visit.station() == 0)
        .extracting(Visit::ended)
        .containsExactly(2.0, 3.0, 4.0, 7.0, 107.0);
    assertThat(visits)
        .filteredOn(visit -> visit.station() == 1)
        .extracting(Visit::arrived)
        .containsExactly(6.0, 106.0, 206.0, 306.0, 406.0);
  }

  @Test
  void aPlanMayComeBackToAStation() {
    Source plain = source(0, 0, 1);
    Source planned = new Source("p", plain.arrivals(), 0, plain.to(), null, List.of(0, 1, 0));
    assertThat(visits(List.of(planned), station(1, 1, EXIT), station(1, 1, EXIT)))
        .extracting(Visit::station)
        .containsExactly(0, 1, 0);
  }

  @Test
  void aSwitchChangesWhatFollowsAndNothingElse() {
    Function<Station, FlowNetwork> with =
        desk -> new FlowNetwork(List.of(source(0, 0, 1, 50)), List.of(desk));
    FlowRun run = new FlowRun(with.apply(station(1, 10, EXIT)), 1);
    run.runUntil(5);
    run.switchTo(
        with.apply(
            station(1, 10, EXIT)
                .with(Rules.builder().added(-1).inHand(Rules.Interruption.RESUME))));
    run.runUntil(25);
    run.switchTo(with.apply(station(1, 3, EXIT)));
    assertThat(visits(run)).extracting(Visit::ended).containsExactly(31.0, 53.0);
  }

  @Test
  void oneWhoHasNotTurnedUpIsOnItsWayOrHasLeftByBayesRule() {
    Station from =
        station(1, 1, new Routes(new int[] {1, Routes.EXIT}, new double[] {1, 1}))
            .with(Phase.TRANSPORT, Durations.of(new Uniform(0, 10)));
    FlowNetwork network =
        new FlowNetwork(List.of(source(0, 0)), List.of(from, station(1, 1, EXIT)));
    InitialState initial =
        new InitialState()
            .add(new InitialState.Present(InitialState.Stage.DEPARTED, 0, 0, 7.5, 0, 9, 0));
    List<Visit> visits =
        IntStream.range(0, 4000)
            .boxed()
            .flatMap(seed -> visits(new FlowRun(network, initial, seed)).stream())
            .toList();
    assertThat(visits.size() / 4000.0).isCloseTo(0.2, within(4.5 * Math.sqrt(0.16 / 4000)));
    assertThat(visits).allMatch(visit -> visit.arrived() < 2.5);
  }
}
