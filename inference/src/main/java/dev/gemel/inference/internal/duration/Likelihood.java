package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.inference.internal.learn.Guess;
import dev.gemel.inference.smc.LogDensity;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The likelihood of a sketch's spells. Immutable. */
final class Likelihood {
  /** No spell counts as less likely than a stray value would be, so that none can sink a family. */
  private static final double LOG_STRAY = Math.log(1e-7);

  private final List<Sketch.Bin> bins;
  private final double[] floors;

  /** The log width of each interval so narrow that its density will do; NaN for the others. */
  private final double[] logWidths;

  private final double binWidth;
  private final double ended;
  private final boolean coarse;

  Likelihood(Sketch sketch) {
    this(
        sketch.bins(),
        sketch.quantile(0.75) - sketch.quantile(0.25),
        sketch.width(),
        sketch.ended(),
        sketch.isCoarse());
  }

  private Likelihood(
      List<Sketch.Bin> bins, double spread, double binWidth, double ended, boolean coarse) {
    this.coarse = coarse;
    this.bins = bins;
    this.binWidth = binWidth;
    this.ended = ended;
    floors = new double[bins.size()];
    logWidths = new double[bins.size()];
    for (int i = 0; i < floors.length; i++) {
      Spell spell = bins.get(i).spell();
      double width = spell.high() - spell.low();
      boolean narrow =
          width < 0.1 * Math.min(spread, spell.value()) || width < 1e-6 * spell.value();
      logWidths[i] = narrow ? Math.log(width) : Double.NaN;
      floors[i] = LOG_STRAY + (spell.hasEnded() ? Math.log(width / spell.value()) : 0);
    }
  }

  private double[] logs(ToDoubleFunction<Spell> length) {
    return bins.stream().mapToDouble(bin -> Math.log(length.applyAsDouble(bin.spell()))).toArray();
  }

  /**
   * The likelihood of the same spells with their logs stretched by {@code power} around a centre.
   */
  Likelihood stretched(double centre, double power) {
    DoubleUnaryOperator stretch = x -> centre * Math.pow(x / centre, power);
    return new Likelihood(
        bins.stream()
            .map(
                bin ->
                    new Sketch.Bin(
                        new Spell(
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
    for (int i = 0; i < floors.length; i++) {
      Sketch.Bin bin = bins.get(i);
      Spell spell = bin.spell();
      double log;
      if (!spell.hasEnded()) {
        log = distribution.logSurvival(spell.low());
      } else if (coarse && spell.value() < 4 * (spell.high() - spell.low())) {
        log = spell.logChanceOfReading(distribution);
      } else if (Double.isNaN(logWidths[i])) {
        log = distribution.logProbability(spell.low(), spell.high());
      } else {
        log = distribution.logDensity(spell.value()) + logWidths[i];
      }
      sum += bin.weight() * (log > floors[i] ? log : floors[i]);
    }
    return sum;
  }

  private LogDensity ofLognormals(LearnedFamily family) {
    double[] logLows = logs(Spell::low);
    double[] logValues = logs(Spell::value);
    double[] logHighs = logs(Spell::high);
    return parameters -> log(new LognormalParts(family, parameters), logLows, logValues, logHighs);
  }

  /** The same as for their distribution, if the clock is not coarse. */
  private double log(
      LognormalParts parts, double[] logLows, double[] logValues, double[] logHighs) {
    double sum = 0;
    for (int i = 0; i < floors.length; i++) {
      double log =
          Double.isNaN(logWidths[i])
              ? Math.log(parts.chance(logLows[i], logHighs[i]))
              : Math.log(parts.density(logValues[i])) + logWidths[i] - logValues[i];
      sum += bins.get(i).weight() * (log > floors[i] ? log : floors[i]);
    }
    return sum;
  }

  /** The log likelihood of a family's parameters, times the guess of the mean if there is one. */
  LogDensity of(LearnedFamily family, @Nullable Guess guess) {
    Lognormal believed = guess == null ? null : guess.distribution();
    boolean lognormal =
        !coarse && (family == LearnedFamily.LOGNORMAL || family == LearnedFamily.MIXTURE);
    LogDensity ofSpells =
        lognormal ? ofLognormals(family) : parameters -> log(family.distribution(parameters));
    return parameters -> {
      double log = ofSpells.at(parameters);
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
