package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Any number of spells in bounded memory: those of nearly equal length are merged into their mean.
 * The bins are logarithmic, start very fine and widen only when too many are in use.
 */
final class DurationHistogram {
  private static final int MAX_BINS = 128;
  private static final int GROUPS = 12;

  /** Spells that are taken as equal, and how many they are. */
  record Bin(CensoredDuration spell, double weight) {}

  /** Ascending. One more than the most are in use just before the bins widen. */
  private final long[] keys;

  /** The low end, the high end and the weight of each bin. */
  private final double[] bins;

  private int size;
  private double width = 0x1p-12;
  private double spells;
  private double ended;

  DurationHistogram() {
    keys = new long[MAX_BINS + 1];
    bins = new double[3 * keys.length];
  }

  DurationHistogram(DurationHistogram other) {
    keys = other.keys.clone();
    bins = other.bins.clone();
    size = other.size;
    width = other.width;
    spells = other.spells;
    ended = other.ended;
  }

  void add(CensoredDuration spell) {
    add(spell, 1);
  }

  void add(CensoredDuration spell, int count) {
    spells += count;
    ended += spell.hasEnded() ? count : 0;
    put(spell.low(), spell.high(), count);
    while (size > MAX_BINS) {
      double[] old = Arrays.copyOf(bins, 3 * size);
      size = 0;
      width *= Math.sqrt(2);
      for (int at = 0; at < old.length; at += 3) {
        put(old[at], old[at + 1], old[at + 2]);
      }
    }
  }

  /**
   * Adds spells that go on as the means of a few equal groups. That will do where they are a small
   * part of all, and a tail's chance takes a fit several times as long as a density.
   */
  void addRoughly(List<CensoredDuration> ongoing) {
    double[] lengths = ongoing.stream().mapToDouble(CensoredDuration::value).sorted().toArray();
    for (int group = 0; group < GROUPS; group++) {
      int from = lengths.length * group / GROUPS;
      int to = lengths.length * (group + 1) / GROUPS;
      Arrays.stream(lengths, from, to)
          .average()
          .ifPresent(mean -> add(CensoredDuration.outlasting(mean), to - from));
    }
  }

  /** Lets every spell so far count for this share of what it did. */
  void discount(double share) {
    for (int i = 0; i < size; i++) {
      bins[3 * i + 2] *= share;
    }
    spells *= share;
    ended *= share;
  }

  /** The bins, shortest first. */
  List<Bin> bins() {
    return IntStream.range(0, size).mapToObj(i -> new Bin(spell(i), weight(i))).toList();
  }

  /** The width of a bin, in logs. */
  double width() {
    return width;
  }

  double spells() {
    return spells;
  }

  double ended() {
    return ended;
  }

  double sum(ToDoubleFunction<CensoredDuration> function) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += weight(i) * function.applyAsDouble(spell(i));
    }
    return sum;
  }

  /** Whether the clock's tick is half a typical duration or more. */
  boolean isCoarse() {
    return 2 * sum(spell -> spell.hasEnded() ? spell.high() - spell.low() : 0)
        >= sum(CensoredDuration::value);
  }

  /** The length that this share of the spells, ended or not, stay within; 0 if there are none. */
  double quantile(double share) {
    double below = 0;
    for (int i = 0; i < size; i++) {
      below += weight(i);
      if (below >= share * spells) {
        return spell(i).value();
      }
    }
    return 0;
  }

  private CensoredDuration spell(int bin) {
    return new CensoredDuration(bins[3 * bin], bins[3 * bin + 1]);
  }

  private double weight(int bin) {
    return bins[3 * bin + 2];
  }

  private void put(double low, double high, double weight) {
    CensoredDuration spell = new CensoredDuration(low, high);
    long key = 2 * (long) Math.floor(Math.log(spell.value()) / width) + (spell.hasEnded() ? 0 : 1);
    int found = size > 0 && key > keys[size - 1] ? ~size : Arrays.binarySearch(keys, 0, size, key);
    if (found >= 0) {
      int at = 3 * found;
      double total = bins[at + 2] + weight;
      bins[at] = (bins[at + 2] * bins[at] + weight * low) / total;
      bins[at + 1] = (bins[at + 2] * bins[at + 1] + weight * high) / total;
      bins[at + 2] = total;
      return;
    }
    int bin = ~found;
    System.arraycopy(keys, bin, keys, bin + 1, size - bin);
    System.arraycopy(bins, 3 * bin, bins, 3 * bin + 3, 3 * (size - bin));
    size++;
    keys[bin] = key;
    bins[3 * bin] = low;
    bins[3 * bin + 1] = high;
    bins[3 * bin + 2] = weight;
  }

  Saved save() {
    return new Saved()
        .put("width", width)
        .put("spells", spells)
        .put("ended", ended)
        .put("keys", Arrays.copyOf(keys, size))
        .put("bins", Arrays.copyOf(bins, 3 * size));
  }

  static DurationHistogram restore(Saved saved) {
    DurationHistogram sketch = new DurationHistogram();
    sketch.width = saved.number("width");
    sketch.spells = saved.number("spells");
    sketch.ended = saved.number("ended");
    long[] keys = saved.wholes("keys");
    sketch.size = keys.length;
    System.arraycopy(keys, 0, sketch.keys, 0, keys.length);
    System.arraycopy(saved.numbers("bins"), 0, sketch.bins, 0, 3 * keys.length);
    return sketch;
  }
}
