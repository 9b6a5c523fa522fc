package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.internal.entity.DefectiveDuration;
import dev.gemel.des.kernel.Replications;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** What must hold for any network. Each seed stands for one random network with every mechanism. */
class FlowPropertiesTest {
  private static FlowNetwork network(long seed) {
    RandomStream random = RandomStream.of(seed);
    int size = 1 + random.below(4);
    List<Source> sources =
        IntStream.range(0, 2)
            .mapToObj(
                i -> {
                  int first = random.below(size);
                  return new Source(
                      "c" + i,
                      Arrivals.of(new Exponential(2.5)),
                      random.below(2),
                      Routes.to(first),
                      random.below(4) == 0 ? Family.POISSON.of(1.2) : null,
                      random.below(5) == 0 ? List.of(first, random.below(size), first) : List.of(),
                      sizes -> new double[] {1 + sizes.below(2)},
                      null,
                      false);
                })
            .toList();
    return new FlowNetwork(
        sources,
        IntStream.range(0, size)
            .mapToObj(
                i ->
                    random.below(3) == 0
                        ? sharing(station(i, size, random), random)
                        : machines(station(i, size, random), random))
            .toList(),
        List.of(new Pool("p", shifts(random))));
  }

  private static Station machines(Station it, RandomStream random) {
    boolean fails = it.has(Phase.REPAIR);
    Machinery machinery =
        new Machinery(
            0,
            fails && random.below(2) == 0,
            fails && random.below(2) == 0 ? new Machinery.Wear(new Gamma(4, 12), Map.of()) : null,
            null,
            random.below(6) == 0 ? new Machinery.ShortStops(Schedule.constant(0.3), 0.2) : null,
            it.has(Phase.SETUP) && random.below(2) == 0 ? 0.3 : 1,
            Set.of());
    return new Station(
        it.name(),
        it.servers(),
        it.cover(),
        it.durations(),
        it.to(),
        it.rules(),
        it.balking(),
        null,
        Retrials.NONE,
        machinery);
  }

  @Property(tries = 300, seed = "7")
  void everyServerIsInOneStateAtATime(@ForAll long seed) {
    FlowNetwork network = network(seed);
    FlowRun run = new FlowRun(network, seed);
    MachineMonitor monitor = run.monitorMachines(new InitialState());
    run.runUntil(100);
    for (int station = 0; station < network.stations().size(); station++) {
      double[] times = monitor.times(station);
      assertThat(Arrays.stream(times).min().orElseThrow()).isGreaterThanOrEqualTo(0);
      assertThat(times[MachineState.RUNNING.index] + times[MachineState.CHANGEOVER.index])
          .isCloseTo(run.totals(station).busyTime(), within(1e-6));
      assertThat(Arrays.stream(times).sum() - times[MachineState.PLANNED.index])
          .isCloseTo(run.totals(station).dutyTime(), within(1e-6));
    }
  }

  private static Schedule shifts(RandomStream random) {
    return Schedule.steps(
        new double[] {0, 30, 60}, new double[] {2, random.below(3), 1 + random.below(3)});
  }

  private static Station station(int index, int size, RandomStream random) {
    BooleanSupplier sometimes = () -> random.below(4) == 0;
    Routes onward = new Routes(new int[] {random.below(size), Routes.EXIT}, new double[] {1, 7});
    Routes own =
        index + 1 < size && sometimes.getAsBoolean()
            ? Routes.among(
                List.of(Routes.Choice.values()).get(1 + random.below(2)), index + 1, size - 1)
            : onward;
    Station station =
        new Station("s" + index, shifts(random), Durations.of(new Gamma(2, 1)), onward)
            .withRoutes(ByClass.all(onward).with(1, own));
    for (Phase phase : List.of(Phase.PATIENCE, Phase.SETUP, Phase.WRAP_UP, Phase.TRANSPORT)) {
      station =
          sometimes.getAsBoolean()
              ? station.with(
                  phase, Durations.of(new Weibull(1.2, phase == Phase.PATIENCE ? 10 : 0.5)))
              : station;
    }
    station =
        sometimes.getAsBoolean()
            ? station.withBreakdowns(new Exponential(9), new Uniform(1, 2))
            : station;
    station = sometimes.getAsBoolean() ? station.withBalking(Schedule.constant(0.3)) : station;
    Rules.Builder rules =
        Rules.builder()
            .order(List.of(Rules.Order.values()).get(random.below(3)))
            .setupEach(sometimes.getAsBoolean())
            .preemption(List.of(Rules.Interruption.values()).get(random.below(3)))
            .inHand(List.of(Rules.Interruption.values()).get(random.below(3)))
            .queueLimit(sometimes.getAsBoolean() ? random.below(4) : Station.UNLIMITED)
            .pool(sometimes.getAsBoolean() ? 0 : -1)
            .conveyor(random.below(3))
            .split(random.below(8) == 0 ? 2 : 1);
    switch (random.below(10)) {
      case 0, 1 -> rules.batch(new Rules.Batch(3, 2, 4));
      case 2 -> rules.kit(new Rules.Kit(2, sometimes.getAsBoolean(), Map.of()));
      case 3 -> rules.kit(new Rules.Kit(3, false, new TreeMap<>(Map.of(0, 1, 1, 2))));
      default -> {}
    }
    return station.with(random.below(4) == 0 ? Rules.builder() : rules);
  }

  /** With teams, units, aging or shared servers in place of the rules that those exclude. */
  private static Station sharing(Station any, RandomStream random) {
    Map<Phase, ByClass<Durations>> durations = new EnumMap<>(any.durations());
    durations.keySet().removeIf(phase -> !phase.isByClass());
    if (random.below(2) == 0) {
      durations.put(
          Phase.SERVICE,
          ByClass.all(
              new Durations(
                  new Gamma(2, 1),
                  Schedule.constant(1),
                  (entity, start) -> 0.5 + 0.1 * entity.queueMet() % 1 + 0.2 * entity.visits(0) % 1,
                  null)));
    }
    Rules.Builder rules =
        Rules.builder()
            .queueLimit(any.rules().queueLimit())
            .pool(any.rules().pool())
            .conveyor(any.rules().conveyor())
            .split(any.rules().split());
    int kind = random.below(6);
    switch (kind) {
      case 0, 1 -> rules.units(new Units(0, 1, kind == 1, -1, 1));
      case 2, 3 -> rules.concurrency(List.of(1.0, 0.7));
      case 4 -> rules.aging(ByClass.all(2.0).with(1, 0.5));
      default -> {}
    }
    Station station =
        new Station(
            any.name(),
            any.servers().map(count -> kind < 2 ? 2 * count : count),
            any.cover(),
            durations,
            any.to(),
            rules.build(),
            any.balking());
    if (kind > 2 && random.below(4) > 0) {
      station =
          station.withTeams(
              new Teams(
                  List.of(
                      new Team("first", shifts(random), List.of(new Team.Skill(0, 0, 1.5)), false),
                      new Team(
                          "both",
                          shifts(random),
                          List.of(new Team.Skill(1, 0, 1), new Team.Skill(0, random.below(3), 0.8)),
                          random.below(2) == 0)),
                  List.of()));
    }
    DefectiveDuration again = new DefectiveDuration(0.2, new Exponential(3));
    return random.below(2) == 0
        ? station
        : station.withRetrials(new Retrials(again, random.below(2) == 0 ? again : null));
  }

  private static List<Totals> totals(FlowNetwork network, FlowRun run) {
    return IntStream.range(0, network.stations().size()).mapToObj(run::totals).toList();
  }

  @Property(tries = 1000, seed = "1")
  void aCopyAndARunInPiecesUnderTheSameInputsEqualOneWholeRun(@ForAll long seed) {
    FlowNetwork network = network(seed);
    FlowRun whole = new FlowRun(network, seed);
    whole.runUntil(100);
    FlowRun original = new FlowRun(network, seed);
    original.runUntil(50);
    List<Totals> halfway = totals(network, original);
    FlowRun copy = original.copy();
    copy.runUntil(100);
    assertThat(totals(network, original)).isEqualTo(halfway);
    original.switchTo(network);
    original.runUntil(100);
    assertThat(totals(network, copy))
        .isEqualTo(totals(network, whole))
        .isEqualTo(totals(network, original));
  }

  /**
   * Logging keeps a run off the fast path. The run also restarts, which clears its stations in
   * place.
   */
  @Property(tries = 2000, seed = "6")
  void theFastPathGivesWhatTheGeneralPathDoes(@ForAll long seed) {
    FlowNetwork any = network(seed);
    RandomStream random = RandomStream.of(seed, 1);
    FlowNetwork network =
        new FlowNetwork(
            any.sources(),
            any.stations().stream()
                .map(
                    old -> {
                      Station plain =
                          new Station(
                                  old.name(),
                                  old.servers(),
                                  old.durations(Phase.SERVICE, 0),
                                  old.to().usual())
                              .withRoutes(old.to());
                      return switch (random.below(4)) {
                        case 0 -> old;
                        case 1 -> plain.with(Phase.PATIENCE, Durations.of(Family.CONSTANT.of(1)));
                        default -> plain;
                      };
                    })
                .toList(),
            any.pools());
    FlowRun fast = new FlowRun(network, seed);
    FlowRun logged = new FlowRun(network, seed);
    logged.logVisits(visit -> {});
    for (FlowRun run : List.of(fast, logged)) {
      run.runUntil(40);
      run.restart(run.state());
      assertThat(totals(network, run))
          .allMatch(
              totals ->
                  totals.completed() == 0
                      && totals.busyTime() + totals.queueTime() + totals.dutyTime() == 0);
      run.runUntil(100);
    }
    assertThat(totals(network, fast)).isEqualTo(totals(network, logged));
    assertThat(fast.systemTotals(1)).isEqualTo(logged.systemTotals(1));
    assertThat(fast.state().entities()).isEqualTo(logged.state().entities());
  }

  @Property(tries = 1000, seed = "2")
  void theTotalsAgreeWithTheVisits(@ForAll long seed) {
    FlowNetwork network = network(seed);
    FlowRun run = new FlowRun(network, seed);
    List<Visit> visits = new ArrayList<>();
    run.logVisits(visits::add);
    run.runUntil(200);
    assertThat(visits).extracting(Visit::ended).isSorted();
    visits.addAll(run.unfinishedVisits());
    for (int i = 0; i < network.stations().size(); i++) {
      int station = i;
      List<Visit> here = visits.stream().filter(visit -> visit.station() == station).toList();
      Totals totals = run.totals(station);
      assertThat(totals.arrivals()).isEqualTo(here.size());
      assertThat(totals.completed() + totals.abandoned() + totals.lost())
          .isEqualTo(
              here.stream().filter(visit -> visit.outcome() != Visit.Outcome.UNFINISHED).count());
      // Little's law, on the path itself. An interrupted entity waits again after its start.
      double waited = here.stream().mapToDouble(FlowPropertiesTest::timeInQueue).sum();
      assertThat(totals.queueTime())
          .isBetween(
              waited - 1e-6,
              network.stations().get(i).rules().interrupts() ? Double.MAX_VALUE : waited + 1e-6);
      assertThat(totals.busyTime()).isLessThanOrEqualTo(totals.dutyTime() + 1e-9);
    }
  }

  @Property(tries = 1000, seed = "4")
  void whenArrivalsStopEverythingLeavesUnlessItWaitsForPartsOrIsBlocked(@ForAll long seed) {
    FlowNetwork network = network(seed);
    FlowRun run = new FlowRun(network, seed);
    run.runUntil(80);
    run.switchTo(
        new FlowNetwork(
            network.sources().stream()
                .map(
                    old ->
                        new Source(
                            old.name(),
                            Arrivals.none(),
                            old.priority(),
                            old.to(),
                            null,
                            old.plan()))
                .toList(),
            network.stations(),
            network.pools()));
    run.runUntil(20_000);
    SystemTotals before = run.systemTotals(0).with(run.systemTotals(1));
    run.runUntil(20_001);
    long present =
        Math.round(run.systemTotals(0).with(run.systemTotals(1)).since(before).presence());
    if (network.stations().stream()
        .allMatch(station -> station.rules().queueLimit() == Station.UNLIMITED)) {
      assertThat(run.unfinishedVisits())
          .hasSize((int) present)
          .allMatch(visit -> network.stations().get(visit.station()).rules().kit() != null);
    }
    assertThat(run.unfinishedVisits().size()).isLessThanOrEqualTo((int) present);
  }

  private static double timeInQueue(Visit visit) {
    double left = Double.isNaN(visit.started()) ? visit.ended() : visit.started();
    return (Double.isNaN(left) ? 200 : left) - visit.arrived();
  }

  @Property(tries = 5, seed = "3")
  void replicationsDoNotDependOnThreads(@ForAll long seed) {
    FlowNetwork network = network(seed);
    IntFunction<Totals> replication =
        number -> {
          FlowRun run = new FlowRun(network, RandomStream.derive(seed, number));
          run.runUntil(100);
          return run.totals(0);
        };
    Totals[] alone = IntStream.range(0, 100).mapToObj(replication).toArray(Totals[]::new);
    for (int threads : new int[] {1, 2, 8}) {
      Totals[] together = new Totals[100];
      Replications.run(100, threads, number -> together[number] = replication.apply(number));
      assertThat(together).isEqualTo(alone);
    }
  }

  @Property(tries = 1000, seed = "5")
  void aRunThatRestartsFromItsStateHoldsTheSameEntities(@ForAll long seed) {
    FlowNetwork network = network(seed);
    FlowRun run = new FlowRun(network, seed);
    run.runUntil(25);
    InitialState state = run.state();
    List<Long> visiting = run.unfinishedVisits().stream().map(Visit::entity).toList();
    assertThat(ids(state)).containsAll(visiting);
    run.restart(state);
    assertThat(ids(run.state()))
        .isEqualTo(ids(new FlowRun(network, state, seed).state()))
        .containsAll(visiting);
    assertThat(run.events()).isZero();
    run.runUntil(50);
    assertThat(run.events()).isPositive();
  }

  private static List<Long> ids(InitialState state) {
    return state.entities().stream()
        .filter(
            each ->
                each.stage() != InitialState.Stage.WRAP_UP
                    && each.stage() != InitialState.Stage.DEPARTED)
        .map(InitialState.Present::id)
        .sorted()
        .toList();
  }
}
