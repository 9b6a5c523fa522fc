package dev.gemel.connectors.internal.sample;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.inference.sample.RateProfile;
import dev.gemel.inference.sample.Sample;
import dev.gemel.twin.model.BadInputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the samples that a {@link Selection} names. What cannot be fitted is refused with its row.
 */
public final class SampleReader {
  private static final int MAX_GROUPS = 100;

  private final Selection selection;
  private final SampleColumns picks;
  private final Extract extract;
  private final Column column;
  private final Consumer<String> warnings;
  private final boolean arrivals;

  private SampleReader(
      Table table,
      String file,
      Selection selection,
      Conventions conventions,
      Consumer<String> warnings) {
    this.selection = selection;
    this.warnings = warnings;
    picks = SampleColumns.of(table, selection, file, warnings);
    boolean ofTimes =
        picks.shape() == SampleColumns.Shape.SPANS || picks.shape() == SampleColumns.Shape.VISITS;
    TimestampSigns signs = new TimestampSigns(table, picks.values().get(0));
    boolean auto =
        selection.meaning() == Selection.Meaning.AUTO
            && picks.shape() == SampleColumns.Shape.VALUES
            && picks.event() == null;
    boolean moments =
        selection.meaning() == Selection.Meaning.ARRIVALS || (auto && signs.areLikely());
    String date =
        selection.unit() == null && (ofTimes || moments)
            ? picks.date(table, conventions.date(), warnings).orElse(null)
            : null;
    extract = new Extract(table, picks, date, selection.skipText());
    boolean dated = signs.areEpoch() || signs.areDays() || conventions.dates() == Times.Style.EXCEL;
    boolean asTimes = selection.unit() == null && (ofTimes || (moments && dated));
    column = new Column(extract, asTimes, selection, conventions, warnings);
    arrivals = !ofTimes && (moments || column.kind == Column.Kind.TIMES);
    if (arrivals
        && (picks.shape() != SampleColumns.Shape.VALUES
            || picks.event() != null
            || !(auto || selection.meaning() == Selection.Meaning.ARRIVALS))) {
      throw extract.fault(
          extract.line(0),
          "these are times; fit their gaps with --as arrivals alone, or the spans between two"
              + " columns with --from and --to");
    }
    if (arrivals && auto) {
      warnings.accept(
          quote(picks.values().get(0))
              + " is taken as times of arrival, and the gaps between them are fitted"
              + (column.kind == Column.Kind.TIMES && !signs.hasNumbers()
                  ? ""
                  : "; if it is not, say --as durations"));
    } else if (auto && signs.areEpoch()) {
      warnings.accept(
          "the values are as large as times since 1970; if they are times, say --as arrivals");
    }
  }

  public static SampleData read(
      Path path, Selection selection, Conventions conventions, Consumer<String> warnings) {
    SampleReader reader;
    try (Table table = Table.open(path, conventions.sheet(), selection::asksFor, warnings)) {
      reader = new SampleReader(table, TextFile.name(path), selection, conventions, warnings);
    }
    return reader.data();
  }

  private SampleData data() {
    List<Observed> all =
        new ObservationReader(
                extract, picks.shape(), column, selection.meaning() == Selection.Meaning.PATIENCE)
            .all(warnings);
    if (!arrivals && !selection.negatives()) {
      all.forEach(this::refuseNegative);
    }
    extract.reportOmissions(warnings);
    if (all.isEmpty()) {
      throw extract.fault(
          Math.max(1, extract.line(0)),
          "the column "
              + quote(picks.values().get(picks.shape() == SampleColumns.Shape.VISITS ? 1 : 0))
              + " is empty from here to the end; choose one with values");
    }
    Map<String, List<Observed>> byGroup =
        all.stream()
            .collect(
                Collectors.groupingBy(
                    observed -> extract.groups.get(observed.row()),
                    TreeMap::new,
                    Collectors.toList()));
    if (byGroup.size() > MAX_GROUPS) {
      throw new BadInputException(
          "--by: the column has "
              + byGroup.size()
              + " different values, and the limit is "
              + MAX_GROUPS
              + " groups; choose a coarser one");
    }
    List<SampleData.Group> groups = new ArrayList<>();
    byGroup.forEach(
        (key, observed) -> {
          String name = key.isEmpty() && picks.by() != null ? "(blank)" : key;
          try {
            groups.add(group(name, observed));
          } catch (BadInputException e) {
            if (picks.by() == null) {
              throw e;
            }
            warnings.accept("the group " + quote(name) + " is not fitted: " + e.getMessage());
          }
        });
    if (groups.isEmpty()) {
      throw new BadInputException(
          "--by: no group can be fitted; choose a coarser column, or leave it out");
    }
    return new SampleData(name(), unit(), groups);
  }

  private void refuseNegative(Observed observed) {
    boolean closed = Double.isFinite(observed.low());
    if (observed.high() < 0 || (closed && observed.low() < 0)) {
      throw extract.fault(
          extract.line(observed.row()),
          quote(extract.values.get(closed ? 0 : extract.values.size() - 1).get(observed.row()))
              + " is negative, which no duration is; correct it, or add --negatives if such"
              + " values are meant");
    }
  }

  private void refuseUninformative(List<Observed> observed, long first) {
    if (observed.size() < 2) {
      throw extract.fault(
          first,
          arrivals
              ? "there are fewer than 3 arrivals, so at most one gap; a fit needs more"
              : "there is only one value, and a fit needs at least 2; for a fixed time, write"
                  + " {constant: ...} in the model");
    }
    for (ToDoubleFunction<Observed> end :
        List.<ToDoubleFunction<Observed>>of(Observed::high, Observed::low)) {
      if (observed.stream().mapToDouble(end).allMatch(Double::isInfinite)) {
        throw extract.fault(
            first,
            "all "
                + observed.size()
                + " values from here on are censored on the same side, so nothing says how far off"
                + " the true ones are; a fit needs at least one value that was seen (event 1)");
      }
    }
    List<Observed> seen = observed.stream().filter(one -> one.low() == one.high()).toList();
    if (seen.size() > 1 && seen.stream().allMatch(one -> one.low() == 0)) {
      throw extract.fault(
          first,
          arrivals
              ? "all arrivals are at one time, so they have no rate; choose a column with finer"
                  + " times"
              : "every value that was seen from here on is 0, which gives a fit no scale; choose"
                  + " another column, or write {constant: 0} in the model");
    }
  }

  private SampleData.Group group(String name, List<Observed> rows) {
    List<Observed> observed = arrivals ? gaps(rows) : rows;
    refuseUninformative(observed, extract.line(rows.get(0).row()));
    Sample sample =
        Sample.between(
            observed.stream().mapToDouble(Observed::low).toArray(),
            observed.stream().mapToDouble(Observed::high).toArray());
    boolean clock = column.kind == Column.Kind.TIMES;
    DoubleFunction<String> moment =
        time ->
            clock
                ? Instant.ofEpochSecond((long) time)
                    .atZone(selection.zone())
                    .toLocalDateTime()
                    .toString()
                : new BigDecimal(time)
                    .round(new MathContext(6))
                    .stripTrailingZeros()
                    .toPlainString();
    IntFunction<String> place =
        i ->
            (Double.isNaN(observed.get(i).time())
                    ? ""
                    : moment.apply(observed.get(i).time()) + ", at ")
                + extract.place(extract.line(observed.get(i).row()));
    if (!arrivals) {
      return new SampleData.Group(name, sample, place, null, moment);
    }
    double[] times =
        rows.stream()
            .mapToDouble(
                row ->
                    row.low()
                        + (clock
                            ? selection
                                .zone()
                                .getRules()
                                .getOffset(Instant.ofEpochSecond((long) row.low()))
                                .getTotalSeconds()
                            : 0))
            .sorted()
            .toArray();
    return new SampleData.Group(
        name,
        sample,
        place,
        clock ? RateProfile.ofClock(times) : RateProfile.of(times),
        clock
            ? time -> LocalDateTime.ofEpochSecond((long) time, 0, ZoneOffset.UTC).toString()
            : moment);
  }

  private static List<Observed> gaps(List<Observed> rows) {
    List<Observed> sorted =
        rows.stream().sorted(Comparator.comparingDouble(Observed::low)).toList();
    return IntStream.range(1, sorted.size())
        .mapToObj(
            i -> {
              Observed before = sorted.get(i - 1);
              double gap = ObservationReader.length(before.low(), sorted.get(i).low());
              return new Observed(before.row(), gap, gap, before.low());
            })
        .toList();
  }

  private String name() {
    return switch (picks.shape()) {
      case VALUES ->
          (arrivals ? "gaps in " : "")
              + (picks.values().get(0).matches("\\d{1,3}") ? "column " : "")
              + picks.values().get(0);
      case BOUNDS, SPANS -> String.join(" to ", picks.values());
      case VISITS -> selection.meaning() == Selection.Meaning.PATIENCE ? "patience" : "service";
    };
  }

  /** A header may end in it, as wait_s and "Duration (min)" do. A bare m could be metres. */
  private @Nullable String unit() {
    if (column.kind != Column.Kind.NUMBERS) {
      return "s";
    }
    List<String> words =
        Pattern.compile("[^A-Za-z]+|(?<=[a-z])(?=[A-Z])")
            .splitAsStream(picks.values().get(0))
            .filter(word -> !word.isEmpty())
            .toList();
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    boolean vague = last.equalsIgnoreCase("m") || (words.size() == 1 && last.length() < 4);
    return selection.unit() != null || vague ? selection.unit() : Lengths.unit(last).orElse(null);
  }
}
