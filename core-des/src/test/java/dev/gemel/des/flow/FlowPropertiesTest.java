package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.kernel.Replications;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** What must hold for any network. Each seed stands for one random network with every mechanism. */
class FlowPropertiesTest {
  private static FlowNetwork network(long seed) {
    RandomStream random = RandomStream.of(seed);
    int size = 1 + random.below(4);
    List<Station> stations = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      boolean breaks = random.below(3) == 0;
      Schedule servers =
          breaks
              ? Schedule.constant(2)
              : Schedule.steps(
                  new double[] {0, 30, 60}, new double[] {2, random.below(3), 1 + random.below(3)});
      Routes to = new Routes(new int[] {random.below(size), Routes.EXIT}, new double[] {1, 1});
      Station station = new Station("s" + i, servers, Durations.of(new Gamma(2, 1)), to);
      station =
          breaks
              ? station.withBreakdowns(new Breakdowns(new Exponential(9), new Uniform(1, 2)))
              : station;
      station =
          random.below(2) == 0 ? station.withPatience(Durations.of(new Weibull(1.2, 30))) : station;
      stations.add(random.below(3) == 0 ? station.withQueueLimit(random.below(4)) : station);
    }
    List<Source> sources = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      sources.add(
          new Source(
              "c" + i,
              Arrivals.of(new Exponential(1.5)),
              random.below(2),
              Routes.to(random.below(size))));
    }
    return new FlowNetwork(sources, stations);
  }

  private static List<Totals> totals(FlowNetwork network, FlowRun run) {
    return IntStream.range(0, network.stations().size()).mapToObj(run::totals).toList();
  }

  @Property(tries = 200, seed = "1")
  void aCopyAndARunInPiecesEqualOneWholeRun(@ForAll long seed) {
    FlowNetwork network = network(seed);
    FlowRun whole = new FlowRun(network, seed);
    whole.runUntil(100);
    FlowRun original = new FlowRun(network, seed);
    original.runUntil(50);
    List<Totals> halfway = totals(network, original);
    FlowRun copy = original.copy();
    copy.runUntil(100);
    assertThat(totals(network, original)).isEqualTo(halfway);
    original.runUntil(100);
    assertThat(totals(network, copy))
        .isEqualTo(totals(network, whole))
        .isEqualTo(totals(network, original));
  }

  @Property(tries = 200, seed = "2")
  void theBooksAgreeWithTheVisits(@ForAll long seed) {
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
      assertThat(totals.queueTime())
          .isCloseTo(
              here.stream().mapToDouble(FlowPropertiesTest::timeInQueue).sum(), within(1e-6));
      assertThat(totals.busyTime()).isLessThanOrEqualTo(totals.dutyTime() + 1e-9);
    }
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
}
