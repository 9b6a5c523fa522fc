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

/** Works out importance and partial dependence, over a sample of the rows of the fit. */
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
    List<Tree[][]> users =
        IntStream.range(0, bart.bins.columns())
            .mapToObj(
                column ->
                    Stream.of(bart.forests)
                        .map(
                            forest ->
                                Stream.of(forest)
                                    .filter(tree -> tree.uses(column))
                                    .toArray(Tree[]::new))
                        .toArray(Tree[][]::new))
            .toList();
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
    double[] sorted =
        Stream.of(bart.rows)
            .mapToDouble(row -> row[column])
            .filter(value -> !Double.isNaN(value))
            .sorted()
            .toArray();
    double[] distinct = Arrays.stream(sorted).distinct().toArray();
    double[] grid =
        bart.bins.isCategory(column) || distinct.length <= POINTS
            ? distinct
            : IntStream.range(0, POINTS)
                .mapToDouble(i -> sorted[i * (sorted.length - 1) / (POINTS - 1)])
                .distinct()
                .toArray();
    double[] others =
        IntStream.range(0, users.length)
            .mapToDouble(draw -> means[draw] - average(users[draw], rows, -1))
            .toArray();
    return Arrays.stream(grid)
        .mapToObj(
            value -> {
              byte[][] set = with(column, row -> bart.bins.bin(column, value));
              Draws draws =
                  new Draws(
                      IntStream.range(0, users.length)
                          .mapToDouble(
                              draw ->
                                  bart.centre
                                      + bart.range
                                          * (others[draw] + average(users[draw], set, column)))
                          .toArray());
              return new Effect.Point(
                  value, draws.mean(), draws.quantile(0.05), draws.quantile(0.95));
            })
        .toList();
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
   * Of the trees' sum over some rows, which are all alike in the column {@code fixed} unless that
   * is -1.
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
