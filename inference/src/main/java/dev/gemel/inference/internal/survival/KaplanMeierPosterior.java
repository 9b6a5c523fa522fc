package dev.gemel.inference.internal.survival;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Empirical;
import dev.gemel.des.internal.entity.DefectiveDuration;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The Bayesian bootstrap for censored data (Lo, 1993): the hazard at each observed end has a beta
 * posterior whose mean is the Kaplan-Meier estimate. Censoring and entry must be independent of the
 * time. Neighbouring ends are merged at their mean, which bounds the cost of a draw.
 */
public final class KaplanMeierPosterior {
  private static final int MAX_ATOMS = 300;
  private static final int MIN_IN_TAIL = 3;

  /** {@code survivors} is such that the atom's mean hazard is its ends over both. */
  private record Atom(double time, double ends, double survivors) {}

  private final List<Atom> atoms = new ArrayList<>();

  /** The exponential tail: where it starts, and the ends and the time at risk beyond that. */
  private final double tailStart;

  private final double tailEnds;
  private final double tailExposure;

  /** All ends are atoms, and what outlasts them never ends. */
  public static KaplanMeierPosterior defective(List<CensoredTime> times) {
    return new KaplanMeierPosterior(times, false);
  }

  /** The last few ends give the rate of an exponential tail. At least four must have ended. */
  public static KaplanMeierPosterior withTail(List<CensoredTime> times) {
    return new KaplanMeierPosterior(times, true);
  }

  private KaplanMeierPosterior(List<CensoredTime> times, boolean tail) {
    List<CensoredTime> sorted = times.stream().sorted(CensoredTime.ORDER).toList();
    long ends = sorted.stream().filter(CensoredTime::ended).count();
    long inBody = ends - (tail ? Math.max(MIN_IN_TAIL, (long) Math.sqrt((double) ends) / 2) : 0);
    int next = 0;
    double[] entries =
        times.stream()
            .mapToDouble(CensoredTime::entry)
            .filter(entry -> entry > 0)
            .sorted()
            .toArray();
    int entered = 0;
    for (long taken = 0; taken < inBody; ) {
      // Atoms get finer toward the long end, which decides the mean.
      long size = Math.max(1, Math.min(ends / MAX_ATOMS, (ends - taken) / 20));
      int count = 0;
      double sum = 0;
      double survival = 1;
      for (; count < size && taken < inBody; next++) {
        if (sorted.get(next).ended()) {
          count++;
          taken++;
          sum += sorted.get(next).time();
          while (entered < entries.length && entries[entered] < sorted.get(next).time()) {
            entered++;
          }
          // Those that enter later show that some survive, however few are at risk now.
          int later = entries.length - entered;
          survival *= 1 - 1.0 / Math.max(later > 0 ? 2 : 1, sorted.size() - next - later);
        }
      }
      atoms.add(new Atom(sum / count, count, count * survival / (1 - survival)));
    }
    tailStart = next == 0 ? 0 : sorted.get(next - 1).time();
    tailEnds = (double) (ends - inBody);
    tailExposure =
        sorted.subList(next, sorted.size()).stream()
            .mapToDouble(each -> each.time() - Math.max(tailStart, each.entry()))
            .sum();
  }

  /** A draw; or the estimate, without a stream. It needs at least one end. */
  public DefectiveDuration draw(@Nullable RandomStream random) {
    DoubleUnaryOperator gamma =
        random == null ? shape -> shape : shape -> shape > 0 ? random.gamma(shape) : 0;
    double[] values = new double[atoms.size()];
    double[] weights = new double[atoms.size()];
    int distinct = 0;
    double survival = 1;
    for (Atom atom : atoms) {
      double ends = gamma.applyAsDouble(atom.ends);
      double mass = survival * ends / (ends + gamma.applyAsDouble(atom.survivors));
      if (distinct == 0 || atom.time > values[distinct - 1]) {
        values[distinct++] = atom.time;
      }
      weights[distinct - 1] += mass;
      survival = Math.max(0, survival - mass);
    }
    Distribution body =
        new Empirical(Arrays.copyOf(values, distinct), Arrays.copyOf(weights, distinct));
    if (tailEnds == 0) {
      return new DefectiveDuration(1 - survival, body);
    }
    double excess =
        Math.max(1e-9 * tailStart + 1e-12, tailExposure / gamma.applyAsDouble(tailEnds));
    return new DefectiveDuration(1, new Spliced(body, survival, tailStart, excess));
  }
}
