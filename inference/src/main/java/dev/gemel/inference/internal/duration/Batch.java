package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.PoissonCount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The spells since the speed was last measured, with the times at which they began. */
final class Batch {
  /** Fewer spells than this could be strays, and move the speed only a little. */
  static final int LEAST_TO_JUMP = 4;

  private final List<Spell> spells;
  private double[] starts;
  private final double opened;
  private int ended;

  Batch(double opened) {
    this.opened = opened;
    spells = new ArrayList<>();
    starts = new double[16];
  }

  Batch(Batch other) {
    opened = other.opened;
    spells = new ArrayList<>(other.spells);
    starts = other.starts.clone();
    ended = other.ended;
  }

  void add(Spell spell, double start) {
    if (spells.size() == starts.length) {
      starts = Arrays.copyOf(starts, 4 * starts.length);
    }
    starts[spells.size()] = start;
    spells.add(spell);
    ended += spell.hasEnded() ? 1 : 0;
  }

  List<Spell> spells() {
    return spells;
  }

  int ended() {
    return ended;
  }

  double opened() {
    return opened;
  }

  /**
   * The evidence about the speed, exact near {@code logSpeed}. If that is far off, it is taken
   * around the speed that fits the batch instead.
   */
  PoissonCount measure(Yardstick yardstick, double logSpeed) {
    double centre = logSpeed;
    double hazard = hazard(yardstick, centre);
    double slope = yardstick.slope();
    boolean stalled = hazard - ended > (LEAST_TO_JUMP - 0.5) * Spell.MOST_HAZARD;
    if (stalled
        || (ended >= LEAST_TO_JUMP
            && Math.abs(hazard - ended) > 3 * Math.sqrt(Math.min(hazard, ended)))) {
      double before = hazard;
      double balance = Math.max(1, ended);
      double low = logSpeed - 8;
      double high = logSpeed + 8;
      while ((high - low) * yardstick.slope() > 0.05) {
        centre = (low + high) / 2;
        hazard = hazard(yardstick, centre);
        low = hazard < balance ? centre : low;
        high = hazard < balance ? high : centre;
      }
      hazard = Math.max(hazard, balance / 4);
      // In a heavy tail the hazard hardly grows with the speed. At the usual slope, a few ends that
      // came close together would seem far less likely at the old speed than they are.
      if (centre > logSpeed && hazard > before) {
        slope = Math.min(slope, Math.log(hazard / before) / (centre - logSpeed));
      }
    }
    return new PoissonCount(ended, hazard + 1e-9, slope, centre);
  }

  /** Only the hazard met since the batch opened counts; the batch before took the rest. */
  private double hazard(Yardstick yardstick, double logSpeed) {
    double factor = yardstick.factor(logSpeed);
    double sum = 0;
    for (int i = 0; i < spells.size(); i++) {
      sum += yardstick.hazard(spells.get(i), opened - starts[i], factor);
    }
    return sum;
  }

  Saved save() {
    return new Saved()
        .put("opened", opened)
        .putAll("spells", spells, Spell::save)
        .put("starts", Arrays.copyOf(starts, spells.size()));
  }

  static Batch restore(Saved saved) {
    Batch batch = new Batch(saved.number("opened"));
    double[] starts = saved.numbers("starts");
    saved
        .parts("spells")
        .forEach(spell -> batch.add(Spell.restore(spell), starts[batch.spells.size()]));
    return batch;
  }
}
