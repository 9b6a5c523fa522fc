package dev.gemel.app.report;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The range of one side of a plot. */
record Axis(String label, double from, double to, boolean log) {
  Axis {
    to = to > from ? to : from + (from == 0 ? 1 : Math.abs(from));
  }

  /** From 0 at one end to 1 at the other. Values far outside are brought near, to be clipped. */
  double share(double value) {
    double share =
        log
            ? Math.log(Math.max(Double.MIN_NORMAL, value) / from) / Math.log(to / from)
            : (value - from) / (to - from);
    return Double.isNaN(share) ? -5 : Math.max(-5, Math.min(6, share));
  }

  double at(double share) {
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

  private boolean holds(double value) {
    return Math.abs(share(value) - 0.5) < 0.5001;
  }
}
