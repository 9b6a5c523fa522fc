package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A distribution's cumulative hazard, interpolated by cubics that are fitted on demand, 16 to each
 * doubling of the duration. Each batch evaluates it twice for every ongoing duration. A cubic is
 * used only where it is accurate to {@link #TOLERANCE} at the two places where it errs most.
 *
 * <p>Thread-safe: threads that race compute the same piece.
 */
final class HazardTable implements DoubleUnaryOperator {
  static final double TOLERANCE = 1e-6;

  /** A double's exponent and the first four bits of its fraction number the piece. */
  private static final int LOWER_BITS = 48;

  private static final int PIECES = 256;
  private static final int PIECES_BELOW_UNIT = 176;

  /** Newton's form on the points 0 to 3, which span the piece. */
  private record Cubic(double start, double first, double second, double third) {
    double at(double place) {
      return start + place * (first + (place - 1) * (second + (place - 2) * third));
    }
  }

  private static final Cubic UNFIT = new Cubic(Double.NaN, 0, 0, 0);

  private final Distribution distribution;
  private final long lowest;
  private final @Nullable Cubic[] pieces = new Cubic[PIECES];

  /** {@code unit} is a typical duration. */
  HazardTable(Distribution distribution, double unit) {
    this.distribution = distribution;
    lowest = (Double.doubleToRawLongBits(unit) >> LOWER_BITS) - PIECES_BELOW_UNIT;
  }

  @Override
  public double applyAsDouble(double duration) {
    long bits = Double.doubleToRawLongBits(duration);
    long piece = (bits >> LOWER_BITS) - lowest;
    if (piece < 0 || piece >= PIECES) {
      return exact(duration);
    }
    Cubic cubic = pieces[(int) piece];
    if (cubic == null) {
      cubic = fit(bits >> LOWER_BITS);
      pieces[(int) piece] = cubic;
    }
    double hazard =
        cubic.at((double) (bits & ((1L << LOWER_BITS) - 1)) * (3.0 / (1L << LOWER_BITS)));
    return Double.isNaN(hazard) ? exact(duration) : hazard;
  }

  private Cubic fit(long piece) {
    double from = Double.longBitsToDouble(piece << LOWER_BITS);
    double step = (Double.longBitsToDouble((piece + 1) << LOWER_BITS) - from) / 3;
    double a = exact(from);
    double b = exact(from + step);
    double c = exact(from + 2 * step);
    double d = exact(from + 3 * step);
    Cubic cubic = new Cubic(a, b - a, (c - 2 * b + a) / 2, (d - 3 * c + 3 * b - a) / 6);
    return isAccurate(cubic, from, step, 0.4) && isAccurate(cubic, from, step, 2.6) ? cubic : UNFIT;
  }

  private boolean isAccurate(Cubic cubic, double from, double step, double place) {
    return Math.abs(cubic.at(place) - exact(from + place * step)) < TOLERANCE;
  }

  double exact(double duration) {
    return -distribution.logSurvival(duration);
  }
}
