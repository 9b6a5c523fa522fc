package dev.gemel.twin.experiment;

import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.output.Interval;
import dev.gemel.inference.output.Pooled;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The mean of a metric, with its confidence interval.
 *
 * @param observations the replications, batches or cycles behind the interval
 * @param skipped the share of each run that was dropped as warm-up
 * @param warmUp the share that MSER-5 would drop; empty if the metric does not settle
 * @param course the metric in each equal slice of a run, averaged over several runs
 * @param welch the course, smoothed by Welch's moving average
 * @param values of each replication or batch; none for cycles
 * @param quantiles of the replications' values, by probability
 * @param pooled null unless there are three or more replications
 */
public record Analysis(
    String metric,
    Method method,
    double confidence,
    Interval mean,
    int observations,
    double skipped,
    OptionalDouble warmUp,
    List<Double> course,
    List<Double> welch,
    List<Double> values,
    Map<Double, Interval> quantiles,
    @Nullable Pooled pooled,
    List<String> warnings) {
  /** Where the independent observations come from. */
  public enum Method {
    /** Many runs, each under its own draw of the inputs. */
    REPLICATIONS,
    /** Twenty batches of one long run. */
    BATCH_MEANS,
    /** The cycles of one long run from empty to empty. */
    REGENERATIVE;

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Welch's plot, over a run of this length. A vertical line marks the MSER-5 cut. */
  public Plot welchPlot(String unit, double length) {
    double[] ys = course.stream().mapToDouble(value -> value).toArray();
    double[] xs =
        IntStream.range(0, ys.length).mapToDouble(i -> length * (i + 0.5) / ys.length).toArray();
    Axis y = Axis.around(metric, ys);
    Plot plot =
        new Plot("Welch's plot", new Axis(unit, 0, length, false), y)
            .band(xs, ys, Arrays.stream(ys).map(value -> mean.estimate()).toArray())
            .line(
                Arrays.copyOf(xs, welch.size()),
                welch.stream().mapToDouble(value -> value).toArray());
    warmUp.ifPresent(
        share ->
            plot.reference(
                new double[] {share * length, share * length}, new double[] {y.from(), y.to()}));
    return plot;
  }

  /** The mean with its interval, and any warnings. */
  @Override
  public String toString() {
    return String.format(
            Locale.ROOT,
            "%s is %.4g, and from %.4g to %.4g with %.4g%% confidence (%s, n = %d)%n",
            metric,
            mean.estimate(),
            mean.low(),
            mean.high(),
            100 * confidence,
            method.label(),
            observations)
        + warnings.stream()
            .map(warning -> String.format("warning: %s%n", warning))
            .collect(Collectors.joining());
  }
}
