package dev.gemel.des.internal.queue;

import java.util.Arrays;

/**
 * Pending events, ordered by time, then priority, then insertion number. Times are 0 or more.
 *
 * <p>A tournament tree (Knuth, The Art of Computer Programming, 5.2.3) in primitive arrays. Each
 * event has a slot, which is a leaf, and each node holds the earlier of its children. A change
 * replays one path to the root. Unlike a heap's, that path is known in advance, so there are no
 * branches to mispredict.
 */
public final class EventQueue {
  /** The lowest priority; 0 is the highest. */
  public static final int LAST_PRIORITY = (1 << 12) - 1;

  private static final int PRIORITY_SHIFT = 51;
  private static final int NONE = -1;

  /** A free leaf has this key plus its slot, which is above every time and never ties. */
  private static final long FREE = Double.doubleToRawLongBits(Double.POSITIVE_INFINITY) + 1;

  /** By node, with the root at 1: the bits of a time, which sort as it does, and its slot. */
  private long[] keys = {0, FREE, FREE, FREE + 1};

  private int[] winners = {0, 0, 0, 1};

  /** By slot: its priority and insertion number, and its event or else the next free slot. */
  private long[] ranks = new long[2];

  private int[] events = new int[2];
  private int firstFree = NONE;
  private int used;
  private long inserted;

  /**
   * A slot that has been removed, but is still in the tree. The next event takes it, for one replay
   * instead of two.
   */
  private int vacant = NONE;

  public EventQueue() {}

  /** An independent copy. */
  public EventQueue(EventQueue other) {
    keys = other.keys.clone();
    winners = other.winners.clone();
    ranks = other.ranks.clone();
    events = other.events.clone();
    firstFree = other.firstFree;
    used = other.used;
    inserted = other.inserted;
    vacant = other.vacant;
  }

  /**
   * Adds an event, whose meaning is the owner's. Returns its slot, which is small and is used again
   * once the event is gone.
   */
  public int add(double time, int priority, int event) {
    int slot = vacant;
    vacant = NONE;
    if (slot == NONE) {
      slot = freeSlot();
    }
    ranks[slot] = (long) priority << PRIORITY_SHIFT | ++inserted;
    events[slot] = event;
    replay(slot, Double.doubleToRawLongBits(time) & Long.MAX_VALUE);
    return slot;
  }

  /** The time of the first event; infinite when there is none. */
  public double firstTime() {
    freeVacant();
    return keys[1] < FREE ? Double.longBitsToDouble(keys[1]) : Double.POSITIVE_INFINITY;
  }

  /** The slot of the event whose time {@link #firstTime} has just given. */
  public int firstSlot() {
    return winners[1];
  }

  public int event(int slot) {
    return events[slot];
  }

  /** Takes out the event in a slot, which must have one, and returns it. */
  public int remove(int slot) {
    freeVacant();
    vacant = slot;
    return events[slot];
  }

  /** Drops all events. */
  public void clear() {
    rebuild(0);
    firstFree = NONE;
    vacant = NONE;
    used = 0;
  }

  private void freeVacant() {
    int slot = vacant;
    if (slot != NONE) {
      vacant = NONE;
      events[slot] = firstFree;
      firstFree = slot;
      replay(slot, FREE + slot);
    }
  }

  private int freeSlot() {
    int slot = firstFree;
    if (slot != NONE) {
      firstFree = events[slot];
      return slot;
    }
    if (used == events.length) {
      grow();
    }
    return used++;
  }

  private void replay(int slot, long leafKey) {
    long[] keys = this.keys;
    int[] winners = this.winners;
    long key = leafKey;
    int winner = slot;
    int node = events.length + slot;
    keys[node] = key;
    do {
      long lead = keys[node ^ 1] - key;
      int rival = winners[node ^ 1];
      // All ones if the rival wins.
      long wins = lead >> 63;
      if (lead == 0) {
        wins = (ranks[rival] - ranks[winner]) >> 63;
      }
      key += lead & wins;
      winner ^= (winner ^ rival) & (int) wins;
      node >>= 1;
      keys[node] = key;
      winners[node] = winner;
    } while (node > 1);
  }

  private void grow() {
    long[] old = keys;
    keys = new long[4 * used];
    winners = new int[4 * used];
    ranks = Arrays.copyOf(ranks, 2 * used);
    events = Arrays.copyOf(events, 2 * used);
    System.arraycopy(old, used, keys, 2 * used, used);
    rebuild(used);
  }

  /** Rebuilds the tree from the keys of the first {@code taken} leaves. The others are free. */
  private void rebuild(int taken) {
    int leaves = events.length;
    for (int slot = 0; slot < leaves; slot++) {
      keys[leaves + slot] = slot < taken ? keys[leaves + slot] : FREE + slot;
      winners[leaves + slot] = slot;
    }
    for (int node = leaves - 1; node >= 1; node--) {
      int left = 2 * node;
      boolean right =
          keys[left + 1] == keys[left]
              ? ranks[winners[left + 1]] < ranks[winners[left]]
              : keys[left + 1] < keys[left];
      keys[node] = keys[right ? left + 1 : left];
      winners[node] = winners[right ? left + 1 : left];
    }
  }
}
