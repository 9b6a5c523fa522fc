package dev.gemel.inference.internal.duration;

import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static dev.gemel.inference.Worlds.assertNear;
import static dev.gemel.inference.Worlds.draws;
import static dev.gemel.inference.internal.duration.LearnedFamily.EXPONENTIAL;
import static dev.gemel.inference.internal.duration.LearnedFamily.GAMMA;
import static dev.gemel.inference.internal.duration.LearnedFamily.LOGNORMAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stored state opens under other families and another number of bins. */
class StoredDurationsTest {
  private static final DurationLearner.Ongoing NONE = DurationLearner.Ongoing.of();
  private static final Distribution TRUTH = Lognormal.withMean(100, 90);

  private final RandomStream random = RandomStream.of(1);
  private double now = START;

  private static DurationLearner learner(boolean drifts, LearnedFamily... families) {
    return new DurationLearner(List.of(families), drifts, null, UTC, 1);
  }

  private void feed(int count, DurationLearner... learners) {
    for (int i = 0; i < count; i++) {
      double start = now;
      now += TRUTH.sample(random);
      for (DurationLearner learner : learners) {
        learner.ended(start, now, 1e-6);
        learner.settle(now, NONE);
      }
    }
  }

  private Draws mean(DurationLearner learner) {
    return draws(learner.posterior(now, NONE), now, TimeScaledDurations::meanAtStart);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 7, 33, 403})
  void aRestoredLearnerAndACopyContinueLikeTheOriginal(int before) {
    DurationLearner original = learner(true, GAMMA, LOGNORMAL);
    feed(before, original);
    DurationLearner copy = original.copy();
    DurationLearner restored = learner(true, GAMMA, LOGNORMAL);
    restored.restore(original.save());
    feed(200, original, copy, restored);
    assertThat(mean(copy).values()).isEqualTo(mean(original).values());
    assertThat(mean(restored).values()).isEqualTo(mean(original).values());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAddedFamilyIsFittedToTheEarlierDataToo(boolean drifts) {
    DurationLearner old = learner(drifts, EXPONENTIAL, GAMMA);
    feed(1000, old);
    DurationLearner wider = learner(drifts, LOGNORMAL, GAMMA, EXPONENTIAL);
    wider.restore(old.save());
    assertNear(mean(wider), 100, 4.5 * 0.9 / Math.sqrt(1000));
    feed(300, wider);
    assertThat(wider.posterior(now, NONE).family()).isEqualTo("lognormal");
    assertThat(wider.save().part("fits").parts("families").get(0).number("count"))
        .isGreaterThan(1000);
    assertNear(mean(wider), 100, 4.5 * 0.9 / Math.sqrt(1300));
  }

  @Test
  void aRemovedFamilyIsDropped() {
    DurationLearner old = learner(true, EXPONENTIAL, LOGNORMAL);
    feed(1000, old);
    DurationLearner narrower = learner(true, LOGNORMAL);
    narrower.restore(old.save());
    assertThat(narrower.save().part("fits").parts("families")).hasSize(1);
    assertNear(mean(narrower), 100, 4.5 * 0.9 / Math.sqrt(1000));
  }

  @Test
  void aHistogramWithMoreBinsThanTheLimitKeepsItsWeightAndSum() {
    long[] keys = LongStream.range(0, 1000).map(place -> 2 * place).toArray();
    double[] lengths =
        LongStream.of(keys).mapToDouble(key -> Math.exp((key + 1) / 200.0)).toArray();
    double[] weights = new double[keys.length];
    Arrays.fill(weights, 1);
    Saved bins =
        new Saved()
            .put("key", keys)
            .put("low", lengths)
            .put("high", lengths)
            .put("weight", weights);
    DurationHistogram histogram = new DurationHistogram();
    histogram.restore(
        new Saved().put("bins", bins).put("width", 0.01).put("count", 1000.0).put("ended", 1000.0));
    histogram.add(new CensoredDuration(5, 5));
    assertThat(histogram.bins()).hasSizeLessThan(1000);
    assertThat(histogram.sum(duration -> 1)).isEqualTo(1001);
    assertThat(histogram.sum(CensoredDuration::value))
        .isCloseTo(Arrays.stream(lengths).sum() + 5, within(1e-6));
  }
}
