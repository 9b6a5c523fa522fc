package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Saved;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * Any number of spells in bounded memory: those of nearly equal length are merged into their mean.
 * The bins are logarithmic, start very fine and widen only when too many are in use.
 */
final class Sketch {
  private static final int MOST_BINS = 128;

  /** Spells that are taken as equal, and how many they are. */
  record Bin(Spell spell, double weight) {
    Bin plus(Bin other) {
      double total = weight + other.weight;
      return new Bin(
          new Spell(
              (weight * spell.low() + other.weight * other.spell.low()) / total,
              (weight * spell.high() + other.weight * other.spell.high()) / total),
          total);
    }
  }

  private final TreeMap<Long, Bin> bins;
  private double width = 0x1p-12;
  private double spells;
  private double ended;

  Sketch() {
    bins = new TreeMap<>();
  }

  Sketch(Sketch other) {
    bins = new TreeMap<>(other.bins);
    width = other.width;
    spells = other.spells;
    ended = other.ended;
  }

  void add(Spell spell) {
    add(spell, 1);
  }

  void add(Spell spell, int count) {
    spells += count;
    ended += spell.hasEnded() ? count : 0;
    put(new Bin(spell, count));
    while (bins.size() > MOST_BINS) {
      List<Bin> old = bins();
      bins.clear();
      width *= Math.sqrt(2);
      old.forEach(this::put);
    }
  }

  /** Lets every spell so far count for this share of what it did. */
  void discount(double share) {
    bins.replaceAll((key, bin) -> new Bin(bin.spell(), share * bin.weight()));
    spells *= share;
    ended *= share;
  }

  /** The bins, shortest first. */
  List<Bin> bins() {
    return List.copyOf(bins.values());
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

  double sum(ToDoubleFunction<Spell> function) {
    double sum = 0;
    for (Bin bin : bins.values()) {
      sum += bin.weight() * function.applyAsDouble(bin.spell());
    }
    return sum;
  }

  /** Whether the clock's tick is half a typical duration or more. */
  boolean isCoarse() {
    return 2 * sum(spell -> spell.hasEnded() ? spell.high() - spell.low() : 0) >= sum(Spell::value);
  }

  /** The length that this share of the spells, ended or not, stay within; 0 if there are none. */
  double quantile(double share) {
    double below = 0;
    for (Bin bin : bins.values()) {
      below += bin.weight();
      if (below >= share * spells) {
        return bin.spell().value();
      }
    }
    return 0;
  }

  private void put(Bin bin) {
    long index = (long) Math.floor(Math.log(bin.spell().value()) / width);
    bins.merge(2 * index + (bin.spell().hasEnded() ? 0 : 1), bin, Bin::plus);
  }

  Saved save() {
    return new Saved()
        .put("width", width)
        .put("spells", spells)
        .put("ended", ended)
        .put("keys", bins.keySet().stream().mapToLong(key -> key).toArray())
        .put(
            "bins",
            bins.values().stream()
                .flatMapToDouble(
                    bin -> DoubleStream.of(bin.spell.low(), bin.spell.high(), bin.weight))
                .toArray());
  }

  static Sketch restore(Saved saved) {
    Sketch sketch = new Sketch();
    sketch.width = saved.number("width");
    sketch.spells = saved.number("spells");
    sketch.ended = saved.number("ended");
    long[] keys = saved.wholes("keys");
    double[] bins = saved.numbers("bins");
    for (int i = 0; i < keys.length; i++) {
      sketch.bins.put(keys[i], new Bin(new Spell(bins[3 * i], bins[3 * i + 1]), bins[3 * i + 2]));
    }
    return sketch;
  }
}
