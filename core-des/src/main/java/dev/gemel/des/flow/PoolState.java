package dev.gemel.des.flow;

import java.util.stream.IntStream;

/** A pool during a run. A free worker goes to the highest priority, then to the longest wait. */
final class PoolState extends Copyable<PoolState> {
  final int[] stations;
  int taken;

  /** Those of the taken workers who wait for an entity to leave, so that they can wrap up. */
  int reserved;

  private Schedule sizes;
  private int step;

  PoolState(FlowNetwork network, int pool) {
    sizes = network.pools().get(pool).size();
    stations =
        IntStream.range(0, network.stations().size())
            .filter(i -> network.stations().get(i).rules().pool() == pool)
            .toArray();
  }

  void clear() {
    taken = 0;
    reserved = 0;
    step = 0;
  }

  boolean hasFree() {
    return taken < sizes.value(step);
  }

  /** Moves to the shift that is in force now, and returns when it ends. */
  double beginShift(double now) {
    step = sizes.stepAt(now, step);
    return shiftEnd();
  }

  double shiftEnd() {
    return sizes.end(step);
  }

  void switchTo(Pool next) {
    sizes = next.size();
    step = 0;
  }
}
