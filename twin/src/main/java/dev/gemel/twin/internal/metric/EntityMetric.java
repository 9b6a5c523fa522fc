package dev.gemel.twin.internal.metric;

import dev.gemel.inference.score.Draws;
import dev.gemel.twin.model.Model;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A metric of single entities' waits or times in the system, which totals cannot give. It is
 * measured only where a model lists it.
 *
 * @param share of a percentile, from 0 to 1
 * @param station -1 for the whole system
 * @param source -1 for all classes
 */
public record EntityMetric(String name, Kind kind, double share, int station, int source) {
  private static final Pattern NAME =
      Pattern.compile(
          "(.+\\.)(?:p(100|\\d{1,2}(?:\\.\\d{1,6})?)_(wait|time_in_system)|(longest_wait|waiting_age))");

  /** What it makes of the durations. */
  public enum Kind {
    /** Of those that ended in the window. */
    PERCENTILE,
    /** Of those, and of those that go on at its end. */
    LONGEST,
    /** The mean of those that go on at its end. */
    AGE
  }

  /** Whether a name has the form of one. */
  public static boolean isNamed(String name) {
    return NAME.matcher(name).matches();
  }

  /** The metric of this name, if the model can have it. */
  public static Optional<EntityMetric> parse(String name, Model model) {
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String owner = parts.group(1);
    Kind kind =
        parts.group(2) != null
            ? Kind.PERCENTILE
            : parts.group(4).equals("longest_wait") ? Kind.LONGEST : Kind.AGE;
    double share = kind == Kind.PERCENTILE ? Double.parseDouble(parts.group(2)) / 100 : Double.NaN;
    IntStream stations =
        "time_in_system".equals(parts.group(3))
            ? IntStream.of(-1)
            : IntStream.range(0, model.stations().size())
                .filter(station -> owner.startsWith(model.stations().get(station).name()));
    return stations
        .boxed()
        .flatMap(
            station ->
                IntStream.range(-1, model.sources().size())
                    .filter(
                        source ->
                            owner.equals(
                                station >= 0
                                    ? model.input(model.stations().get(station), source, "")
                                    : source < 0
                                        ? "system."
                                        : "system." + model.sources().get(source).name() + "."))
                    .mapToObj(source -> new EntityMetric(name, kind, share, station, source)))
        .findFirst();
  }

  /** Those that a model lists. */
  public static List<EntityMetric> all(Model model) {
    return model.metrics().stream().flatMap(name -> parse(name, model).stream()).toList();
  }

  /** The names of those that every answer has, since a mean wait leaves out whoever still waits. */
  public static List<String> usual(Model model) {
    return model.stationNames().stream()
        .flatMap(station -> Stream.of(station + ".longest_wait", station + ".waiting_age"))
        .toList();
  }

  /** Its value, given the durations that ended in a window and those that go on; 0 without any. */
  public double of(double[] ended, double[] open) {
    return switch (kind) {
      case PERCENTILE -> ended.length == 0 ? 0 : new Draws(ended).quantile(share);
      case LONGEST -> Math.max(longest(ended), longest(open));
      case AGE -> open.length == 0 ? 0 : StatUtils.mean(open);
    };
  }

  /** The same as if those that go on had ended, wherever that makes a percentile worse. */
  double censored(double[] ended, double[] open) {
    double value = of(ended, open);
    return kind != Kind.PERCENTILE
        ? value
        : of(
            DoubleStream.concat(
                    Arrays.stream(ended), Arrays.stream(open).filter(age -> age > value))
                .toArray(),
            open);
  }

  private static double longest(double[] durations) {
    return durations.length == 0 ? 0 : StatUtils.max(durations);
  }
}
