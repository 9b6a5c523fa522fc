package dev.gemel.inference.internal.learn;

import static dev.gemel.inference.Worlds.HOUR;
import static dev.gemel.inference.Worlds.START;
import static dev.gemel.inference.Worlds.assertNear;
import static dev.gemel.inference.Worlds.draws;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  /** Each share of a Dirichlet is a beta, whose mean and second moment are known. */
  @Test
  void sparseDrawsAreDirichletAlsoAfterARestore() {
    double[] prior = new double[40];
    Arrays.fill(prior, 1.0 / 40);
    ShareLearner first = new ShareLearner(prior, false).sparse();
    IntStream.of(7, 31, 7).forEach(choice -> first.observe(0, choice));
    ShareLearner learner = new ShareLearner(prior, false).sparse();
    learner.restore(first.save());
    Horizon now = new Horizon(0, 0, new Slots(ZoneOffset.UTC));
    RandomStream random = RandomStream.of(1);
    Function<RandomStream, double[]> sampler = learner.posterior().sampler(now);
    List<double[]> draws = Stream.generate(() -> sampler.apply(random)).limit(40_000).toList();

    for (int choice : new int[] {0, 7, 31, 39}) {
      double count = 1.0 / 40 + (choice == 7 ? 2 : choice == 31 ? 1 : 0);
      assertThat(learner.posterior().estimate(now)[choice]).isCloseTo(count / 4, within(1e-12));
      for (int power = 1; power <= 2; power++) {
        int exponent = power;
        Draws moment =
            new Draws(
                draws.stream().mapToDouble(draw -> Math.pow(draw[choice], exponent)).toArray());
        assertThat(moment.mean())
            .isCloseTo(
                count / 4 * (power == 1 ? 1 : (count + 1) / 5), within(4 * moment.sd() / 200));
      }
    }
  }

  @Test
  void sparseGroupsHaveTheMeansOfDenseOnes() {
    double[] prior = new double[40];
    Arrays.fill(prior, 1.0 / 40);
    GroupedShares dense = new GroupedShares(prior, true);
    GroupedShares sparse = new GroupedShares(prior, true).sparse();
    RandomStream random = RandomStream.of(2);
    for (int i = 0; i < 30; i++) {
      int choice = 3 * (i % 2) + random.below(5);
      dense.observe(i, i % 2, choice);
      sparse.observe(i, i % 2, choice);
    }
    Horizon now = new Horizon(0, 0, new Slots(ZoneOffset.UTC));
    assertThat(sparse.byGroup().get(1).estimate(now).dense(40))
        .containsExactly(dense.byGroup().get(1).estimate(now).dense(40), within(1e-9));
  }
}
