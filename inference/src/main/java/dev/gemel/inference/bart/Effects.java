package dev.gemel.inference.bart;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.ListSampler;

/** Computes importance and partial dependence, over a sample of the rows of the fit. */
final class Effects {
  private static final int MAX_ROWS = 500;

  private static final int POINTS = 20;

  private final Bart bart;
  private final byte[][] rows;

  /** For each draw, the mean of the trees' sum over the rows. */
  private final double[] means;

  Effects(Bart bart) {
    this.bart = bart;
    List<double[]> shuffled = new ArrayList<>(List.of(bart.rows));
    ListSampler.shuffle(RandomStream.of(0).source(), shuffled);
    rows = shuffled.stream().limit(MAX_ROWS).map(bart.bins::of).toArray(byte[][]::new);

    means = Stream.of(bart.forests).mapToDouble(forest -> average(forest, rows, -1)).toArray();
  }

  List<Effect> all() {
    List<Tree[][]> users = IntStream.range(0, bart.bins.columns()).mapToObj(this::users).toList();
    double[] totals =
        IntStream.range(0, users.size())
            .mapToDouble(column -> totalEffect(column, users.get(column)))
            .toArray();
    double sum = Arrays.stream(totals).sum();
    return IntStream.range(0, totals.length)
        .mapToObj(
            column ->
                new Effect(
                    bart.predictors().get(column),
                    sum == 0 ? 0 : totals[column] / sum,
                    dependence(column, users.get(column))))
        .sorted(Comparator.comparingDouble(Effect::importance).reversed())
        .toList();
  }

  /** For each draw, the trees that split on a column. */
  private Tree[][] users(int column) {
    return Stream.of(bart.forests)
        .map(forest -> Stream.of(forest).filter(tree -> tree.uses(column)).toArray(Tree[]::new))
        .toArray(Tree[][]::new);
  }

  /** The mean squared change of the prediction when a row takes another's value (Jansen, 1999). */
  private double totalEffect(int column, Tree[][] users) {
    double[] changes = new double[rows.length];
    byte[][] swapped = with(column, row -> rows[(row + 1) % rows.length][column]);
    for (Tree[] forest : users) {
      for (Tree tree : forest) {
        for (int i = 0; i < rows.length; i++) {
          changes[i] += tree.at(swapped[i]) - tree.at(rows[i]);
        }
      }
    }
    return Arrays.stream(changes)
        .map(change -> bart.range * change)
        .map(change -> change * change)
        .sum();
  }

  private List<Effect.Point> dependence(int column, Tree[][] users) {
    int size = bart.bins.isCategory(column) ? Integer.MAX_VALUE : POINTS;
    double[] others = new double[users.length];
    Arrays.setAll(others, draw -> means[draw] - average(users[draw], rows, -1));
    List<Effect.Point> points = new ArrayList<>();
    for (double value : Bins.grid(Bins.present(bart.rows, column), size)) {
      byte[][] set = with(column, row -> bart.bins.bin(column, value));
      double[] outcomes = new double[users.length];
      Arrays.setAll(
          outcomes, i -> bart.centre + bart.range * (others[i] + average(users[i], set, column)));
      Draws draws = new Draws(outcomes);
      points.add(new Effect.Point(value, draws.mean(), draws.quantile(0.05), draws.quantile(0.95)));
    }
    return List.copyOf(points);
  }

  /** The rows with other bins in one column. */
  private byte[][] with(int column, IntUnaryOperator bin) {
    byte[][] changed = Stream.of(rows).map(byte[]::clone).toArray(byte[][]::new);
    for (int row = 0; row < rows.length; row++) {
      changed[row][column] = (byte) bin.applyAsInt(row);
    }
    return changed;
  }

  /**
   * The mean of the trees' sum over rows that all have one value in the column {@code fixed} unless
   * that is -1.
   */
  private static double average(Tree[] trees, byte[][] over, int fixed) {
    double sum = 0;
    for (Tree tree : trees) {
      int count = tree.usesOnly(fixed) ? 1 : over.length;
      for (int row = 0; row < count; row++) {
        sum += tree.at(over[row]) / count;
      }
    }
    return sum;
  }
}
