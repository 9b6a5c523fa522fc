package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.internal.Internal;
import dev.gemel.inference.sample.Sample;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The fits of one sample, the best predictor first.
 *
 * @param omitted the families that were not fitted, each with the reason
 */
public record Ranking(Sample sample, List<Entry> entries, Map<Family, String> omitted) {
  /**
   * A fit compared with the best one.
   *
   * @param behind by how much its leave-one-out score is lower
   * @param standardError of that difference
   * @param weight its stacking weight
   */
  public record Entry(Fit fit, double behind, double standardError, double weight) {
    /** Whether the sample cannot distinguish it from the best. */
    public boolean isNearTie() {
      return behind < Math.max(2, Math.min(standardError, 4));
    }
  }

  public Fit best() {
    return entries.get(0).fit;
  }

  /** The near tie with the fewest parameters. */
  public Fit simplest() {
    return entries.stream()
        .filter(Entry::isNearTie)
        .map(Entry::fit)
        .min(Comparator.comparingInt(fit -> fit.form().parameters().size()))
        .orElseThrow();
  }

  /**
   * The fit to take: the simplest near tie whose posterior has converged and whose mean is finite,
   * or else the best fit that is so. Empty if none is.
   */
  @Internal
  public Optional<Fit> recommended() {
    List<Entry> sound = entries.stream().filter(entry -> isSound(entry.fit)).toList();
    return sound.stream()
        .filter(Entry::isNearTie)
        .map(Entry::fit)
        .min(Comparator.comparingInt(fit -> fit.form().parameters().size()))
        .or(() -> sound.stream().map(Entry::fit).findFirst());
  }

  private static boolean isSound(Fit fit) {
    return fit.rHat() <= 1.05
        && fit.draws().divergences() == 0
        && (fit.effectiveSize() >= 100 || fit.family() == Family.CONSTANT)
        && Double.isFinite(fit.estimate().mean())
        && Double.isFinite(fit.mean().q95());
  }

  public Optional<Fit> of(Family family) {
    return entries.stream().map(Entry::fit).filter(fit -> fit.family() == family).findFirst();
  }

  static Ranking of(
      Sample sample, WeightedSample nodes, List<ScoredFit> fits, Map<Family, String> omitted) {
    List<ScoredFit> ranked =
        fits.stream()
            .sorted(Comparator.comparingDouble(scored -> -scored.fit().loo().elpd()))
            .toList();
    List<double[]> pointwise = ranked.stream().map(scored -> scored.scores().pointwise).toList();
    double[] weights =
        Stacking.weights(
            pointwise, nodes.list().stream().mapToDouble(WeightedObservation::weight).toArray());
    List<Entry> entries = new ArrayList<>();
    for (int k = 0; k < weights.length; k++) {
      double[] own = pointwise.get(k);
      double[] behind =
          IntStream.range(0, own.length).mapToDouble(i -> pointwise.get(0)[i] - own[i]).toArray();
      entries.add(
          new Entry(
              ranked.get(k).fit(),
              LeaveOneOut.total(nodes, behind),
              LeaveOneOut.error(nodes, behind),
              weights[k]));
    }
    return new Ranking(sample, List.copyOf(entries), Collections.unmodifiableMap(omitted));
  }
}
