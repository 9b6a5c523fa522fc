package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.internal.entity.DefectiveDuration;
import dev.gemel.des.statistics.Tally;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Long-run means against exact results, within 4.5 standard errors over independent runs. */
class QueueingTheoryTest {
  private static final double WARM_UP = 300;
  private static final double LENGTH = 10_000;

  private static Source poisson(double rate, int priority) {
    return new Source("in", Arrivals.of(new Exponential(1 / rate)), priority, Routes.to(0));
  }

  private static Station station(int servers, Distribution service, Routes to) {
    return new Station("station", Schedule.constant(servers), Durations.of(service), to);
  }

  private static Station markov(int servers, double mean) {
    return station(servers, new Exponential(mean), Routes.to(Routes.EXIT));
  }

  private static FlowNetwork network(double rate, Station... stations) {
    return new FlowNetwork(List.of(poisson(rate, 0)), List.of(stations));
  }

  private static void expect(FlowNetwork network, int station, Metric metric, double exact) {
    expect(network, run -> run.totals(station), metric, exact);
  }

  private static void expect(
      FlowNetwork network, Function<FlowRun, Totals> totals, Metric metric, double exact) {
    Tally tally = new Tally();
    for (int seed = 0; seed < 30; seed++) {
      FlowRun run = new FlowRun(network, seed);
      run.runUntil(WARM_UP);
      Totals before = totals.apply(run);
      run.runUntil(WARM_UP + LENGTH);
      tally.add(metric.of(totals.apply(run).since(before), LENGTH));
    }
    assertThat(tally.standardError()).as("the test's own precision").isLessThan(0.02 * exact);
    assertThat(tally.mean())
        .as(metric.name())
        .isCloseTo(exact, within(4.5 * tally.standardError()));
  }

  /** The stationary distribution of a birth-death chain on 0 to {@code top}. */
  private static double[] stationary(double birth, IntToDoubleFunction death, int top) {
    double[] p = new double[top + 1];
    p[0] = 1;
    for (int n = 1; n <= top; n++) {
      p[n] = p[n - 1] * birth / death.applyAsDouble(n);
    }
    double sum = Arrays.stream(p).sum();
    return Arrays.stream(p).map(x -> x / sum).toArray();
  }

  @Test
  void singleServer() {
    FlowNetwork network = network(1, markov(1, 0.5));
    expect(network, 0, Metric.UTILIZATION, 0.5);
    expect(network, 0, Metric.MEAN_WAIT, 0.5);
    expect(network, 0, Metric.MEAN_QUEUE, 0.5);
  }

  @Test
  void erlangC() {
    double erlangB = 1;
    for (int c = 1; c <= 10; c++) {
      erlangB = 8 * erlangB / (c + 8 * erlangB);
    }
    double delayed = erlangB / (1 - 0.8 * (1 - erlangB));
    expect(network(8, markov(10, 1)), 0, Metric.MEAN_WAIT, delayed / (10 - 8));
  }

  @Test
  void erlangA() {
    double[] p = stationary(6, n -> Math.min(n, 5) + 0.5 * Math.max(0, n - 5), 200);
    double queue = IntStream.range(5, p.length).mapToDouble(n -> (n - 5) * p[n]).sum();
    FlowNetwork network =
        network(6, markov(5, 1).with(Phase.PATIENCE, Durations.of(new Exponential(2))));
    expect(network, 0, Metric.MEAN_QUEUE, queue);
    expect(network, 0, Metric.MEAN_WAIT, queue / 6);
    expect(network, 0, Metric.ABANDONED, 0.5 * queue * LENGTH);
  }

  @Test
  void pollaczekKhinchine() {
    Routes exit = Routes.to(Routes.EXIT);
    expect(network(0.7, station(1, new Constant(1), exit)), 0, Metric.MEAN_WAIT, 0.7 / 0.6);
    expect(
        network(0.7, station(1, Lognormal.withMean(1, 0.8), exit)),
        0,
        Metric.MEAN_WAIT,
        0.7 * 1.64 / 0.6);
  }

  @Test
  void jacksonNetworkWithFeedback() {
    FlowNetwork network =
        network(
            1,
            station(1, new Exponential(0.4), new Routes(new int[] {1, 0}, new double[] {0.8, 0.2})),
            station(
                1,
                new Exponential(0.5),
                new Routes(new int[] {0, Routes.EXIT}, new double[] {0.25, 0.75})));
    // The traffic equations give flows of 5/3 and 4/3, so both loads are 2/3.
    assertThat(IntStream.of(0, 1).mapToDouble(new TrafficEquations(network, 1)::load).toArray())
        .containsExactly(new double[] {2.0 / 3, 2.0 / 3}, within(1e-6));
    for (int station = 0; station < 2; station++) {
      expect(network, station, Metric.MEAN_QUEUE, 4.0 / 3);
    }
  }

  @Test
  void finiteQueueLosesArrivals() {
    double[] p = stationary(1.2, n -> 1, 4);
    expect(
        network(1.2, markov(1, 1).with(Rules.builder().queueLimit(3))),
        0,
        Metric.LOST,
        1.2 * p[4] * LENGTH);
  }

  @Test
  void cobhamsPriorityWaits() {
    FlowNetwork network =
        new FlowNetwork(List.of(poisson(0.4, 0), poisson(0.3, 7)), List.of(markov(1, 1)));
    expect(network, run -> run.totals(0, 1), Metric.MEAN_WAIT, 0.7 / 0.7);
    expect(network, run -> run.totals(0, 0), Metric.MEAN_WAIT, 0.7 / (0.7 * 0.3));
  }

  @Test
  void aSaturatedLineWithNoBufferPassesTwoThirds() {
    Station first =
        station(1, new Exponential(1), Routes.to(1)).with(Rules.builder().queueLimit(20));
    expect(
        network(5, first, markov(1, 1).with(Rules.builder().queueLimit(0))),
        1,
        Metric.COMPLETED,
        LENGTH * 2 / 3);
  }

  @Test
  void saturatedServersWorkForTheirAvailability() {
    Station station = station(3, new Constant(1), Routes.to(Routes.EXIT));
    FlowNetwork network =
        network(
            9,
            station
                .with(Rules.builder().queueLimit(30))
                .withBreakdowns(new Exponential(8), new Constant(2)));
    expect(network, 0, Metric.COMPLETED, 3 * 0.8 * LENGTH);
    expect(network, 0, Metric.UTILIZATION, 0.8);
  }

  @Test
  void arrivalsFollowTheIntegralOfTheirRate() {
    Schedule rate = Schedule.steps(new double[] {0, 1300, 2300, 9300}, new double[] {1, 0, 0.5, 0});
    Source source = new Source("in", new Arrivals(new Exponential(1), rate), 0, Routes.to(0));
    expect(new FlowNetwork(List.of(source), List.of(markov(9, 1))), 0, Metric.ARRIVALS, 4500);
  }

  @Test
  void preemptivePriorities() {
    FlowNetwork network =
        new FlowNetwork(
            List.of(poisson(0.4, 0), poisson(0.3, 7)),
            List.of(markov(1, 1).with(Rules.builder().preemption(Rules.Interruption.RESUME))));
    // The high class has an M/M/1 queue to itself, and both together have one too.
    expect(network, run -> run.totals(0, 1), Metric.MEAN_QUEUE, 0.09 / 0.7);
    expect(network, run -> run.totals(0, 0), Metric.MEAN_QUEUE, 0.7 / 0.3 - 0.3 / 0.7 - 0.4);
  }

  @Test
  void shortestFirstFollowsPhipps() {
    double wait =
        IntStream.range(0, 1000)
            .mapToDouble(
                i -> 0.7 * (4.0 / 3) / 2 / Math.pow(1 - 0.7 * Math.pow((i + 0.5) / 500, 2) / 4, 2))
            .average()
            .orElseThrow();
    expect(
        network(
            0.7,
            station(1, new Uniform(0, 2), Routes.to(Routes.EXIT))
                .with(Rules.builder().order(Rules.Order.SHORTEST_FIRST))),
        0,
        Metric.MEAN_WAIT,
        wait);
  }

  @Test
  void batchArrivalsWaitForThoseAheadInTheirBatch() {
    Source threes =
        new Source(
            "in", Arrivals.of(new Exponential(6)), 0, Routes.to(0), new Constant(3), List.of());
    expect(
        new FlowNetwork(List.of(threes), List.of(markov(1, 1))),
        0,
        Metric.MEAN_WAIT,
        (0.5 + 1) / 0.5);
  }

  @Test
  void balkingThinsTheBirths() {
    // Half balk whenever the server is busy: the states have weights 1, 1, 1/2, 1/4 and so on.
    expect(
        network(1, markov(1, 1).withBalking(Schedule.constant(0.5))),
        0,
        Metric.LOST,
        0.5 * 2 / 3 * LENGTH);
  }

  @Test
  void aPoolOfOneMakesTwoStationsOneQueue() {
    Station pooled = markov(5, 1).with(Rules.builder().pool(0).answerWithin(2));
    Source both =
        new Source(
            "in", Arrivals.of(new Exponential(2)), 0, Routes.among(Routes.Choice.RANDOM, 0, 1));
    FlowNetwork network =
        new FlowNetwork(
            List.of(both), List.of(pooled, pooled), List.of(new Pool("p", Schedule.constant(1))));
    expect(network, 1, Metric.MEAN_WAIT, 1);
    expect(network, 0, Metric.SERVICE_LEVEL, 1 - 0.5 * Math.exp(-1));
  }

  @Test
  void theShortestOfTwoBufferlessStationsIsErlangsLossSystem() {
    Station bare = markov(1, 1).with(Rules.builder().queueLimit(0));
    Source either =
        new Source(
            "in", Arrivals.of(new Exponential(1)), 0, Routes.among(Routes.Choice.SHORTEST, 0, 1));
    expect(
        new FlowNetwork(List.of(either), List.of(bare, bare)),
        1,
        Metric.COMPLETED,
        (1 - 0.5 / 2.5) / 2 * LENGTH);
  }

  /** The state is the busy servers of each team, and those who wait of each class. */
  @Test
  void twoClassesAndTwoTeamsMatchTheirMarkovChain() {
    double buyers = 1.8;
    double owners = 0.5;
    int top = 45;
    MarkovChain chain =
        new MarkovChain(
            new int[4],
            (s, move) -> {
              move.accept(
                  s[0] < 2
                      ? new int[] {s[0] + 1, s[1], 0, s[3]}
                      : s[1] < 1
                          ? new int[] {2, 1, 0, 0}
                          : new int[] {2, 1, Math.min(top, s[2] + 1), s[3]},
                  buyers);
              move.accept(
                  s[1] < 1
                      ? new int[] {s[0], 1, 0, 0}
                      : new int[] {s[0], 1, s[2], Math.min(top, s[3] + 1)},
                  owners);
              move.accept(
                  s[2] > 0 ? new int[] {2, 1, s[2] - 1, s[3]} : new int[] {s[0] - 1, s[1], 0, s[3]},
                  s[0]);
              move.accept(
                  s[3] > 0
                      ? new int[] {s[0], 1, s[2], s[3] - 1}
                      : s[2] > 0 ? new int[] {2, 1, s[2] - 1, 0} : new int[] {s[0], 0, 0, 0},
                  1.25 * s[1]);
            });
    Teams teams =
        new Teams(
            List.of(
                new Team("sales", Schedule.constant(2), List.of(new Team.Skill(0, 0, 1)), false),
                new Team(
                    "mixed",
                    Schedule.constant(1),
                    List.of(new Team.Skill(1, 0, 1.25), new Team.Skill(0, 0, 1.25)),
                    false)),
            List.of());
    FlowNetwork network =
        new FlowNetwork(
            List.of(poisson(buyers, 0), poisson(owners, 0)),
            List.of(markov(1, 1).withTeams(teams)));
    expect(network, run -> run.totals(0, 0), Metric.MEAN_QUEUE, chain.mean(s -> s[2]));
    expect(network, run -> run.totals(0, 1), Metric.MEAN_QUEUE, chain.mean(s -> s[3]));
    expect(network, 0, Metric.UTILIZATION, chain.mean(s -> (s[0] + s[1]) / 3.0));
  }

  /**
   * The state is the small and the large entities in service, the queue, and the size of its head.
   */
  @Test
  void aQueueOfOneAndThreeUnitsMatchesItsMarkovChain() {
    double rate = 0.9;
    double large = 0.3;
    MarkovChain chain =
        new MarkovChain(
            new int[4],
            (s, move) -> {
              admit(s[0], s[1], Math.min(60, s[2] + 1), s[3], rate, large, move);
              admit(s[0] - 1, s[1], s[2], s[3], s[0], large, move);
              admit(s[0], s[1] - 1, s[2], s[3], s[1], large, move);
            });
    Source jobs =
        new Source(
            "jobs",
            Arrivals.of(new Exponential(1 / rate)),
            0,
            Routes.to(0),
            null,
            List.of(),
            random -> new double[] {random.uniform() < large ? 3 : 1},
            null,
            false);
    FlowNetwork network =
        new FlowNetwork(
            List.of(jobs),
            List.of(markov(4, 1).with(Rules.builder().units(new Units(0, 1, false, -1, 1)))));
    expect(network, 0, Metric.MEAN_QUEUE, chain.mean(s -> s[2]));
    expect(network, 0, Metric.UTILIZATION, rate * (1 + 2 * large) / 4);
  }

  /** Starts heads of the queue while they fit. A head of size 0 has not shown its size yet. */
  private static void admit(
      int ones,
      int threes,
      int queue,
      int head,
      double rate,
      double large,
      ObjDoubleConsumer<int[]> move) {
    if (queue > 0 && head == 0) {
      admit(ones, threes, queue, 1, rate * (1 - large), large, move);
      admit(ones, threes, queue, 3, rate * large, large, move);
    } else if (queue > 0 && ones + 3 * threes + head <= 4) {
      admit(
          ones + (head == 1 ? 1 : 0),
          threes + (head == 3 ? 1 : 0),
          queue - 1,
          0,
          rate,
          large,
          move);
    } else {
      move.accept(new int[] {ones, threes, queue, head}, rate);
    }
  }

  /** The mean orbit is from Falin and Templeton (1997), and each entity in it tries at one rate. */
  @Test
  void theRetrialQueueHasItsKnownOrbit() {
    double load = 0.6;
    double retries = 2;
    double orbit = load * (load + retries * load) / (retries * (1 - load));
    FlowNetwork network =
        network(
            load,
            markov(1, 1)
                .with(Rules.builder().queueLimit(0))
                .withRetrials(
                    new Retrials(new DefectiveDuration(1, new Exponential(1 / retries)), null)));
    expect(network, 0, Metric.LOST, LENGTH * retries * orbit);
    expect(network, 0, Metric.UTILIZATION, load);
  }

  @Test
  void thoseWhoReturnAddToTheLoadAsInAJacksonNetwork() {
    FlowNetwork network =
        network(
            0.4,
            markov(1, 1)
                .withRetrials(new Retrials(null, new DefectiveDuration(0.25, new Exponential(7)))));
    double load = 0.4 / 0.75;
    expect(network, 0, Metric.MEAN_WAIT, load / (1 - load));
  }

  /**
   * Kleinrock (1964): the slower class waits as in FIFO, over 1 - (load of the faster)(1 - ratio).
   */
  @Test
  void prioritiesThatGrowWithTheWaitGiveKleinrocksWaits() {
    double fifo = 0.7 / 0.3;
    double slow = fifo / (1 - 0.4 * (1 - 0.25));
    FlowNetwork network =
        new FlowNetwork(
            List.of(poisson(0.3, 0), poisson(0.4, 0)),
            List.of(markov(1, 1).with(Rules.builder().aging(ByClass.all(4.0).with(1, 1.0)))));
    expect(network, run -> run.totals(0, 0), Metric.MEAN_WAIT, slow);
    expect(network, run -> run.totals(0, 1), Metric.MEAN_WAIT, (0.7 * fifo - 0.3 * slow) / 0.4);
  }

  @Test
  void aServerThatSlowsWhenSharedIsABirthDeathChain() {
    List<Double> speeds = List.of(1.0, 0.8, 0.6);
    double[] p = stationary(1.1, n -> Math.min(3, n) * speeds.get(Math.min(3, n) - 1), 200);
    expect(
        network(1.1, markov(1, 1).with(Rules.builder().concurrency(speeds))),
        0,
        Metric.UTILIZATION,
        IntStream.range(0, p.length).mapToDouble(n -> Math.min(3, n) * p[n] / 3).sum());
  }
}
