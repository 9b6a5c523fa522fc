package dev.gemel.des.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/** When each entity in a range of ids last had a piece leave, and how. */
final class Fates extends Copyable<Fates> {
  private final long first;
  private double[] left;
  private boolean[] finished;

  Fates(long first, int count) {
    this.first = first;
    left = new double[count];
    finished = new boolean[count];
    clear();
  }

  Fates copy() {
    Fates copy = shallowCopy();
    copy.left = left.clone();
    copy.finished = finished.clone();
    return copy;
  }

  void clear() {
    Arrays.fill(left, Double.NaN);
  }

  void record(Entity entity, double now, boolean served) {
    if (holds(entity.id) && !entity.returned) {
      left[(int) (entity.id - first)] = now;
      finished[(int) (entity.id - first)] = served || entity.state == Entity.GROUPED;
    }
  }

  /** Empty for one that is there or still to come. One that was never seen has the time NaN. */
  List<Optional<FlowRun.Fate>> all(RunState run) {
    List<Optional<FlowRun.Fate>> fates = new ArrayList<>(left.length);
    for (int i = 0; i < left.length; i++) {
      fates.add(Optional.of(new FlowRun.Fate(left[i], !Double.isNaN(left[i]) && finished[i])));
    }
    LongStream.concat(
            Arrays.stream(run.entities.all())
                .filter(entity -> entity.state != Entity.FREE && !entity.returned)
                .mapToLong(entity -> entity.id),
            run.known == null ? LongStream.empty() : run.known.pending())
        .filter(this::holds)
        .forEach(id -> fates.set((int) (id - first), Optional.empty()));
    return fates;
  }

  private boolean holds(long id) {
    return id >= first && id - first < left.length;
  }
}
