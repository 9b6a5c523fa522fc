package dev.gemel.inference.mcmc;

import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Draws from a posterior, by several independent runs of equal length. Immutable. */
public final class Chains {
  private final double[][][] points;
  private final int divergences;

  /** Takes the points by chain, draw and parameter. */
  public Chains(double[][][] points, int divergences) {
    this.points =
        Stream.of(points)
            .map(chain -> Stream.of(chain).map(double[]::clone).toArray(double[][]::new))
            .toArray(double[][][]::new);
    this.divergences = divergences;
  }

  /** The number of draws in all chains together. */
  public int size() {
    return points.length * points[0].length;
  }

  public double[] draw(int index) {
    return points[index / points[0].length][index % points[0].length].clone();
  }

  /**
   * How many trajectories of {@link Nuts} diverged. Any at all suggest that a region was missed.
   */
  public int divergences() {
    return divergences;
  }

  /** The same chains in other coordinates. */
  public Chains map(UnaryOperator<double[]> function) {
    return new Chains(
        Stream.of(points)
            .map(
                chain ->
                    Stream.of(chain).map(double[]::clone).map(function).toArray(double[][]::new))
            .toArray(double[][][]::new),
        divergences);
  }

  public Marginal marginal(int parameter) {
    return marginal(point -> point[parameter]);
  }

  /** The posterior of any function of the parameters. */
  public Marginal marginal(ToDoubleFunction<double[]> function) {
    double[][] values =
        Stream.of(points)
            .map(chain -> Stream.of(chain).map(double[]::clone).mapToDouble(function).toArray())
            .toArray(double[][]::new);
    Draws all = new Draws(Stream.of(values).flatMapToDouble(Arrays::stream).toArray());
    return new Marginal(
        all.mean(),
        all.sd(),
        all.quantile(0.05),
        all.quantile(0.5),
        all.quantile(0.95),
        Convergence.rHat(values),
        Convergence.effectiveSize(values));
  }
}
