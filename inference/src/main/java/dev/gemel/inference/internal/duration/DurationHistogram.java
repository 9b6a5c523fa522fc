package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Any number of durations in bounded memory: those of nearly equal length are merged into their
 * mean. The bins are logarithmic, start very fine and widen only when too many are in use.
 */
final class DurationHistogram extends Stateful<DurationHistogram> {
  private static final int MAX_BINS = 128;
  private static final int GROUPS = 12;

  private static final Comparator<Bin> BY_KEY = Comparator.comparingLong(Bin::key);

  /**
   * The mean bounds of some durations that are taken as equal, and their discounted number.
   *
   * @param key twice the place on the logarithmic grid, plus 1 if they are right-censored
   */
  record Bin(long key, double low, double high, double weight) {
    CensoredDuration duration() {
      return new CensoredDuration(low, high);
    }

    private Bin merge(Bin other) {
      double total = weight + other.weight;
      return new Bin(
          key,
          (weight * low + other.weight * other.low) / total,
          (weight * high + other.weight * other.high) / total,
          total);
    }
  }

  @Stored(columns = true)
  private List<Bin> bins = new ArrayList<>();

  @Stored private double width = 0x1p-12;
  @Stored private double count;
  @Stored private double ended;

  void add(CensoredDuration duration) {
    add(duration, 1);
  }

  void add(CensoredDuration duration, int copies) {
    count += copies;
    ended += duration.hasEnded() ? copies : 0;
    put(duration, copies);
    while (bins.size() > MAX_BINS) {
      List<Bin> narrower = bins;
      bins = new ArrayList<>(narrower.size());
      width *= Math.sqrt(2);
      narrower.forEach(bin -> put(bin.duration(), bin.weight));
    }
  }

  /**
   * Adds ongoing durations as the means of a few equal groups, since a survival function costs a
   * fit several times as much as a density. This is accurate if they are a small part of the data.
   */
  void addGrouped(List<CensoredDuration> ongoing) {
    double[] lengths = ongoing.stream().mapToDouble(CensoredDuration::value).sorted().toArray();
    for (int group = 0; group < GROUPS; group++) {
      int from = lengths.length * group / GROUPS;
      int to = lengths.length * (group + 1) / GROUPS;
      Arrays.stream(lengths, from, to)
          .average()
          .ifPresent(mean -> add(CensoredDuration.rightCensored(mean), to - from));
    }
  }

  /** Multiplies every weight by this share. */
  void discount(double share) {
    bins.replaceAll(bin -> new Bin(bin.key, bin.low, bin.high, bin.weight * share));
    count *= share;
    ended *= share;
  }

  /** The bins, shortest first. */
  List<Bin> bins() {
    return List.copyOf(bins);
  }

  /** The width of a bin, in logs. */
  double width() {
    return width;
  }

  double count() {
    return count;
  }

  double ended() {
    return ended;
  }

  double sum(ToDoubleFunction<CensoredDuration> function) {
    double sum = 0;
    for (Bin bin : bins) {
      sum += bin.weight * function.applyAsDouble(bin.duration());
    }
    return sum;
  }

  /** Whether the clock's tick is half a typical duration or more. */
  boolean isCoarse() {
    return 2 * sum(duration -> duration.hasEnded() ? duration.high() - duration.low() : 0)
        >= sum(CensoredDuration::value);
  }

  /** A quantile of the durations, with censored ones at their bounds; 0 if there are none. */
  double quantile(double share) {
    double below = 0;
    for (Bin bin : bins) {
      below += bin.weight;
      if (below >= share * count) {
        return bin.duration().value();
      }
    }
    return 0;
  }

  private void put(CensoredDuration duration, double weight) {
    long key =
        2 * (long) Math.floor(Math.log(duration.value()) / width) + (duration.hasEnded() ? 0 : 1);
    Bin bin = new Bin(key, duration.low(), duration.high(), weight);
    // While the bins widen they come in order, and need no search.
    int size = bins.size();
    int found =
        size > 0 && key > bins.get(size - 1).key
            ? ~size
            : Collections.binarySearch(bins, bin, BY_KEY);
    if (found >= 0) {
      bins.set(found, bins.get(found).merge(bin));
    } else {
      bins.add(~found, bin);
    }
  }
}
