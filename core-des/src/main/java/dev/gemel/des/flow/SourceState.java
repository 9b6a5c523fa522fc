package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;

/** A source during a run. */
final class SourceState {
  /** The place of this source's priority among all, 0 for the highest. */
  final int rank;

  private final Source source;
  private final Distribution gaps;
  private final Schedule rate;
  private final RandomStream gapStream;
  private final RandomStream routeStream;
  private int step;

  SourceState(Source source, int rank, RandomStream gapStream, RandomStream routeStream) {
    this.source = source;
    this.rank = rank;
    this.gaps = source.arrivals().gaps();
    this.rate = source.arrivals().rate();
    this.gapStream = gapStream;
    this.routeStream = routeStream;
  }

  SourceState copy() {
    return new SourceState(source, rank, gapStream.copy(), routeStream.copy());
  }

  double firstArrival(double sinceLast) {
    return after(0, gaps.sampleRemaining(sinceLast * rate.value(0), gapStream));
  }

  double nextArrival(double now) {
    return after(now, gaps.sample(gapStream));
  }

  int route() {
    return source.to().next(routeStream);
  }

  /** The time at which the rate has added up to {@code gap}; infinite if it never does. */
  private double after(double now, double gap) {
    double time = now;
    double left = gap;
    for (step = rate.stepAt(now, step); ; step++) {
      double speed = rate.value(step);
      double end = rate.end(step);
      double due = speed == 0 ? Double.POSITIVE_INFINITY : time + left / speed;
      if (due <= end) {
        return due;
      }
      left = Math.max(0, left - speed * (end - time));
      time = end;
    }
  }
}
