package dev.gemel.twin.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.output.Interval;
import dev.gemel.twin.experiment.Analysis;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.experiment.Range;
import dev.gemel.twin.experiment.Runs;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.scenario.Variant;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class StudyTest {
  /** The mean of ten values of one input, and the waits of a queue that it serves. */
  record Toy() implements JavaModel {
    @Override
    public List<Input> inputs() {
      return List.of(
          Input.learned("work", Family.EXPONENTIAL),
          Input.given("gap", Family.EXPONENTIAL.of(2)),
          Input.parameter("customers", 10));
    }

    @Override
    public List<String> outputs() {
      return List.of("work", "wait");
    }

    @Override
    public void run(Run run) {
      double[] work =
          DoubleStream.generate(() -> run.sample("work"))
              .limit((long) run.parameter("customers"))
              .toArray();
      double[] waits = new double[work.length];
      for (int i = 1; i < waits.length; i++) {
        waits[i] = Math.max(0, waits[i - 1] + work[i - 1] - run.sample("gap"));
      }
      run.output("work", Arrays.stream(work).average().orElseThrow());
      run.output("wait", waits, customer -> waits[customer] == 0);
    }
  }

  private final RandomStream random = RandomStream.of(1);

  private double[] sample(int size) {
    return DoubleStream.generate(random::exponential).limit(size).toArray();
  }

  /**
   * The posterior of an exponential mean is near the inverse gamma, whose moments give both parts.
   */
  @Test
  void theVarianceSplitsAsTheConjugatePosteriorSays() {
    double[] data = sample(40);
    double mean = Arrays.stream(data).sum() / 39;
    double doubt = mean * mean / 38;
    Runs runs = new Study(new Toy()).fit("work", data).lab().predict(20_000);
    assertThat(runs.variance("work").epistemic()).isCloseTo(doubt, withinPercentage(25));
    assertThat(runs.variance("work").aleatory())
        .isCloseTo((doubt + mean * mean) / 10, withinPercentage(8));
  }

  @Test
  void aStreamIsFollowedThroughAStepAndCanBeSaved() {
    Study study = new Study(new Toy());
    for (int i = 0; i < 1500; i++) {
      study.observe(
          "work",
          Instant.ofEpochSecond(1_700_000_000L + 60L * i),
          random.exponential(i < 1000 ? 1 : 3));
    }
    Runs runs = study.lab().predict(2000);
    assertThat(runs.draws("work").mean()).isCloseTo(3, within(3.5 * 3 / Math.sqrt(200)));
    assertThat(runs.variance("work").epistemic()).isPositive();
    Study copy = new Study(new Toy());
    copy.restore(study.save());
    assertThat(copy.lab().threads(1).predict(2000).draws("work").values())
        .isEqualTo(runs.draws("work").values());
  }

  @Test
  void everyExperimentWorksOnIt() {
    double[] data = sample(20_000);
    double mean = Arrays.stream(data).average().orElseThrow();
    Study study = new Study(new Toy()).fit("work", data);
    Lab lab = study.lab();
    assertThat(
            lab.minimize("wait")
                .scenario("slow", "work.factor=1.2")
                .scenario("quick", "work.factor=0.9")
                .antithetic()
                .run()
                .best())
        .isEqualTo("quick");
    assertThat(
            lab.explore("work")
                .vary(Range.of("work.factor", 1, 2))
                .vary(Range.of("gap.factor", 1, 2))
                .further(0)
                .run()
                .effects()
                .get(0)
                .importance())
        .isGreaterThan(0.95);
    // A mean of n values is a gamma: it stays under 1.5 times its mean with chance 0.884 at n = 6,
    // and 0.921 at 9.
    assertThat(
            lab.optimize(Condition.atMost("work", 1.5 * mean))
                .vary("customers", 1, 100, 1)
                .run()
                .plan()
                .get("customers")
                .get(0))
        .isBetween(7, 10);
    Lab steady =
        new Lab(variant -> study.simulator().scenario(Variant.of(List.of("customers=200000"))));
    Interval wait = steady.analyze("wait").method(Analysis.Method.REGENERATIVE).run().mean();
    assertThat(wait.estimate()).isCloseTo(mean * mean / (2 - mean), within(0.1));
    assertThat(wait.halfWidth()).isBetween(0.01, 0.06);
  }

  @Test
  void mistakesAreNamedWithTheValidChoices() {
    Study study = new Study(new Toy());
    assertThatThrownBy(study::lab).hasMessageContaining("work is to be learned, but has no data");
    assertThatThrownBy(() -> study.fit("gap", 1, 2)).hasMessageContaining("valid ones are: work");
    study.observe("work", Instant.ofEpochSecond(100), 1);
    assertThatThrownBy(() -> study.observe("work", Instant.ofEpochSecond(99), 1))
        .hasMessageContaining("in order of time");
    assertThatThrownBy(() -> study.lab().predict(1, "custmers=3"))
        .hasMessageContainingAll("did you mean 'customers'?", "gap.factor");
    assertThatThrownBy(() -> study.lab().predict(1).draws("cost"))
        .hasMessageContaining("work, wait");
  }
}
