package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.UTC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.smc.Weights;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stored state opens under other grids and another number of choices. */
class StoredSharesTest {
  private static final Horizon HORIZON = new Horizon(START, HOUR, UTC);
  private static final double[] PRIOR = {1, 1};

  @ParameterizedTest
  @ValueSource(ints = {2, 9})
  void aLearnerContinuesWithTheMemoriesThatItBeganWith(int memories) {
    ShareLearner old =
        new ShareLearner(
            PRIOR, IntStream.range(0, memories).mapToDouble(i -> 1e6 / (1 << i)).toArray());
    IntStream.range(0, 100).forEach(i -> old.observe(START + i * HOUR, i % 5 == 0 ? 0 : 1));
    ShareLearner restored = new ShareLearner(PRIOR, true);
    restored.restore(old.save());
    for (int i = 100; i < 150; i++) {
      old.observe(START + i * HOUR, i % 2);
      restored.observe(START + i * HOUR, i % 2);
    }
    assertThat(restored.posterior().estimate(HORIZON)).isEqualTo(old.posterior().estimate(HORIZON));
  }

  @Test
  void anAddedChoiceStartsFromItsPrior() {
    ShareLearner old = new ShareLearner(PRIOR, false);
    IntStream.range(0, 7).forEach(i -> old.observe(START, i < 5 ? 0 : 1));
    ShareLearner wider = new ShareLearner(new double[] {1, 1, 1}, false);
    wider.restore(old.save());
    assertThat(wider.posterior().estimate(HORIZON))
        .containsExactly(new double[] {0.6, 0.3, 0.1}, within(1e-12));
  }

  @Test
  void groupsContinueWithTheStoredConcentrations() {
    Saved saved =
        new GroupedShares(PRIOR, false)
            .save()
            .put("concentrations", new double[] {4})
            .put("concentration_weights", Weights.equal(1).save());
    GroupedShares restored = new GroupedShares(PRIOR, false);
    restored.restore(saved);
    IntStream.range(0, 12).forEach(i -> restored.observe(START, i % 2, i % 2));
    // Six observations, and a prior worth four around the pooled half.
    assertThat(restored.byGroup().get(0).estimate(HORIZON).shares())
        .containsExactly(new double[] {0.8, 0.2}, within(1e-12));
  }
}
