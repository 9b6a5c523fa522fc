package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.smc.LogDensity;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The censored likelihood of the durations in a histogram. Immutable. */
final class DurationLikelihood {
  /** A floor under each duration's likelihood, so that no outlier can rule out a family. */
  private static final double LOG_FLOOR = Math.log(1e-7);

  private final List<DurationHistogram.Bin> bins;
  private final double[] weights;
  private final double[] floors;

  /**
   * The log width of each interval that is narrow enough to use the density; NaN for the others.
   */
  private final double[] logWidths;

  private final double binWidth;
  private final double ended;
  private final boolean coarse;

  DurationLikelihood(DurationHistogram histogram) {
    this(
        histogram.bins(),
        histogram.quantile(0.75) - histogram.quantile(0.25),
        histogram.width(),
        histogram.ended(),
        histogram.isCoarse());
  }

  private DurationLikelihood(
      List<DurationHistogram.Bin> bins,
      double spread,
      double binWidth,
      double ended,
      boolean coarse) {
    this.coarse = coarse;
    this.bins = bins;
    this.binWidth = binWidth;
    this.ended = ended;
    weights = bins.stream().mapToDouble(DurationHistogram.Bin::weight).toArray();
    floors = new double[bins.size()];
    logWidths = new double[bins.size()];
    for (int i = 0; i < floors.length; i++) {
      CensoredDuration duration = bins.get(i).duration();
      double width = duration.high() - duration.low();
      boolean narrow =
          width < 0.1 * Math.min(spread, duration.value()) || width < 1e-6 * duration.value();
      logWidths[i] = narrow ? Math.log(width) : Double.NaN;
      floors[i] = LOG_FLOOR + (duration.hasEnded() ? Math.log(width / duration.value()) : 0);
    }
  }

  /**
   * The likelihood of the same durations with their logs stretched by {@code power} around a
   * centre.
   */
  DurationLikelihood stretched(double centre, double power) {
    DoubleUnaryOperator stretch = x -> centre * Math.pow(x / centre, power);
    return new DurationLikelihood(
        bins.stream()
            .map(
                bin ->
                    new DurationHistogram.Bin(
                        bin.key(),
                        stretch.applyAsDouble(bin.low()),
                        stretch.applyAsDouble(bin.high()),
                        bin.weight()))
            .toList(),
        0,
        binWidth,
        ended,
        false);
  }

  double log(Distribution distribution) {
    double sum = 0;
    for (int bin = 0; bin < floors.length; bin++) {
      sum += weigh(bin, logProbability(bin, distribution));
    }
    return sum;
  }

  private double logProbability(int bin, Distribution distribution) {
    CensoredDuration duration = bins.get(bin).duration();
    if (!duration.hasEnded()) {
      return distribution.logSurvival(duration.low());
    }
    if (coarse && duration.value() < 4 * (duration.high() - duration.low())) {
      return duration.logProbabilityOfReading(distribution);
    }
    return isNarrow(bin)
        ? distribution.logDensity(duration.value()) + logWidths[bin]
        : distribution.logProbability(duration.low(), duration.high());
  }

  private boolean isNarrow(int bin) {
    return !Double.isNaN(logWidths[bin]);
  }

  private double weigh(int bin, double logProbability) {
    return weights[bin] * (logProbability > floors[bin] ? logProbability : floors[bin]);
  }

  /** The terms of {@link #log} for the narrow bins. */
  private LogDensity ofNarrow(LearnedFamily family) {
    int[] narrow = IntStream.range(0, floors.length).filter(this::isNarrow).toArray();
    Densities densities = new Densities(lengths(narrow, CensoredDuration::value).toArray());
    return parameters -> {
      double[] logs = densities.logs(family, parameters);
      double sum = 0;
      for (int i = 0; i < narrow.length; i++) {
        sum += weigh(narrow[i], logs[i] + logWidths[narrow[i]]);
      }
      return sum;
    };
  }

  /** The terms for the other bins. */
  private LogDensity ofWide(LearnedFamily family) {
    int[] wide = IntStream.range(0, floors.length).filter(bin -> !isNarrow(bin)).toArray();
    if (coarse || (family != LearnedFamily.LOGNORMAL && family != LearnedFamily.MIXTURE)) {
      return parameters -> {
        Distribution distribution = family.distribution(parameters);
        double sum = 0;
        for (int bin : wide) {
          sum += weigh(bin, logProbability(bin, distribution));
        }
        return sum;
      };
    }
    double[] logLows = lengths(wide, CensoredDuration::low).map(Math::log).toArray();
    double[] logHighs = lengths(wide, CensoredDuration::high).map(Math::log).toArray();
    return parameters -> {
      LognormalParts parts = new LognormalParts(family, parameters);
      double sum = 0;
      for (int i = 0; i < wide.length; i++) {
        sum += weigh(wide[i], Math.log(parts.probability(logLows[i], logHighs[i])));
      }
      return sum;
    };
  }

  private DoubleStream lengths(int[] some, ToDoubleFunction<CensoredDuration> length) {
    return IntStream.of(some).mapToDouble(bin -> length.applyAsDouble(bins.get(bin).duration()));
  }

  /**
   * The log likelihood of a family's parameters, plus the log prior of the mean if there is one.
   */
  LogDensity of(LearnedFamily family, @Nullable MeanPrior meanPrior) {
    Lognormal priorOfMean = meanPrior == null ? null : meanPrior.distribution();
    LogDensity narrow = ofNarrow(family);
    LogDensity wide = ofWide(family);
    return parameters -> {
      double log = narrow.at(parameters) + wide.at(parameters);
      if (priorOfMean != null) {
        double mean = family.distribution(parameters).mean();
        log += priorOfMean.logDensity(mean) + Math.log(mean);
      }
      // Penalises a component narrower than a bin, which would fit the binning and not the data.
      for (int part = 0; family == LearnedFamily.MIXTURE && part < family.spreads; part++) {
        log -=
            ended * Math.pow(Math.max(0, 0.6 * binWidth / family.spread(parameters, part) - 1), 2);
      }
      return log;
    };
  }
}
