package dev.gemel.inference.internal.drift;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;

/**
 * The posterior of the factor by which a level departs from a pattern that was fitted elsewhere,
 * from all its counts at once. The model is that of {@link LevelLearner}. Immutable.
 */
public final class PatternDeviation {
  /** How many events came in the slot that starts at a time, and how many the pattern expected. */
  public record SlotCount(double start, double count, double expected) {}

  private final Slots slots;
  private final LevelFilter filter;

  /** The counts are in order of time, and there is at least one. */
  public PatternDeviation(WeeklyPattern pattern, Slots slots, List<SlotCount> counts) {
    this.slots = slots;
    LevelHistory history = new LevelHistory();
    double time = 0;
    for (SlotCount slot : counts) {
      time = slots.wallClock(slot.start) + Slots.SECONDS / 2.0;
      history.add(
          new LevelHistory.Batch(
              time, Slots.SECONDS, slot.count, slot.expected / pattern.at(time)));
    }
    LevelPrior prior = new LevelPrior(slots.wallClock(counts.get(0).start), 0, 1);
    RandomStream random = RandomStream.of(0);
    LevelFilter first = new LevelFilter(prior, random);
    first.time = time;
    filter = first.refitted(pattern, prior, history, true, random);
  }

  private PatternDeviation(Slots slots, LevelFilter filter) {
    this.slots = slots;
    this.filter = filter;
  }

  /** Given also those of these counts that come after its own. */
  public PatternDeviation after(List<SlotCount> counts) {
    LevelFilter next = filter.copy();
    for (SlotCount slot : counts) {
      double time = slots.wallClock(slot.start) + Slots.SECONDS / 2.0;
      if (time > filter.time) {
        next.predict(Math.max(next.time, time), Slots.SECONDS, 0);
        next.update(new PoissonCount(slot.count, slot.expected / next.pattern.at(time)));
      }
    }
    return new PatternDeviation(slots, next);
  }

  /** Draws the factor in each step of a horizon. Thread-safe. */
  public Function<RandomStream, double[]> paths(Horizon horizon) {
    PathSampler sampler = new PathSampler(filter, horizon, 0, true);
    double[] usual = Arrays.stream(horizon.middles).map(filter.pattern::at).toArray();
    return random -> MathArrays.ebeDivide(sampler.draw(random).levels(), usual);
  }
}
