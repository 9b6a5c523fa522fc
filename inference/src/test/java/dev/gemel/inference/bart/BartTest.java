package dev.gemel.inference.bart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.gemel.des.random.RandomStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BartTest {
  private final RandomStream random = RandomStream.of(1);

  private static List<Predictor> numbered(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> Predictor.numeric("x" + i)).toList();
  }

  private double[][] uniform(int rows, int columns) {
    return Stream.generate(() -> DoubleStream.generate(random::uniform).limit(columns).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  private double[] noisy(double[][] rows, ToDoubleFunction<double[]> truth, double sd) {
    return Stream.of(rows)
        .mapToDouble(row -> random.normal(truth.applyAsDouble(row), sd))
        .toArray();
  }

  @Test
  void recoversAnAdditiveFunctionItsNoiseAndItsImportances() {
    ToDoubleFunction<double[]> truth = row -> 6 * row[0] + (row[1] > 0.5 ? 2 : 0);
    double[][] rows = uniform(500, 3);
    Bart bart = Bart.fit(numbered(3), rows, noisy(rows, truth, 0.5), 1);
    assertThat(bart.noise().mean()).isCloseTo(0.5, within(3.5 * 0.5 / Math.sqrt(1000)));
    List<Effect> effects = bart.effects();
    // The variances of the two terms are 3 and 1.
    assertThat(effects.stream().mapToDouble(Effect::importance).toArray())
        .containsExactly(new double[] {0.75, 0.25, 0}, within(0.06));
    double others =
        Stream.of(rows)
            .mapToDouble(row -> truth.applyAsDouble(row) - 6 * row[0])
            .average()
            .orElseThrow();
    assertThat(effects.get(0).dependence())
        .filteredOn(
            point ->
                point.low() <= 6 * point.value() + others
                    && 6 * point.value() + others <= point.high())
        .hasSizeGreaterThan(14);
    double[][] unseen = uniform(1000, 3);
    assertThat(bart.test(unseen, noisy(unseen, truth, 0.5)).coverage())
        .isCloseTo(0.9, within(0.045));
  }

  @Test
  void takesCategoriesAndMissingValuesOnAnyNumberOfThreads() {
    double[][] rows =
        Stream.generate(
                () ->
                    new double[] {
                      random.below(4), random.uniform() < 0.3 ? Double.NaN : random.uniform()
                    })
            .limit(200)
            .toArray(double[][]::new);
    double[] outcomes =
        noisy(rows, row -> (row[0] == 2 ? 5 : 0) + (Double.isNaN(row[1]) ? 3 : 0), 0.2);
    List<Predictor> predictors =
        List.of(new Predictor("kind", List.of("a", "b", "c", "d")), Predictor.numeric("size"));
    Bart bart = Bart.fit(predictors, rows, outcomes, 1, 1, () -> {});
    assertThat(bart.at(2, Double.NaN).mean()).isCloseTo(8, within(0.3));
    assertThat(bart.at(3, 0.5).mean()).isCloseTo(0, within(0.3));
    assertThat(Bart.fit(predictors, rows, outcomes, 1, 3, () -> {}).at(1, 0.2).values())
        .isEqualTo(bart.at(1, 0.2).values());
  }

  @Test
  void learnsACategoryOfManyLevels() {
    Supplier<double[][]> rows =
        () ->
            Stream.generate(() -> new double[] {random.below(60)})
                .limit(600)
                .toArray(double[][]::new);
    ToDoubleFunction<double[]> truth = row -> row[0] >= 30 ? 10 : 0;
    double[][] seen = rows.get();
    double[][] unseen = rows.get();
    Bart bart =
        Bart.fit(
            List.of(
                new Predictor("kind", IntStream.range(0, 60).mapToObj(Integer::toString).toList())),
            seen,
            noisy(seen, truth, 1),
            1);
    // With ten rows a level, the best error is 1.05.
    assertThat(bart.test(unseen, noisy(unseen, truth, 1)).rmse())
        .isLessThan(1.05 + 3.5 / Math.sqrt(1200) + 0.05);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 50})
  void findsFriedmansFunctionAmongNoiseColumns(int columns) throws IOException {
    String folder = System.getProperty("gemel.data", "");
    assumeFalse(folder.isEmpty(), "-Dgemel.data names no folder of public data");
    List<double[][]> rows = new ArrayList<>();
    List<double[]> outcomes = new ArrayList<>();
    for (String part : List.of("train", "test")) {
      List<double[]> table =
          Files.readAllLines(Path.of(folder, "samples", "friedman1_" + part + ".csv")).stream()
              .skip(1)
              .map(
                  line -> Stream.of(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
              .toList();
      rows.add(
          table.stream()
              .map(
                  row ->
                      IntStream.range(0, columns)
                          .mapToDouble(i -> i < 10 ? row[i] : random.uniform())
                          .toArray())
              .toArray(double[][]::new));
      outcomes.add(table.stream().mapToDouble(row -> row[10]).toArray());
    }
    Bart bart = Bart.fit(numbered(columns), rows.get(0), outcomes.get(0), 1);
    double rmse = bart.test(rows.get(1), outcomes.get(1)).rmse();
    System.out.printf("Friedman with %d columns: RMSE %.3f%n", columns, rmse);
    assertThat(rmse).isLessThan(1.45);
    assertThat(bart.effects().stream().limit(5).map(effect -> effect.predictor().name()))
        .containsExactlyInAnyOrder("x1", "x2", "x3", "x4", "x5");
  }
}
