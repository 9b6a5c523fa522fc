package dev.gemel.twin.internal.intake;

import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.Model;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Recognises an event that was among the latest, by its id or else by its content. It keeps a
 * fingerprint of 64 bits for each, so a new event passes for a repeat about once in 10^14.
 */
final class Repeats {
  private final int most;
  private final long[] stations;

  /** The fingerprints in order of coming, as a ring. */
  private long[] ring = new long[16];

  /** Places in the ring, plus 1, by linear probing; 0 is free. */
  private int[] table = new int[32];

  private long added;

  Repeats(Model model, int most) {
    this.most = most;
    stations = model.stationNames().stream().mapToLong(name -> mix(0, name)).toArray();
  }

  Repeats(Repeats other) {
    most = other.most;
    stations = other.stations;
    ring = other.ring.clone();
    table = other.table.clone();
    added = other.added;
  }

  /** Stored state holds these, so the recipe must stay as it is. */
  long fingerprint(Observation observation) {
    Event event = observation.event();
    if (!event.id().isEmpty()) {
      return mix(1, event.id());
    }
    long print =
        mix(
            RandomStream.derive(stations[observation.station()], event.time()),
            event.type().label());
    print =
        event.type().concernsEntity()
            ? mix(print, event.entity())
            : mix(
                mix(mix(print, event.server()), event.sensor()),
                event.type() == EventType.READING ? event.source() : "");
    return RandomStream.derive(print, Double.doubleToLongBits(event.value()));
  }

  boolean contains(long print) {
    return table[slotOf(print)] != 0;
  }

  /** It must not be there yet. */
  void add(long print) {
    int place = (int) (added % most);
    if (added >= most) {
      vacate(slotOf(ring[place]));
    } else if (place == ring.length) {
      grow();
    }
    ring[place] = print;
    table[slotOf(print)] = place + 1;
    added++;
  }

  /** Oldest first. */
  long[] fingerprints() {
    return LongStream.range(Math.max(0, added - most), added)
        .map(number -> ring[(int) (number % most)])
        .toArray();
  }

  private int slotOf(long print) {
    int slot = home(print);
    while (table[slot] != 0 && ring[table[slot] - 1] != print) {
      slot = (slot + 1) & (table.length - 1);
    }
    return slot;
  }

  private int home(long print) {
    return (int) print & (table.length - 1);
  }

  /** Closes the gap by moving later entries back (Knuth's algorithm 6.4R). */
  private void vacate(int slot) {
    int mask = table.length - 1;
    int gap = slot;
    for (int next = (gap + 1) & mask; table[next] != 0; next = (next + 1) & mask) {
      if (((next - home(ring[table[next] - 1])) & mask) >= ((next - gap) & mask)) {
        table[gap] = table[next];
        gap = next;
      }
    }
    table[gap] = 0;
  }

  private void grow() {
    int filled = ring.length;
    ring = Arrays.copyOf(ring, Math.min(most, 2 * filled));
    table = new int[2 * table.length];
    for (int place = 0; place < filled; place++) {
      table[slotOf(ring[place])] = place + 1;
    }
  }

  static long mix(long seed, String text) {
    long print = RandomStream.derive(seed, text.length());
    long word = 0;
    for (int i = 0; i < text.length(); i++) {
      word = word << 16 | text.charAt(i);
      if (i % 4 == 3 || i == text.length() - 1) {
        print = RandomStream.derive(print, word);
        word = 0;
      }
    }
    return print;
  }
}
