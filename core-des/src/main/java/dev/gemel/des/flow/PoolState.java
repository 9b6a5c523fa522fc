package dev.gemel.des.flow;

/** A pool during a run. A free worker goes to the highest priority, then to the longest wait. */
final class PoolState {
  final int[] stations;
  int taken;

  /** Those of the taken who wait for an entity to leave, so that they can wrap up. */
  int lingering;

  private Schedule sizes;
  private int step;

  PoolState(Pool pool, int[] stations) {
    this.sizes = pool.size();
    this.stations = stations;
  }

  PoolState(PoolState other) {
    stations = other.stations;
    taken = other.taken;
    lingering = other.lingering;
    sizes = other.sizes;
    step = other.step;
  }

  void clear() {
    taken = 0;
    lingering = 0;
    step = 0;
  }

  boolean hasFree() {
    return taken < sizes.value(step);
  }

  /** Takes up the shift that holds now, and returns when it ends. */
  double shift(double now) {
    step = sizes.stepAt(now, step);
    return sizes.end(step);
  }

  double shiftEnd() {
    return sizes.end(step);
  }

  void become(Pool next) {
    sizes = next.size();
    step = 0;
  }
}
