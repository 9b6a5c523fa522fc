package dev.gemel.inference.internal.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.internal.smc.ParticleWeights;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checkpoints, also those of a build with other numbers of particles. The true rate is 1. */
class DriftStateTest {
  private static final int COUNT = 50;

  /** The standard error of the log rate from a single batch, which bounds that of a filter. */
  private static final double ERROR = 1 / Math.sqrt(COUNT);

  private static <F extends DriftFilter> F fed(F filter, int from, int to) {
    for (int batch = from; batch < to; batch++) {
      filter.advance(60.0 * batch, 0);
      filter.observe(new PoissonCount(COUNT, RandomStream.of(batch).gamma(COUNT)), 0);
    }
    return filter;
  }

  private static ParticleSearch search(long seed) {
    return new ParticleSearch(0, 0, 2, 4, seed);
  }

  private static RecursiveMle mle() {
    return new RecursiveMle(WeeklyPattern.NONE, 0, 0, 4);
  }

  private static Saved resized(DriftFilter filter, int size) {
    List<KalmanParticle> particles =
        IntStream.range(0, size)
            .mapToObj(i -> filter.population.get(i % filter.population.size()))
            .toList();
    return filter
        .save()
        .put("particles", KalmanParticle.save(particles))
        .put("weights", ParticleWeights.equal(size).save());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopyAndARestoredFilterContinueLikeTheOriginal(boolean smc) {
    DriftFilter original = fed(smc ? search(1) : mle(), 0, 31);
    DriftFilter copy = original.copy();
    DriftFilter restored = smc ? search(2) : new RecursiveMle();
    restored.restore(original.save());

    double expected = fed(original, 31, 80).meanLog(0);
    assertThat(fed(copy, 31, 80).meanLog(0)).isEqualTo(expected);
    assertThat(fed(restored, 31, 80).meanLog(0)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 200})
  void aSearchWithOtherCountsTakesTheCurrentOnesAtItsNextGeneration(int size) {
    ParticleSearch restored = search(2);
    restored.restore(resized(fed(search(1), 0, 30), size).put("first_explorer", size * 3 / 4));
    assertThat(restored.population.size()).isEqualTo(size);

    fed(restored, 30, 45);
    assertThat(restored.population.size()).isEqualTo(search(1).population.size());
    assertThat(restored.meanLog(0)).isCloseTo(0, within(3 * ERROR));
  }

  @Test
  void anEstimateWithAnotherLayoutKeepsItsDynamicsAndLevel() {
    RecursiveMle original = fed(mle(), 0, 30);
    RecursiveMle restored = new RecursiveMle();
    restored.restore(resized(original, 9).put("regimes", 1).putTexts("probed", List.of("DAY_SD")));

    KalmanParticle estimate = original.population.get(0);
    assertThat(restored.population.size()).isEqualTo(original.population.size());
    assertThat(restored.population.get(0).dynamics)
        .usingRecursiveComparison()
        .isEqualTo(estimate.dynamics);
    assertThat(restored.meanLog(0)).isCloseTo(estimate.level(), within(1e-12));
    assertThat(fed(restored, 30, 45).meanLog(0)).isCloseTo(0, within(3 * ERROR));
  }
}
