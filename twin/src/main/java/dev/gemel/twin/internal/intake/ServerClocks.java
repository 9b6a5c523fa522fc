package dev.gemel.twin.internal.intake;

import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Finds the servers whose clocks are off, and corrects their events.
 *
 * <p>In a queue that serves each class in order of arrival, a service starts after its entity
 * arrived and after the entity before it started, and before the one after it did. So each start
 * bounds its server's offset from both sides. An offset is taken once most of a server's last
 * bounds share it and leave little room; a server that merely takes its entities late has no such
 * constant. Times are microseconds.
 */
final class ServerClocks extends Stateful<ServerClocks> {
  private static final long UNKNOWN = Long.MIN_VALUE;
  private static final long MIN_OFFSET = Event.micros(60);
  private static final long SLACK = Event.micros(2);
  private static final int BOUNDS = 12;
  private static final int AGREEING = 10;
  private static final int MAX_VISITS = 2000;
  private static final int MAX_SERVERS = 2000;

  /** A start and its server. The time is corrected, as far as the offset was known. */
  private record Start(long time, String server) {
    static final Start NONE = new Start(UNKNOWN, "");
  }

  /**
   * A visit whose bounds are not complete.
   *
   * @param stamped its start as its server dated it
   */
  private record Pending(
      String key,
      long arrived,
      long stamped,
      Start start,
      String earlier,
      Start before,
      String later,
      Start after) {
    Pending(String key) {
      this(key, UNKNOWN, UNKNOWN, Start.NONE, "", Start.NONE, "", Start.NONE);
    }
  }

  /** The last arrival of one class at one station. */
  private record Tail(String lane, String key, long arrived) {}

  /** The latest bounds of a server that has had a start out of turn, and the offset they give. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
  private record Evidence(String server, long[] lows, long[] highs, long offset) {}

  private record Shifted(String key, long offset, String server) {}

  @Stored private KeyedRecords<Pending> visits = new KeyedRecords<>(Pending.class, Pending::key);
  @Stored private KeyedRecords<Tail> tails = new KeyedRecords<>(Tail.class, Tail::lane);

  @Stored
  private KeyedRecords<Evidence> servers = new KeyedRecords<>(Evidence.class, Evidence::server);

  /** The services in progress whose starts were corrected. */
  @Stored private KeyedRecords<Shifted> shifted = new KeyedRecords<>(Shifted.class, Shifted::key);

  /** A stream that names no servers costs nothing. */
  @Stored private boolean named;

  /** By how much an event's time is ahead. It expects each event once, in any order. */
  long offset(Event event) {
    named |= event.type() == EventType.START && !event.server().isEmpty();
    if (!named || !event.type().concernsEntity() || EventMarks.has(event, EventMarks.SENT_AT_END)) {
      return 0;
    } else if (event.type() == EventType.END) {
      Shifted service = shifted.size() == 0 ? null : shifted.remove(key(event));
      return service != null && (event.server().isEmpty() || event.server().equals(service.server))
          ? service.offset
          : 0;
    }
    Pending visit =
        Objects.requireNonNullElseGet(visits.get(key(event)), () -> new Pending(key(event)));
    if (event.type() == EventType.ARRIVE) {
      arrive(event, visit.arrived == UNKNOWN ? visit : new Pending(visit.key));
    } else if (event.type() == EventType.START) {
      return start(event, visit);
    } else {
      visits.remove(visit.key);
      Pending earlier = visits.get(visit.earlier);
      if (earlier != null && earlier.stamped != UNKNOWN) {
        visits.remove(earlier.key);
      }
    }
    return 0;
  }

  /** By server, the offsets that are being corrected. */
  Map<String, Long> offsets() {
    Map<String, Long> offsets = new TreeMap<>();
    servers.all().stream()
        .filter(each -> each.offset != 0)
        .forEach(each -> offsets.put(each.server, each.offset));
    return offsets;
  }

  private static String key(Event event) {
    return event.station() + "\n" + event.entity();
  }

  private void arrive(Event event, Pending own) {
    String lane = event.station() + "\n" + event.source();
    Tail tail = tails.get(lane);
    boolean follows = tail != null && tail.arrived <= event.time();
    Pending earlier = follows && tail != null ? visits.get(tail.key) : null;
    if (earlier != null) {
      keep(
          new Pending(
              earlier.key,
              earlier.arrived,
              earlier.stamped,
              earlier.start,
              earlier.earlier,
              earlier.before,
              own.key,
              own.start));
    }
    keep(
        new Pending(
            own.key,
            event.time(),
            own.stamped,
            own.start,
            earlier == null ? "" : earlier.key,
            earlier == null ? Start.NONE : earlier.start,
            "",
            Start.NONE));
    if (tail == null || follows) {
      tails.put(new Tail(lane, own.key, event.time()));
      tails.limit(MAX_VISITS);
    }
  }

  private long start(Event event, Pending visit) {
    Evidence evidence = servers.get(event.server());
    long offset = evidence == null ? 0 : evidence.offset;
    if (offset > 0 && visit.arrived != UNKNOWN && event.time() - offset < visit.arrived) {
      // No service starts before its arrival: the offset is a little less, or the clock was set.
      offset = event.time() - visit.arrived;
      if (evidence != null && offset < evidence.offset / 2) {
        servers.remove(event.server());
        offset = 0;
      }
    }
    Start start = new Start(event.time() - offset, event.server());
    Pending earlier = visits.get(visit.earlier);
    if (earlier != null) {
      keep(
          new Pending(
              earlier.key,
              earlier.arrived,
              earlier.stamped,
              earlier.start,
              earlier.earlier,
              earlier.before,
              earlier.later,
              start));
    }
    Pending later = visits.get(visit.later);
    if (later != null) {
      keep(
          new Pending(
              later.key,
              later.arrived,
              later.stamped,
              later.start,
              later.earlier,
              start,
              later.later,
              later.after));
    }
    keep(
        new Pending(
            visit.key,
            visit.arrived,
            event.time(),
            start,
            visit.earlier,
            visit.before,
            visit.later,
            visit.after));
    if (offset != 0) {
      shifted.put(new Shifted(visit.key, offset, event.server()));
      shifted.limit(MAX_VISITS);
    }
    return offset;
  }

  private void keep(Pending visit) {
    if (visit.stamped == UNKNOWN || visit.arrived == UNKNOWN || visit.after.time == UNKNOWN) {
      visits.put(visit);
      visits.limit(MAX_VISITS);
      return;
    }
    visits.remove(visit.key);
    String server = visit.start.server;
    if (!server.isEmpty() && !server.equals(visit.after.server)) {
      long high = visit.stamped - visit.arrived;
      bound(
          server,
          visit.stamped - visit.after.time,
          visit.before.time == UNKNOWN || server.equals(visit.before.server)
              ? high
              : Math.min(high, visit.stamped - visit.before.time),
          high < -MIN_OFFSET);
    }
  }

  private void bound(String server, long low, long high, boolean beforeArrival) {
    Evidence old = servers.get(server);
    if (old == null && low < MIN_OFFSET && !beforeArrival) {
      return;
    }
    long[] lows = appended(old == null ? new long[0] : old.lows, low);
    long[] highs = appended(old == null ? new long[0] : old.highs, high);
    long offset =
        old != null && old.offset != 0 && agreeing(lows, highs, old.offset) >= AGREEING - 2
            ? old.offset
            : estimate(lows, highs);
    if (offset == 0 && lows.length == BOUNDS && agreeing(lows, highs, 0) >= BOUNDS / 2) {
      servers.remove(server);
    } else {
      servers.put(new Evidence(server, lows, highs, offset));
      servers.limit(MAX_SERVERS);
    }
  }

  /** The greatest offset that enough bounds allow; 0 if there is none, or 0 fits nearly as well. */
  private static long estimate(long[] lows, long[] highs) {
    long offset =
        Arrays.stream(highs)
            .filter(high -> agreeing(lows, highs, high) >= AGREEING)
            .boxed()
            .max(
                Comparator.<Long>comparingLong(high -> agreeing(lows, highs, high))
                    .thenComparing(Comparator.naturalOrder()))
            .orElse(0L);
    boolean tight =
        offset < 0 || Arrays.stream(lows).filter(low -> low >= offset / 5 * 4).count() >= 2;
    return Math.abs(offset) >= MIN_OFFSET && tight && agreeing(lows, highs, 0) < BOUNDS / 2
        ? offset
        : 0;
  }

  private static long agreeing(long[] lows, long[] highs, long offset) {
    return IntStream.range(0, lows.length)
        .filter(i -> lows[i] - SLACK <= offset && offset <= highs[i] + SLACK)
        .count();
  }

  private static long[] appended(long[] values, long value) {
    return LongStream.concat(
            Arrays.stream(values).skip(values.length == BOUNDS ? 1 : 0), LongStream.of(value))
        .toArray();
  }
}
