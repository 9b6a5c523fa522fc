package dev.gemel.des.flow;

/**
 * Which class each free server is set up for. Work goes to one that is set up for it, if any is.
 */
final class Changeovers extends Copyable<Changeovers> {
  private int[] ready;
  private int total;

  Changeovers(int sources) {
    ready = new int[sources];
  }

  Changeovers copy() {
    Changeovers copy = shallowCopy();
    copy.ready = ready.clone();
    return copy;
  }

  /** Takes one of the {@code free} servers, and returns whether it needs a set-up. */
  boolean take(int source, int free) {
    boolean needed = ready[source] == 0;
    if (!needed || total >= free) {
      int from = source;
      for (int other = 0; needed && other < ready.length; other++) {
        from = ready[other] > ready[from] ? other : from;
      }
      total -= ready[from] > 0 ? 1 : 0;
      ready[from] = Math.max(0, ready[from] - 1);
    }
    return needed;
  }

  void free(int source) {
    ready[source]++;
    total++;
  }
}
