package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.filter.Memory;
import dev.gemel.inference.internal.aggregate.Intensity;
import dev.gemel.inference.internal.aggregate.IntensityLearner;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.twin.model.Model;
import java.util.List;
import java.util.Optional;

/**
 * Gives the gaps and durations of a block their patterns and change reports. What each window alone
 * says of one becomes the count with the same score and information, for its level to learn.
 */
final class BlockPatterns extends Stateful<BlockPatterns> {
  /** The standard deviation of each log before a window. */
  private static final double VAGUE_SD = 0.7;

  /**
   * From so many windows on, a level says better than the filter's random walk how it will move.
   */
  private static final int ENOUGH = 24;

  /** Indexes among the unknowns. */
  private final List<Integer> followed;

  @Stored private List<IntensityLearner> levels;
  @Stored private int windows;

  BlockPatterns(Model model, ParameterVector unknowns) {
    followed =
        unknowns.timings.stream()
            .map(id -> requireNonNull(unknowns.indexes.get(id)))
            .filter(
                index ->
                    unknowns.all.get(index).drifts() && unknowns.all.get(index).phase().isByClass())
            .toList();
    levels =
        followed.stream().map(index -> new IntensityLearner(model.slots(), true, null, 0)).toList();
  }

  /** {@code after} is the filter's memory at the end of a window. */
  void observe(double from, double until, Memory after) {
    double[] means = after.summary().mean();
    int size = means.length;
    double[] covariance = after.summary().covariance();
    // The others stay as uncertain as they are, so their doubt counts against what it says.
    followed.forEach(index -> covariance[index * size + index] += VAGUE_SD * VAGUE_SD);
    Gaussian alone = after.latestGiven(new Gaussian(means, covariance));
    for (int i = 0; i < followed.size(); i++) {
      int index = followed.get(i);
      double before = covariance[index * size + index];
      double information = 1 / alone.covariance()[index * size + index] - 1 / before;
      double mean = alone.mean()[index];
      if (information > 0.1) {
        levels
            .get(i)
            .observe(
                from,
                until,
                Math.max(0, information - (mean - means[index]) / before),
                information * Math.exp(mean),
                new double[0]);
        levels.get(i).closeBatch(1);
      }
    }
    windows++;
  }

  /** The posterior of an unknown's rate, if its level knows enough. */
  Optional<Posterior<Intensity>> rate(int index, double at) {
    return level(index)
        .filter(level -> windows >= ENOUGH && level.count() > 0)
        .map(level -> level.posterior(at, 1, 1, 1));
  }

  List<Change> changes(int index) {
    return level(index).map(IntensityLearner::changes).orElse(List.of());
  }

  private Optional<IntensityLearner> level(int index) {
    return Optional.of(followed.indexOf(index)).filter(i -> i >= 0).map(levels::get);
  }
}
