package dev.gemel.twin.internal.intake;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.Model;
import java.util.Arrays;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Recognises an event that was among the latest, by its id or else by its content. It keeps a
 * fingerprint of 64 bits for each, so a new event passes for a repeat about once in 10^14.
 */
final class Deduplicator {
  private static final int FEW = 8;

  private final int most;

  /** By station and type of event. They go by the names, which outlast a change of the model. */
  private final long[][] seeds;

  /** The fingerprints in order of coming, as a ring. */
  private long[] ring = new long[16];

  /**
   * Chains of the fingerprints with one hash, latest first, as in zlib's window: those that fall
   * out of the ring need no removing. Each is named by the count at which it came, modulo 2^32.
   */
  private int[] latest = new int[32];

  /** By place in the ring, the one before in its chain. */
  private int[] earlier = new int[16];

  /** Where the next goes in the ring. */
  private int place;

  private long added;

  /** How many of them have been put in chains. That waits until one is looked for there. */
  private long linked;

  /** The latest time of any event so far, and the count at which the first of that time came. */
  private long newest = Long.MIN_VALUE;

  private long firstOfNewest;

  /** The count up to which fingerprints came without their times. */
  private long undated;

  Deduplicator(Model model, int most) {
    this.most = most;
    seeds =
        model.stationNames().stream()
            .map(
                name ->
                    Stream.of(EventType.values())
                        .mapToLong(type -> mix(mix(0, name), type.label()))
                        .toArray())
            .toArray(long[][]::new);
  }

  Deduplicator(Deduplicator other) {
    most = other.most;
    seeds = other.seeds;
    ring = other.ring.clone();
    latest = other.latest.clone();
    earlier = other.earlier.clone();
    place = other.place;
    added = other.added;
    linked = other.linked;
    newest = other.newest;
    firstOfNewest = other.firstOfNewest;
    undated = other.undated;
  }

  /** Stored state holds these, so the recipe must stay as it is. */
  @SuppressWarnings("EnumOrdinal") // It only finds the seed.
  long fingerprint(Observation observation) {
    Event event = observation.event();
    if (!event.id().isEmpty()) {
      return mix(1, event.id());
    }
    long print = stir(seeds[observation.station()][event.type().ordinal()], event.time());
    if (event.type().concernsEntity()) {
      return mix(print, event.entity());
    }
    print = mix(mix(print, event.server()), event.sensor());
    return stir(
        mix(print, event.type() == EventType.READING ? event.source() : ""),
        Double.doubleToLongBits(event.value()));
  }

  /**
   * Whether it holds an event's fingerprint. Without an id, an event can only repeat one of its own
   * time, so a stream in order is spared the chains, which are too large for a processor's cache.
   */
  boolean contains(long print, Event event) {
    long rivals = event.time() == newest ? added - firstOfNewest : 0;
    if (!event.id().isEmpty()
        || event.time() < newest
        || rivals > Math.min(FEW, most)
        || (undated > 0 && added - undated < most)) {
      return contains(print);
    }
    boolean found = false;
    for (int age = 1; age <= rivals; age++) {
      found |= ring[placeOf(age)] == print;
    }
    return found;
  }

  boolean contains(long print) {
    long kept = Math.min(added, most);
    for (int age = (int) Math.min(added - linked, kept); age > 0; age--) {
      int at = placeOf(age);
      earlier[at] = latest[hash(ring[at])];
      latest[hash(ring[at])] = (int) added - age;
    }
    linked = added;
    int age = 0;
    int count = latest[hash(print)];
    // Ages must rise, so a link that has outlived a wrap of the count cannot make a circle.
    while ((int) added - count > age && (int) added - count <= kept) {
      age = (int) added - count;
      int at = placeOf(age);
      if (ring[at] == print) {
        return true;
      }
      count = earlier[at];
    }
    return false;
  }

  /** It must not be there yet. */
  void add(long print, Event event) {
    if (event.time() > newest) {
      newest = event.time();
      firstOfNewest = added;
    }
    keep(print);
  }

  /** The same for a stored one. */
  void add(long print) {
    keep(print);
    undated = added;
  }

  /** Oldest first. */
  long[] fingerprints() {
    return LongStream.range(Math.max(0, added - most), added)
        .map(number -> ring[(int) (number % most)])
        .toArray();
  }

  private int hash(long print) {
    return (int) print & (latest.length - 1);
  }

  /** That of the latest for 1, and so on. */
  private int placeOf(int age) {
    return place >= age ? place - age : place - age + most;
  }

  private void keep(long print) {
    if (place == ring.length) {
      ring = Arrays.copyOf(ring, Math.min(most, 2 * place));
      earlier = new int[ring.length];
      latest = new int[2 * latest.length];
      linked = 0;
    }
    ring[place] = print;
    place = place + 1 == most ? 0 : place + 1;
    added++;
  }

  static long mix(long seed, String text) {
    long print = stir(seed, text.length());
    int at = 0;
    for (; at + 4 <= text.length(); at += 4) {
      print =
          stir(
              print,
              (long) text.charAt(at) << 48
                  | (long) text.charAt(at + 1) << 32
                  | (long) text.charAt(at + 2) << 16
                  | text.charAt(at + 3));
    }
    long rest = 0;
    for (; at < text.length(); at++) {
      rest = rest << 16 | text.charAt(at);
    }
    return stir(print, rest);
  }

  /** By the output function of SplitMix64 (Steele, Lea and Flood, 2014). */
  private static long stir(long print, long word) {
    long z = (print + 0x9e3779b97f4a7c15L) ^ word;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
