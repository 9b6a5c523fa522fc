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

/** The likelihood of a sketch's spells. Immutable. */
final class DurationLikelihood {
  /** No spell counts as less likely than a stray value would be, so that none can sink a family. */
  private static final double LOG_STRAY = Math.log(1e-7);

  private final List<DurationHistogram.Bin> bins;
  private final double[] weights;
  private final double[] floors;

  /** The log width of each interval so narrow that its density will do; NaN for the others. */
  private final double[] logWidths;

  private final double binWidth;
  private final double ended;
  private final boolean coarse;

  DurationLikelihood(DurationHistogram sketch) {
    this(
        sketch.bins(),
        sketch.quantile(0.75) - sketch.quantile(0.25),
        sketch.width(),
        sketch.ended(),
        sketch.isCoarse());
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
      CensoredDuration spell = bins.get(i).spell();
      double width = spell.high() - spell.low();
      boolean narrow =
          width < 0.1 * Math.min(spread, spell.value()) || width < 1e-6 * spell.value();
      logWidths[i] = narrow ? Math.log(width) : Double.NaN;
      floors[i] = LOG_STRAY + (spell.hasEnded() ? Math.log(width / spell.value()) : 0);
    }
  }

  /**
   * The likelihood of the same spells with their logs stretched by {@code power} around a centre.
   */
  DurationLikelihood stretched(double centre, double power) {
    DoubleUnaryOperator stretch = x -> centre * Math.pow(x / centre, power);
    return new DurationLikelihood(
        bins.stream()
            .map(
                bin ->
                    new DurationHistogram.Bin(
                        new CensoredDuration(
                            stretch.applyAsDouble(bin.spell().low()),
                            stretch.applyAsDouble(bin.spell().high())),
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
      sum += weigh(bin, logChance(bin, distribution));
    }
    return sum;
  }

  private double logChance(int bin, Distribution distribution) {
    CensoredDuration spell = bins.get(bin).spell();
    if (!spell.hasEnded()) {
      return distribution.logSurvival(spell.low());
    }
    if (coarse && spell.value() < 4 * (spell.high() - spell.low())) {
      return spell.logChanceOfReading(distribution);
    }
    return isNarrow(bin)
        ? distribution.logDensity(spell.value()) + logWidths[bin]
        : distribution.logProbability(spell.low(), spell.high());
  }

  private boolean isNarrow(int bin) {
    return !Double.isNaN(logWidths[bin]);
  }

  private double weigh(int bin, double logChance) {
    return weights[bin] * (logChance > floors[bin] ? logChance : floors[bin]);
  }

  /** The part of {@link #log} that is of narrow bins. */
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

  /** The rest of it. */
  private LogDensity ofWide(LearnedFamily family) {
    int[] wide = IntStream.range(0, floors.length).filter(bin -> !isNarrow(bin)).toArray();
    if (coarse || (family != LearnedFamily.LOGNORMAL && family != LearnedFamily.MIXTURE)) {
      return parameters -> {
        Distribution distribution = family.distribution(parameters);
        double sum = 0;
        for (int bin : wide) {
          sum += weigh(bin, logChance(bin, distribution));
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
        sum += weigh(wide[i], Math.log(parts.chance(logLows[i], logHighs[i])));
      }
      return sum;
    };
  }

  private DoubleStream lengths(int[] some, ToDoubleFunction<CensoredDuration> length) {
    return IntStream.of(some).mapToDouble(bin -> length.applyAsDouble(bins.get(bin).spell()));
  }

  /** The log likelihood of a family's parameters, times the guess of the mean if there is one. */
  LogDensity of(LearnedFamily family, @Nullable MeanPrior guess) {
    Lognormal believed = guess == null ? null : guess.distribution();
    LogDensity narrow = ofNarrow(family);
    LogDensity wide = ofWide(family);
    return parameters -> {
      double log = narrow.at(parameters) + wide.at(parameters);
      if (believed != null) {
        double mean = family.distribution(parameters).mean();
        log += believed.logDensity(mean) + Math.log(mean);
      }
      // A part narrower than a bin would take the merging of spells for a spike in the data.
      for (int part = 0; family == LearnedFamily.MIXTURE && part < family.spreads; part++) {
        log -=
            ended * Math.pow(Math.max(0, 0.6 * binWidth / family.spread(parameters, part) - 1), 2);
      }
      return log;
    };
  }
}
