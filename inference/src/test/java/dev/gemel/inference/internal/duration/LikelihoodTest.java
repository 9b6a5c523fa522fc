package dev.gemel.inference.internal.duration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LikelihoodTest {
  /** The ticks make all the ended durations narrow, some of them, and the clock coarse. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1, 300})
  void theFastLikelihoodOfEachFamilyAgreesWithItsDistributions(double tick) {
    RandomStream random = RandomStream.of(1);
    DurationHistogram histogram = new DurationHistogram();
    for (int i = 0; i < 100; i++) {
      double length = Math.exp(random.normal(3, 1.5));
      histogram.add(
          i % 4 == 0
              ? CensoredDuration.rightCensored(length)
              : CensoredDuration.ended(tick * Math.rint(length / tick), tick));
    }
    assertThat(histogram.isCoarse()).isEqualTo(tick == 300);
    DurationLikelihood likelihood = new DurationLikelihood(histogram);
    for (LearnedFamily family : LearnedFamily.values()) {
      for (int trial = 0; trial < 200; trial++) {
        double[] parameters = new double[family.dimension()];
        Arrays.setAll(
            parameters, i -> i < family.locations ? random.normal(3, 2) : random.uniform(-2, 1));
        assertThat(likelihood.of(family, null).at(parameters))
            .as("%s at %s", family, Arrays.toString(parameters))
            .isCloseTo(likelihood.log(family.distribution(parameters)), within(1e-4));
      }
    }
  }

  @Test
  void aMixturesDensityIsRightToEightDeviationsAndNegligibleBeyond() {
    // Three equal parts are one normal, here the standard one.
    double spread = Math.log(1 - 1e-3);
    LognormalParts parts =
        new LognormalParts(
            LearnedFamily.MIXTURE, new double[] {0, 0, 0, spread, spread, spread, 1, -1});
    double[] near = IntStream.rangeClosed(-800, 800).mapToDouble(i -> i / 100.0).toArray();
    assertThat(parts.logDensities(near))
        .containsExactly(
            Arrays.stream(near).map(StandardNormal::logDensity).toArray(), within(3e-8));
    assertThat(Arrays.stream(parts.logDensities(new double[] {-1e200, -40, 12, 1e6})))
        .allMatch(log -> log < Math.log(1e-27));
  }

  @Test
  void groupingAFewOngoingDurationsMovesAFitByFarLessThanItsError() {
    RandomStream random = RandomStream.of(1);
    DurationHistogram rough = new DurationHistogram();
    IntStream.range(0, 20_000)
        .forEach(i -> rough.add(CensoredDuration.ended(90 * random.gamma(2), 1e-6)));
    DurationLikelihood ended = new DurationLikelihood(rough);
    List<CensoredDuration> ongoing =
        Stream.generate(
                () -> CensoredDuration.rightCensored(90 * random.gamma(3) * random.uniform()))
            .limit(400)
            .toList();
    rough.addGrouped(ongoing);
    ToDoubleFunction<Distribution> error =
        shape ->
            new DurationLikelihood(rough).log(shape)
                - ended.log(shape)
                - ongoing.stream().mapToDouble(duration -> shape.logSurvival(duration.low())).sum();
    // These lie one standard error away, so a slope of 1 would move the fit by that much.
    for (Distribution near : List.of(new Gamma(2.02, 180), new Gamma(2, 180.9))) {
      assertThat(error.applyAsDouble(near))
          .isCloseTo(error.applyAsDouble(new Gamma(2, 180)), within(0.2));
    }
  }
}
