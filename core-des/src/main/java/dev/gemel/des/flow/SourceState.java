package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.entity.AttributeSampler;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** A source during a run, with the totals of its entities in the whole system. */
final class SourceState extends Copyable<SourceState> {
  /** The place of this source's priority among all, 0 for the highest. */
  final int rank;

  final int priority;

  RandomStream routing;
  Source source;

  int[] plan = {};

  /** The station to which the fast path may take its arrivals, or -1. */
  int fastTarget;

  /** When the next entity comes. */
  double due;

  /** When the last one came. */
  double lastArrival;

  private RandomStream gapStream;
  private RandomStream attributeStream;

  /** If not null, it is given the time in the system of each that finishes. */
  private @Nullable DoubleConsumer ages;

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

  /** The sum of departure times minus that of entry times, which integrates the number present. */
  private double presence;

  SourceState(Source source, int rank, RandomStream gapStream, RandomStream routing) {
    this.rank = rank;
    this.gapStream = gapStream;
    this.routing = routing;
    priority = source.priority();
    attributeStream = gapStream;
    configure(source);
  }

  private void configure(Source next) {
    source = next;
    gaps = next.arrivals().gaps();
    rate = next.arrivals().rate();
    plan = new int[next.plan().size()];
    Arrays.setAll(plan, next.plan()::get);
    fastTarget = AllowLists.fastPath(next) ? next.to().targets[0] : -1;
    enterStep(0);
  }

  /** Attributes have their own stream, so that declaring one changes no other draw. */
  void drawAttributesFrom(RandomStream stream) {
    attributeStream = stream;
  }

  /** An entity's attributes, with those that are not known drawn. */
  double[] attributes(List<Double> known) {
    AttributeSampler sampler = source.attributes();
    if (sampler == null) {
      return known.isEmpty()
          ? Entity.NO_ATTRIBUTES
          : known.stream().mapToDouble(value -> value).toArray();
    }
    return known.isEmpty()
        ? sampler.sample(attributeStream)
        : sampler.complete(known, attributeStream);
  }

  void recordAges(DoubleConsumer listener) {
    ages = ages == null ? listener : ages.andThen(listener);
  }

  private void enterStep(int next) {
    step = next;
    speed = rate.value(next);
    stepEnd = rate.end(next);
  }

  SourceState copy() {
    SourceState copy = shallowCopy();
    copy.gapStream = gapStream.copy();
    copy.routing = routing.copy();
    copy.attributeStream = attributeStream.copy();
    copy.ages = null;
    return copy;
  }

  /** Forgets the past. The streams go on from where they are. */
  void clear() {
    enterStep(0);
    present = 0;
    finished = 0;
    timeInSystem = 0;
    presence = 0;
  }

  double firstArrival(double sinceLast) {
    lastArrival = -sinceLast;
    return scheduleAfter(0, gaps.sampleRemaining(sinceLast * rate.value(0), gapStream));
  }

  double nextArrival(double now) {
    lastArrival = now;
    return scheduleAfter(now, gaps.sample(gapStream));
  }

  /** Goes on with other inputs. What is left of the present gap is stretched, not drawn again. */
  double switchTo(Source next, double now) {
    double left = Math.max(0, gap - (rate.area(now) - rate.area(gapStart)));
    double stretch = next.arrivals().gaps().mean() / gaps.mean();
    boolean same = next.arrivals().rate().equals(rate) && !(stretch < 1 || stretch > 1);
    configure(next);
    return same ? due : scheduleAfter(now, Double.isFinite(stretch) ? left * stretch : left);
  }

  /** How many entities the arrival that is due brings. */
  int batchSize() {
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
      if (ages != null) {
        ages.accept(age);
      }
    }
  }

  SystemTotals totals(double now) {
    return new SystemTotals(finished, timeInSystem, Math.max(0, presence + present * now));
  }

  /** When the integral of the rate from now reaches {@code length}; infinite if it never does. */
  private double scheduleAfter(double now, double length) {
    gap = length;
    gapStart = now;
    due = now + length / speed;
    return due < stepEnd ? due : acrossSteps(now, length);
  }

  private double acrossSteps(double now, double length) {
    double time = now;
    double left = length;
    for (enterStep(rate.stepAt(now, step)); ; enterStep(step + 1)) {
      due = speed == 0 ? Double.POSITIVE_INFINITY : time + left / speed;
      if (due <= stepEnd) {
        return due;
      }
      left = Math.max(0, left - speed * (stepEnd - time));
      time = stepEnd;
    }
  }
}
