package dev.gemel.inference.smc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against conjugate posteriors. Tolerances are 4.5 standard errors over independent samplers. */
class SmcSamplerTest {
  private static final int SAMPLERS = 30;

  /** The log of a Gamma(2, rate 1) variable. */
  private static final Prior LOG_GAMMA =
      new Prior() {
        @Override
        public double[] sample(RandomStream random) {
          return new double[] {Math.log(random.gamma(2))};
        }

        @Override
        public double at(double[] p) {
          return 2 * p[0] - Math.exp(p[0]);
        }
      };

  private static final Prior TWO_NORMALS =
      new Prior() {
        @Override
        public double[] sample(RandomStream random) {
          return new double[] {random.normal(), random.normal()};
        }

        @Override
        public double at(double[] p) {
          return -(p[0] * p[0] + p[1] * p[1]) / 2;
        }
      };

  private static LogDensity poisson(double count, double exposure) {
    return p -> count * p[0] - exposure * Math.exp(p[0]);
  }

  private static void expect(
      List<SmcSampler> samplers, ToDoubleFunction<SmcSampler> estimate, double exact) {
    Tally tally = Tally.of(samplers.stream().mapToDouble(estimate).toArray());
    assertThat(tally.standardError())
        .as("the test's own precision")
        .isLessThan(0.04 * Math.abs(exact));
    assertThat(tally.mean()).isCloseTo(exact, within(4.5 * tally.standardError()));
  }

  private static List<SmcSampler> samplers(Prior prior, UnaryOperator<SmcSampler> learn) {
    return IntStream.range(0, SAMPLERS)
        .mapToObj(seed -> learn.apply(SmcSampler.fromPrior(prior, 1000, seed)))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 25})
  void matchesThePoissonGammaPosteriorAndEvidenceInAnyNumberOfSteps(int steps) {
    List<SmcSampler> samplers =
        samplers(
            LOG_GAMMA,
            first -> {
              SmcSampler sampler = first;
              for (int step = 1; step <= steps; step++) {
                sampler = sampler.advance(poisson(900.0 * step / steps, 100.0 * step / steps));
              }
              return sampler;
            });
    double mean = 902.0 / 101;
    double logEvidence = LogGamma.value(902) - 902 * Math.log(101);
    expect(samplers, sampler -> sampler.mean(p -> Math.exp(p[0])), mean);
    expect(samplers, sampler -> sampler.mean(p -> Math.pow(Math.exp(p[0]) - mean, 2)), mean / 101);
    expect(samplers, sampler -> Math.exp(sampler.logEvidence() - logEvidence), 1);
  }

  @Test
  void findsANarrowRidge() {
    // The sum of two standard normals is measured as 1, with noise of variance v.
    double v = 1e-4;
    List<SmcSampler> samplers =
        samplers(
            TWO_NORMALS, sampler -> sampler.advance(p -> -Math.pow(p[0] + p[1] - 1, 2) / (2 * v)));
    double mean = 1 / (2 + v);
    expect(samplers, sampler -> sampler.mean(p -> p[0]), mean);
    expect(samplers, sampler -> sampler.mean(p -> (p[0] - mean) * (p[1] - mean)), -1 / (2 + v));
    expect(
        samplers,
        sampler -> Math.exp(sampler.logEvidence()),
        Math.sqrt(v / (2 + v)) * Math.exp(-0.5 / (2 + v)));
  }

  @Test
  void aLikelihoodThatRulesOutMostParticlesTruncates() {
    List<SmcSampler> samplers =
        samplers(
            TWO_NORMALS, sampler -> sampler.advance(p -> p[0] > 1 ? 0 : Double.NEGATIVE_INFINITY));
    expect(samplers, sampler -> Math.exp(sampler.logEvidence()), 0.158655);
    expect(samplers, sampler -> sampler.mean(p -> p[0]), 1.525135);
  }

  @Test
  void dataThatNoParticleAllowsAreCountedAndLeaveThePosterior() {
    SmcSampler before = SmcSampler.fromPrior(LOG_GAMMA, 100, 1).advance(poisson(5, 2));
    SmcSampler after = before.advance(p -> Double.NEGATIVE_INFINITY).advance(p -> Double.NaN);
    assertThat(after.refused()).isEqualTo(2);
    assertThat(after.logEvidence()).isEqualTo(before.logEvidence());
    assertThat(after.mean(p -> p[0])).isEqualTo(before.mean(p -> p[0]));
  }

  @Test
  void systematicResamplingGivesEachParticleItsShareWithinOne() {
    Weights weights = Weights.of(0.5, 0, 3.25, 6.25);
    for (int seed = 0; seed < 50; seed++) {
      int[] children = new int[4];
      Arrays.stream(weights.resample(10, RandomStream.of(seed)))
          .forEach(parent -> children[parent]++);
      for (int i = 0; i < 4; i++) {
        assertThat(Math.abs(children[i] - 10 * weights.share(i))).isLessThan(1);
      }
    }
  }
}
