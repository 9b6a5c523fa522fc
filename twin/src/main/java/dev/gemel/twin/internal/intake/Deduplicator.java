package dev.gemel.twin.internal.intake;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.Model;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Recognises an event that was among the latest, by its id or else by its content. It keeps a
 * fingerprint of 64 bits for each, so a new event passes for a repeat about once in 10^14.
 */
final class Deduplicator {

  private final int capacity;

  /** By station and event type. They hash the names, which outlast a change of the model. */
  private final long[][] seeds;

  /** A ring buffer of the fingerprints, in order of arrival. */
  private long[] ring = new long[16];

  /**
   * The heads of hash chains, latest first, as in zlib's window: a fingerprint that leaves the ring
   * needs no removal. Links are sequence numbers modulo 2^32.
   */
  private int[] latest = new int[32];

  /** By place in the ring, the one before in its chain. */
  private int[] earlier = new int[16];

  /** Where the next goes in the ring. */
  private int place;

  private long added;

  Deduplicator(Model model, int capacity) {
    this.capacity = capacity;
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
    capacity = other.capacity;
    seeds = other.seeds;
    ring = other.ring.clone();
    latest = other.latest.clone();
    earlier = other.earlier.clone();
    place = other.place;
    added = other.added;
  }

  /** Fingerprints are stored, so this function must never change. */
  @SuppressWarnings("EnumOrdinal") // It only finds the seed.
  long fingerprint(Observation observation) {
    Event event = observation.event();
    if (!event.id().isEmpty()) {
      return mix(1, event.id());
    }
    long fingerprint = mix64(seeds[observation.station()][event.type().ordinal()], event.time());
    if (event.type().concernsEntity()) {
      return mix(fingerprint, event.entity());
    }
    fingerprint =
        mix(
            mix(fingerprint, event.type() == EventType.ORDER ? event.entity() : event.server()),
            event.sensor());
    return mix64(
        mix(fingerprint, event.type() == EventType.READING ? event.source() : ""),
        Double.doubleToLongBits(event.value()));
  }

  boolean contains(long fingerprint) {
    long kept = Math.min(added, capacity);
    int age = 0;
    int count = latest[hash(fingerprint)];
    // Ages must increase, so a stale link cannot form a cycle after the numbers wrap.
    while ((int) added - count > age && (int) added - count <= kept) {
      age = (int) added - count;
      int at = placeOf(age);
      if (ring[at] == fingerprint) {
        return true;
      }
      count = earlier[at];
    }
    return false;
  }

  /** It must not be there yet. */
  void add(long fingerprint) {
    if (place == ring.length) {
      ring = Arrays.copyOf(ring, Math.min(capacity, 2 * place));
      earlier = new int[ring.length];
      latest = new int[2 * latest.length];
      IntStream.range(0, place).forEach(at -> link(at, at));
    }
    ring[place] = fingerprint;
    link(place, (int) added++);
    place = place + 1 == capacity ? 0 : place + 1;
  }

  /** Oldest first. */
  long[] fingerprints() {
    return LongStream.range(Math.max(0, added - capacity), added)
        .map(number -> ring[(int) (number % capacity)])
        .toArray();
  }

  private int hash(long fingerprint) {
    return (int) fingerprint & (latest.length - 1);
  }

  /** That of the latest for 1, and so on. */
  private int placeOf(int age) {
    return place >= age ? place - age : place - age + capacity;
  }

  private void link(int at, int count) {
    earlier[at] = latest[hash(ring[at])];
    latest[hash(ring[at])] = count;
  }

  static long mix(long seed, String text) {
    long fingerprint = mix64(seed, text.length());
    int at = 0;
    for (; at + 4 <= text.length(); at += 4) {
      fingerprint =
          mix64(
              fingerprint,
              (long) text.charAt(at) << 48
                  | (long) text.charAt(at + 1) << 32
                  | (long) text.charAt(at + 2) << 16
                  | text.charAt(at + 3));
    }
    long rest = 0;
    for (; at < text.length(); at++) {
      rest = rest << 16 | text.charAt(at);
    }
    return mix64(fingerprint, rest);
  }

  /** By the output function of SplitMix64 (Steele, Lea and Flood, 2014). */
  private static long mix64(long fingerprint, long word) {
    long z = (fingerprint + 0x9e3779b97f4a7c15L) ^ word;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** The events of one entity tend to share a wrong date, so they have one vote. */
  static long voter(Observation observation) {
    return observation.type().concernsEntity()
        ? mix(0, observation.entity())
        : observation.event().time();
  }
}
