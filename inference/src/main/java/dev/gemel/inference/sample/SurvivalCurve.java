package dev.gemel.inference.sample;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The nonparametric maximum-likelihood estimate of a distribution: Kaplan and Meier's (1958) under
 * right censoring, Turnbull's (1976) under any other. Immutable.
 *
 * <p>Its probabilities sum to less than 1 if the largest observations are only lower bounds.
 */
@Internal
public final class SurvivalCurve {
  private static final int MIN_AT_RISK = 50;

  private final double[] values;
  private final double[] cumulative;

  SurvivalCurve(double[] values, double[] chances) {
    this.values = values;
    this.cumulative = RandomStream.cumulative(chances);
  }

  public static SurvivalCurve of(Sample sample) {
    if (sample.censored() > sample.rightCensored()) {
      return Turnbull.curve(sample);
    }
    LifeTable table = LifeTable.of(sample);
    return new SurvivalCurve(
        table.values(), table.chances((events, survivors) -> events / (events + survivors)));
  }

  /**
   * The curve as far as enough observations were still at risk. Beyond that, under right censoring,
   * single ones make large steps.
   */
  public static SurvivalCurve wellObserved(Sample sample) {
    SurvivalCurve whole = of(sample);
    double[] lows = IntStream.range(0, sample.size()).mapToDouble(sample::low).sorted().toArray();
    double last = lows[lows.length - 1 - Math.min(MIN_AT_RISK, sample.rightCensored() / 20)];
    int kept = (int) Arrays.stream(whole.values).filter(value -> value <= last).count();
    return kept < 2 || sample.rightCensored() < 20
        ? whole
        : new SurvivalCurve(
            Arrays.copyOf(whole.values, kept),
            IntStream.range(0, kept).mapToDouble(whole::chance).toArray());
  }

  /** The number of support points. */
  public int size() {
    return values.length;
  }

  public double value(int index) {
    return values[index];
  }

  public double chance(int index) {
    return cumulative[index] - (index == 0 ? 0 : cumulative[index - 1]);
  }

  /** The probability of a value at or below {@code x}. */
  public double cdf(double x) {
    int at = Arrays.binarySearch(values, x + 0.0);
    return at == -1 ? 0 : Math.min(1, cumulative[at < 0 ? -at - 2 : at]);
  }

  /** The total probability, which right censoring can leave below 1. */
  public double reach() {
    return cdf(Double.POSITIVE_INFINITY);
  }

  /** NaN beyond the {@link #reach}. */
  public double quantile(double p) {
    int at = Arrays.binarySearch(cumulative, p - 1e-10);
    at = at < 0 ? -at - 1 : at;
    return at < values.length ? values[at] : Double.NaN;
  }

  /**
   * The same curve with neighbours of small probability merged, so that about {@code size} values
   * are left.
   */
  public SurvivalCurve coarsened(int size) {
    if (values.length <= size) {
      return this;
    }
    DoubleStream.Builder means = DoubleStream.builder();
    DoubleStream.Builder chances = DoubleStream.builder();
    double mass = 0;
    double moment = 0;
    for (int i = 0; i < values.length; i++) {
      mass += chance(i);
      moment += chance(i) * values[i];
      if (i == values.length - 1 || mass + chance(i + 1) > 2 * reach() / size) {
        means.add(moment / mass);
        chances.add(mass);
        mass = 0;
        moment = 0;
      }
    }
    return new SurvivalCurve(means.build().toArray(), chances.build().toArray());
  }
}
