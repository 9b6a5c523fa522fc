package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;

/** A source during a run, with the books of its entities in the whole system. */
final class SourceState {
  /** The place of this source's priority among all, 0 for the highest. */
  final int rank;

  final RandomStream routing;
  Source source;

  /** Its source's plan, and the one station that single entities go to first, or else -1. */
  int[] plan = {};

  int entry;

  /** When the next entity comes. */
  double due;

  /** When the last one came. */
  double last;

  private final RandomStream gapStream;
  private Distribution gaps;
  private Schedule rate;
  private int step;
  private double speed;
  private double stepEnd;
  private double gap;
  private double gapStart;
  private int present;
  private long finished;
  private double timeInSystem;

  /** The times of all departures less those of all entries. */
  private double presence;

  SourceState(Source source, int rank, RandomStream gapStream, RandomStream routing) {
    this.rank = rank;
    this.gapStream = gapStream;
    this.routing = routing;
    follow(source);
  }

  private void follow(Source next) {
    source = next;
    gaps = next.arrivals().gaps();
    rate = next.arrivals().rate();
    plan = new int[next.plan().size()];
    Arrays.setAll(plan, next.plan()::get);
    entry = next.batch() == null && next.to().targets.length == 1 ? next.to().targets[0] : -1;
    enter(0);
  }

  private void enter(int next) {
    step = next;
    speed = rate.value(next);
    stepEnd = rate.end(next);
  }

  SourceState copy() {
    SourceState copy = new SourceState(source, rank, gapStream.copy(), routing.copy());
    copy.due = due;
    copy.last = last;
    copy.gap = gap;
    copy.gapStart = gapStart;
    copy.present = present;
    copy.finished = finished;
    copy.timeInSystem = timeInSystem;
    copy.presence = presence;
    return copy;
  }

  /** Forgets the past. The streams go on from where they are. */
  void clear() {
    enter(0);
    present = 0;
    finished = 0;
    timeInSystem = 0;
    presence = 0;
  }

  double firstArrival(double sinceLast) {
    last = -sinceLast;
    return after(0, gaps.sampleRemaining(sinceLast * rate.value(0), gapStream));
  }

  double nextArrival(double now) {
    last = now;
    return after(now, gaps.sample(gapStream));
  }

  /** Goes on with other inputs. What is left of the present gap is stretched, not drawn again. */
  double become(Source next, double now) {
    double left = Math.max(0, gap - (rate.area(now) - rate.area(gapStart)));
    double stretch = next.arrivals().gaps().mean() / gaps.mean();
    boolean same = next.arrivals().rate().equals(rate) && !(stretch < 1 || stretch > 1);
    follow(next);
    return same ? due : after(now, Double.isFinite(stretch) ? left * stretch : left);
  }

  /** How many entities the arrival that is due brings. */
  int batch() {
    return source.batch() == null
        ? 1
        : (int) Math.min(FlowRun.MAX_ENTITIES, source.batch().sample(gapStream));
  }

  void entered(double now) {
    present++;
    presence -= now;
  }

  /** {@code age} is NaN for an entity that did not finish. */
  void left(double now, double age) {
    present--;
    presence += now;
    if (!Double.isNaN(age)) {
      finished++;
      timeInSystem += age;
    }
  }

  SystemTotals totals(double now) {
    return new SystemTotals(finished, timeInSystem, Math.max(0, presence + present * now));
  }

  /** The time at which the rate has added up to {@code length}; infinite if it never does. */
  private double after(double now, double length) {
    gap = length;
    gapStart = now;
    due = now + length / speed;
    return due < stepEnd ? due : acrossSteps(now, length);
  }

  private double acrossSteps(double now, double length) {
    double time = now;
    double left = length;
    for (enter(rate.stepAt(now, step)); ; enter(step + 1)) {
      due = speed == 0 ? Double.POSITIVE_INFINITY : time + left / speed;
      if (due <= stepEnd) {
        return due;
      }
      left = Math.max(0, left - speed * (stepEnd - time));
      time = stepEnd;
    }
  }
}
