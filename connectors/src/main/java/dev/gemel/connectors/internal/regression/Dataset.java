package dev.gemel.connectors.internal.regression;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.bart.Predictor;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ListSampler;
import org.jspecify.annotations.Nullable;

/** A table as an outcome and its predictors, in rows to learn from and rows to test on. */
public record Dataset(String outcome, List<Predictor> predictors, Rows training, Rows test) {
  private static final int MIN_ROWS = 20;
  private static final int MAX_TEST_ROWS = 2000;

  /** The predictors' values in each row, and its outcome. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Rows(double[][] values, double[] outcomes) {}

  /**
   * What to read.
   *
   * @param outcome its column, or the two columns of times that it lies between
   * @param test a table to test on; null to hold out a fifth of the rows
   */
  public record Wanted(
      Path table,
      @Nullable Path test,
      List<String> outcome,
      List<String> ignored,
      int maxRows,
      ZoneId zone,
      Conventions conventions) {}

  public static Dataset read(Wanted wanted, long seed, Consumer<String> warnings) {
    Sheet sheet = new Sheet();
    sheet.read(wanted.table, wanted.conventions, wanted.outcome, warnings);
    int own = sheet.size();
    requireEnough(wanted.table, own, MIN_ROWS);
    if (wanted.test != null) {
      sheet.read(wanted.test, wanted.conventions, wanted.outcome, warnings);
    }
    Features features = new Features(sheet, wanted.conventions, wanted.zone, warnings);
    boolean span = wanted.outcome.size() == 2;
    String last = sheet.find(span ? "--to" : "--column", wanted.outcome.get(span ? 1 : 0));
    String from = span ? sheet.find("--from", wanted.outcome.get(0)) : null;
    Optional<String> date = from == null ? Optional.empty() : features.date(from, last);
    double[] outcomes =
        from == null ? features.amounts(last) : features.between(from, last, date.isPresent());
    List<String> ignored =
        wanted.ignored.stream().map(name -> sheet.find("--ignore", name)).toList();
    List<Features.Feature> all =
        sheet.columns.keySet().stream()
            .filter(name -> !name.equals(last) && !ignored.contains(name))
            .filter(name -> date.filter(name::equals).isEmpty())
            .flatMap(
                name ->
                    (name.equals(from) && !TimesOfDay.fill(sheet.cells(name))
                            ? features.clock(name)
                            : features.of(name))
                        .stream())
            .toList();
    if (all.isEmpty()) {
      throw new BadInputException(
          TextFile.name(wanted.table)
              + " has no other column to explain "
              + quote(last)
              + " by; add some, or use 'gemel fit'");
    }

    List<Integer> known =
        new ArrayList<>(
            IntStream.range(0, outcomes.length)
                .filter(row -> !Double.isNaN(outcomes[row]))
                .boxed()
                .toList());
    if (known.size() < outcomes.length) {
      warnings.accept((outcomes.length - known.size()) + " rows have no outcome, and are left out");
    }
    ListSampler.shuffle(RandomStream.of(seed).source(), known);
    List<Integer> test =
        wanted.test == null
            ? known.subList(0, Math.min(MAX_TEST_ROWS, known.size() / 5))
            : known.stream().filter(row -> row >= own).toList();
    List<Integer> training =
        wanted.test == null
            ? known.subList(test.size(), known.size())
            : known.stream().filter(row -> row < own).toList();
    requireEnough(
        wanted.table, training.size() + (wanted.test == null ? test.size() : 0), MIN_ROWS);
    requireEnough(requireNonNullElse(wanted.test, wanted.table), test.size(), 2);
    if (training.size() > wanted.maxRows) {
      warnings.accept(
          "it learns from a random "
              + wanted.maxRows
              + " of "
              + training.size()
              + " rows; --rows takes more, and longer");
    }
    Function<List<Integer>, Rows> pick =
        rows ->
            new Rows(
                rows.stream()
                    .map(
                        row -> all.stream().mapToDouble(feature -> feature.values()[row]).toArray())
                    .toArray(double[][]::new),
                rows.stream().mapToDouble(row -> outcomes[row]).toArray());
    return new Dataset(
        span ? last + " - " + from : last,
        all.stream().map(Features.Feature::predictor).toList(),
        pick.apply(training.subList(0, Math.min(wanted.maxRows, training.size()))),
        pick.apply(test));
  }

  private static void requireEnough(Path table, int rows, int least) {
    if (rows < least) {
      throw new BadInputException(
          TextFile.name(table) + " has " + rows + " usable rows; give at least " + least);
    }
  }
}
