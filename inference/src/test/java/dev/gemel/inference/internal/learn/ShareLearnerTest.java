package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.assertNear;
import static dev.gemel.inference.Worlds.draws;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import org.junit.jupiter.api.Test;

class ShareLearnerTest {
  @Test
  void constantSharesHaveTheirDirichletPosterior() {
    ShareLearner learner = new ShareLearner(new double[] {1, 1}, false);
    for (int i = 0; i < 30; i++) {
      learner.observe(START + i * HOUR, i < 8 ? 0 : 1);
    }
    Draws share = draws(learner.posterior(), START, shares -> shares[0]);
    double sd = Math.sqrt(9.0 * 23 / (32 * 32 * 33));
    assertThat(share.mean()).isCloseTo(9.0 / 32, within(4.5 * sd / Math.sqrt(2000)));
    assertThat(share.sd()).isCloseTo(sd, within(4.5 * sd / Math.sqrt(4000)));
  }

  @Test
  void driftingSharesAreTightWhileSteadyAndFollowAStep() {
    RandomStream random = RandomStream.of(1);
    ShareLearner learner = new ShareLearner(new double[] {0.5, 0.5}, true);
    for (int i = 0; i < 5400; i++) {
      if (i == 5000) {
        assertNear(
            draws(learner.posterior(), START, shares -> shares[0]), 0.1, 4.5 * 3 / Math.sqrt(5000));
      }
      learner.observe(START + 60.0 * i, random.uniform() < (i < 5000 ? 0.1 : 0.5) ? 0 : 1);
    }
    assertNear(draws(learner.posterior(), START, shares -> shares[0]), 0.5, 4.5 / Math.sqrt(200));
  }
}
