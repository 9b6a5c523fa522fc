package dev.gemel.des.plot;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The range of one side of a plot. A {@code whole} one has ticks at whole numbers only. */
public record Axis(String label, double from, double to, boolean log, boolean whole) {
  public Axis(String label, double from, double to, boolean log) {
    this(label, from, to, log, false);
  }

  public Axis {
    to = to > from ? to : from + (from == 0 ? 1 : Math.abs(from));
  }

  /** A linear axis from the least of the values to the greatest. */
  public static Axis spanning(String label, double[]... series) {
    DoubleSummaryStatistics all =
        Stream.of(series)
            .flatMapToDouble(Arrays::stream)
            .filter(Double::isFinite)
            .summaryStatistics();
    return all.getCount() == 0
        ? new Axis(label, 0, 1, false)
        : new Axis(label, all.getMin(), all.getMax(), false);
  }

  /** The same with a margin at each end. */
  public static Axis around(String label, double[]... series) {
    Axis tight = spanning(label, series);
    return new Axis(label, tight.at(-0.04), tight.at(1.04), false);
  }

  /** For things that are numbered from 1. */
  public static Axis counting(String label, int count) {
    return new Axis(label, 0.5, count + 0.5, false, true);
  }

  /** This axis, beginning at 0. */
  public Axis fromZero() {
    return new Axis(label, 0, to, log);
  }

  /** From 0 at one end to 1 at the other. Values far outside are clamped, and later clipped. */
  double share(double value) {
    double share =
        log
            ? Math.log(Math.max(Double.MIN_NORMAL, value) / from) / Math.log(to / from)
            : (value - from) / (to - from);
    return Double.isNaN(share) ? -5 : Math.max(-5, Math.min(6, share));
  }

  /** The value at this share of the way. */
  public double at(double share) {
    return log ? from * Math.pow(to / from, share) : from + share * (to - from);
  }

  /** Round values within the range. */
  double[] ticks() {
    if (log && to > 8 * from) {
      double decades = Math.log10(to / from);
      int stride = (int) Math.ceil(decades / 6);
      return IntStream.rangeClosed(
              (int) Math.floor(Math.log10(from)), (int) Math.ceil(Math.log10(to)))
          .filter(power -> power % stride == 0)
          .boxed()
          .flatMapToDouble(
              power ->
                  (decades < 2.5 ? DoubleStream.of(1, 2, 5) : DoubleStream.of(1))
                      .map(digit -> digit * Math.pow(10, power)))
          .filter(this::holds)
          .toArray();
    }
    double power = Math.pow(10, Math.floor(Math.log10((to - from) / 6)));
    double step =
        power
            * DoubleStream.of(1, 2, 5, 10)
                .filter(digit -> (to - from) / (digit * power) <= 6.5)
                .findFirst()
                .orElse(10);
    return IntStream.range(0, 9)
        .mapToDouble(i -> (Math.floor(from / step) + i) * step)
        .filter(this::holds)
        .toArray();
  }

  /** A tick's label, without floating-point error in its last digits. */
  String text(double tick) {
    int decimals = 3 - (int) Math.floor(Math.log10(log ? tick : to - from));
    BigDecimal round =
        BigDecimal.valueOf(tick).setScale(decimals, RoundingMode.HALF_EVEN).stripTrailingZeros();
    return round.toPlainString().length() > 8
        ? round.toString().replace("E+", "e").replace('E', 'e')
        : round.toPlainString();
  }

  private boolean holds(double value) {
    return Math.abs(share(value) - 0.5) < 0.5001 && (!whole || value == Math.rint(value));
  }
}
