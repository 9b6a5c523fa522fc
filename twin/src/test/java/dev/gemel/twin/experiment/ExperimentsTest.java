package dev.gemel.twin.experiment;

import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.constant;
import static dev.gemel.twin.Plants.exponential;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Timing;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Experiments on queues whose answers are known. */
class ExperimentsTest {
  private static final int TRIALS = 50 * Integer.getInteger("gemel.effort", 1);
  private static final String WAIT = "desk.mean_wait";

  /** An M/M/c queue. */
  private static Lab lab(double gap, double service, int servers, double horizon, double warmup) {
    return new Lab(
        new DeskSimulator(exponential(gap), exponential(service), servers, horizon, warmup));
  }

  private static void assertRate(String what, IntPredicate hit, double nominal, boolean atLeast) {
    long hits = IntStream.range(0, TRIALS).filter(hit).count();
    System.out.println(what + ": " + hits + " of " + TRIALS);
    double error = 3 * Math.sqrt(nominal * (1 - nominal) / TRIALS);
    assertThat((double) hits / TRIALS)
        .as(what)
        .isBetween(nominal - error, atLeast ? 1 : nominal + error);
  }

  /** At a load of a half, M/M/1's mean wait is one service time. */
  @ParameterizedTest
  @CsvSource({"REPLICATIONS, 2000", "BATCH_MEANS, 40000", "REGENERATIVE, 40000"})
  @Tag("long")
  void intervalsCoverTheTrueWaitAtTheirRate(Analysis.Method method, double horizon) {
    Lab lab = lab(2, 1, 1, horizon, 0);
    assertRate(
        method.label(),
        seed -> {
          Analyzer analyzer =
              lab.seed(seed).analyze(WAIT).method(method).confidence(0.9).dropWarmUp();
          return (method == Analysis.Method.REPLICATIONS ? analyzer.replications(20) : analyzer)
              .run()
              .mean()
              .covers(1);
        },
        0.9,
        false);
  }

  @Test
  void runsGoOnUntilThePrecisionIsReachedAndTheWarmUpIsFound() {
    Analysis analysis =
        lab(1, 9, 10, 3000, 0)
            .analyze("system.work_in_progress")
            .dropWarmUp()
            .relativePrecision(0.01)
            .run();
    assertThat(analysis.mean().halfWidth() / analysis.mean().estimate()).isBetween(0.007, 0.01);
    assertThat(analysis.mean().estimate()).isCloseTo(9 + erlangC(10, 9) * 9, withinPercentage(3));
    assertThat(analysis.skipped()).isPositive();
    assertThat(analysis.pooled().mean().covers(analysis.mean().estimate(), 0.5)).isTrue();
    assertThat(lab(1, 2, 1, 3000, 0).analyze(WAIT).dropWarmUp().replications(3).run().warnings())
        .anyMatch(warning -> warning.contains("has not settled"));
  }

  @Test
  void whatTheRunsCannotShowIsSaid() {
    Lab lab = lab(60, 30, 1, 1800, 0);
    assertThatThrownBy(() -> lab.analyze(WAIT).method(Analysis.Method.REGENERATIVE).run())
        .hasMessageContaining("needs 30");
    assertThat(lab.analyze("desk.lost").relativePrecision(0.02).run().warnings())
        .anyMatch(warning -> warning.contains("never varied"));
    Comparison tie = lab.minimize("desk.lost").scenario("a").scenario("b", "queue_limit=50").run();
    assertThat(tie.decided()).isFalse();
    assertThat(tie.warnings()).anyMatch(warning -> warning.contains("no run told a from b"));
    assertThat(lab.minimize(WAIT).scenario("open").scenario("shut", "servers=0").run().warnings())
        .anyMatch(warning -> warning.matches("shut: .* more waiting at desk.*"));
    Lab growing = new Lab(new DeskSimulator(constant(180), constant(240), 1, 8 * HOUR, 0));
    Analysis identical = growing.analyze(WAIT).replications(10).run();
    assertThat(identical.warmUp()).isEmpty();
    assertThat(identical.pooled().between().mean()).isLessThan(1e-6);
  }

  @Test
  void theRegenerativeMethodRefusesWhatDoesNotRegenerate() {
    Lab regular = new Lab(new DeskSimulator(constant(2), exponential(1), 1, 1000, 0));
    assertThatThrownBy(() -> regular.analyze(WAIT).method(Analysis.Method.REGENERATIVE).run())
        .hasMessageContaining("not Poisson");
  }

  /**
   * With unlimited servers the time in the system is the service time, so the rivals trail by
   * exactly the indifference.
   */
  @Test
  @Tag("long")
  void selectionIsRightAsOftenAsPromised() {
    Lab lab = lab(1, 1, 100, 15, 15).threads(1);
    assertRate(
        "selection",
        seed ->
            lab.seed(seed)
                .minimize("system.work_in_progress")
                .independent()
                .confidence(0.9)
                .indifference(0.06)
                .scenario("b", "service=1.06")
                .scenario("a")
                .scenario("c", "service=1.06")
                .run()
                .best()
                .equals("a"),
        0.9,
        true);
  }

  @Test
  void commonRandomNumbersAndAntitheticPairsSaveVariance() {
    Supplier<Comparer> comparer =
        () ->
            lab(60, 45, 1, 8 * 3600, 0)
                .minimize(WAIT)
                .scenario("now")
                .scenario("faster", "service=42")
                .replications(2000);
    Comparison.Entry common = comparer.get().run().scenarios().get("now");
    Comparison.Entry apart = comparer.get().independent().run().scenarios().get("now");
    Comparison.Entry mirrored = comparer.get().antithetic().run().scenarios().get("now");
    double saved = 1 - Math.pow(common.paired().halfWidth() / apart.paired().halfWidth(), 2);
    double savedByPairs = 1 - Math.pow(mirrored.mean().halfWidth() / common.mean().halfWidth(), 2);
    System.out.printf(
        "variance saved: %.3f by common numbers (reported: %.3f), %.3f by antithetic pairs%n",
        saved, common.varianceSaved(), savedByPairs);
    assertThat(saved).isGreaterThan(0.8).isCloseTo(common.varianceSaved(), within(0.03));
    assertThat(apart.varianceSaved()).isCloseTo(0, within(3.5 / Math.sqrt(2000)));
    assertThat(savedByPairs).isPositive();
    assertThat(mirrored.mean().estimate())
        .isCloseTo(common.mean().estimate(), within(3 * common.mean().halfWidth()));
  }

  private static double erlangC(int servers, double load) {
    double blocking = 1;
    for (int k = 1; k <= servers; k++) {
      blocking = load * blocking / (k + load * blocking);
    }
    return blocking / (1 - load / servers * (1 - blocking));
  }

  @ParameterizedTest
  @CsvSource({"36, 180", "9, 180", "18, 300"})
  void staffingAgreesWithErlangC(double gap, double service) {
    double load = service / gap;
    int expected =
        IntStream.range((int) load + 1, 100)
            .filter(c -> 1 - erlangC(c, load) * Math.exp(-(c - load) * 20 / service) >= 0.8)
            .findFirst()
            .orElseThrow();
    Optimum optimum =
        lab(gap, service, 1, 30_000 * gap, 3600)
            .optimize(Condition.atLeast("desk.service_level", 0.8))
            .vary("servers", (int) load + 1, 100, 1)
            .confidence(0.5)
            .replications(10)
            .run();
    assertThat(optimum.met()).isTrue();
    assertThat(optimum.plan()).containsValue(List.of(expected));
  }

  @Test
  void aPlanByPeriodIsAsCheapAsBruteForceFinds() {
    Calendar rates =
        Calendar.daily(
            new TreeMap<>(
                Map.of(
                    LocalTime.of(0, 0),
                    30 / HOUR,
                    LocalTime.of(1, 0),
                    150 / HOUR,
                    LocalTime.of(2, 0),
                    60 / HOUR)));
    Simulator simulator =
        new DeskSimulator(new Timing.Rates(rates), exponential(120), 1, 3 * HOUR, 0);
    Optimum optimum =
        new Lab(simulator)
            .optimize(Condition.atLeast("desk.service_level", 0.8))
            .periods(HOUR, 3 * HOUR)
            .vary("servers", 1, 1000, 1)
            .run();
    List<Integer> plan = optimum.plan().get("servers");
    int total = plan.stream().mapToInt(count -> count).sum();
    assertThat(optimum.met()).isTrue();
    ToDoubleFunction<List<Integer>> chance =
        counts -> {
          Scenario scenario =
              simulator.scenario(new Variant(List.of(), Map.of("servers", counts), 3600));
          int level = scenario.metrics().indexOf("desk.service_level");
          return IntStream.range(0, 400)
                  .filter(
                      run ->
                          scenario.run(new Trial(99, run, Trial.Sampling.INDEPENDENT))
                                  .values()[level]
                              >= 0.8)
                  .count()
              / 400.0;
        };
    double error = 3 * Math.sqrt(0.09 / 400);
    assertThat(chance.applyAsDouble(plan)).isGreaterThan(0.9 - error);
    for (int first = 1; first < total - 2; first++) {
      for (int second = 1; first + second < total - 1; second++) {
        assertThat(chance.applyAsDouble(List.of(first, second, total - 1 - first - second)))
            .isLessThan(0.9 + error);
      }
    }
  }

  @Test
  void aTargetOutOfReachGivesTheNearestPlan() {
    Optimum optimum =
        lab(60, 120, 1, 3600, 0)
            .optimize(Condition.atMost("system.time_in_system", 60))
            .vary("servers", 1, 1000, 1)
            .replications(100)
            .run();
    assertThat(optimum.met()).isFalse();
    assertThat(optimum.plan().get("servers").get(0)).isBetween(4, 8);
  }

  @Test
  void explorationFindsWhatMattersAndLooksWhereItIsUnsure() {
    Exploration exploration =
        lab(60, 60, 1, 4 * HOUR, 0)
            .explore("desk.utilization")
            .vary(Range.of("service", 20, 60))
            .vary(Range.ofWhole("servers", 2, 3))
            .vary(Range.of("service_level", 10, 30))
            .run();
    assertThat(exploration.effects())
        .extracting(effect -> effect.predictor().name())
        .containsExactly("service", "servers", "service_level");
    assertThat(exploration.metamodel().at(48, 2, 20).mean()).isCloseTo(0.4, within(0.02));
    assertThat(
            exploration.points().stream()
                .filter(point -> point.role() == Exploration.Role.DESIGN)
                .map(point -> (int) (2 * (point.values().get(0) - 20))))
        .doesNotHaveDuplicates()
        .hasSize(80);
    assertThat(exploration.points())
        .extracting(point -> point.role().label())
        .containsOnly("design", "least_sure", "held_out");
    assertThat(exploration.heldOut().explained()).isGreaterThan(0.95);
  }
}
