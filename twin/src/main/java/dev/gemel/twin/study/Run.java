package dev.gemel.twin.study;

import dev.gemel.des.process.Environment;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One run of a {@link JavaModel}: its inputs, drawn from their posteriors, and its outputs. */
public final class Run {
  /** One output: a value, or a series whose mean is the value. */
  @SuppressWarnings("ArrayRecordComponent")
  record OutputSeries(double[] series, @Nullable IntPredicate startsAfresh) {}

  final Map<String, OutputSeries> outputs = new HashMap<>();

  private final Environment env;
  private final List<String> outputNames;
  private final Map<String, Double> parameters;
  private final Map<String, DoubleSupplier> samplers;
  private final @Nullable StatePath path;

  Run(
      Environment env,
      List<String> outputNames,
      Map<String, Double> parameters,
      Map<String, DoubleSupplier> samplers,
      @Nullable StatePath path) {
    this.path = path;
    this.env = env;
    this.outputNames = outputNames;
    this.parameters = parameters;
    this.samplers = samplers;
  }

  /** A fresh simulation with this run's seed. It is closed when the run is over. */
  public Environment env() {
    return env;
  }

  public double parameter(String name) {
    return find("parameter", name, parameters);
  }

  /** The next value of an input that is a distribution. Each has a random stream of its own. */
  public double sample(String name) {
    return find("distribution", name, samplers).getAsDouble();
  }

  /** For a {@link TwinModel}: this run's state, which starts as a draw from the twin's. */
  public ModelState state() {
    return path().state;
  }

  /** For a {@link TwinModel}: the seconds that the forecast looks ahead. */
  public double horizon() {
    return path().horizon;
  }

  /** Moves the state on, at most to the horizon, and returns the seconds since the start. */
  public double advance(double seconds) {
    return path().advance(seconds);
  }

  /** The same, until the condition holds. It returns the horizon if it never does. */
  public double advanceUntil(Predicate<ModelState> condition) {
    return path().advanceUntil(condition);
  }

  /** What is left of each duration of this input that is under way in the real system. */
  public double[] remaining(String name) {
    return find("distribution", name, path().remaining).clone();
  }

  private StatePath path() {
    if (path == null) {
      throw new BadInputException(
          "this run has no state; make the model a TwinModel, and give its jar to gemel forecast,"
              + " simulate or serve");
    }
    return path;
  }

  public void output(String name, double value) {
    put(name, new OutputSeries(new double[] {value}, null));
  }

  /**
   * An output that is the mean of a series, such as each customer's wait. That allows a warm-up and
   * batch means.
   */
  public void output(String name, double[] series) {
    put(name, new OutputSeries(series.clone(), null));
  }

  /** The same, with the indices of the regeneration points, for the regenerative method. */
  public void output(String name, double[] series, IntPredicate startsAfresh) {
    put(name, new OutputSeries(series.clone(), startsAfresh));
  }

  private void put(String name, OutputSeries output) {
    if (!outputNames.contains(name)) {
      throw unknown("output", name, outputNames);
    }
    if (!Arrays.stream(output.series).allMatch(Double::isFinite)) {
      throw new BadInputException(
          "the output " + name + " is not finite; give it a number in every run");
    }
    outputs.put(name, output);
  }

  static <T> T find(String kind, String name, Map<String, T> all) {
    T found = all.get(name);
    if (found == null) {
      throw unknown(kind, name, all.keySet());
    }
    return found;
  }

  static BadInputException unknown(String kind, String name, Collection<String> valid) {
    return new BadInputException(
        "the model declares no "
            + kind
            + " "
            + BadInputException.quote(name)
            + "; "
            + (valid.isEmpty() ? "add it" : Suggestion.listing(name, valid)));
  }
}
