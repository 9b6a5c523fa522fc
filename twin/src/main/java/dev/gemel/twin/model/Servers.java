package dev.gemel.twin.model;

import dev.gemel.des.flow.Schedule;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** How many servers a station has on duty. */
public sealed interface Servers permits Servers.Fixed, Servers.Daily, Learned {
  /** The most servers that a station can have, short of being unlimited. */
  int MOST = 1_000_000;

  /** Always the same number, which may be {@link Station#UNLIMITED}. */
  record Fixed(int count) implements Servers {}

  /** The same every day: each number holds from its time on the wall clock until the next. */
  record Daily(NavigableMap<LocalTime, Integer> from) implements Servers {
    public Daily {
      from = Collections.unmodifiableNavigableMap(new TreeMap<>(from));
    }

    /** The steps from {@code start}, in seconds since the epoch, for {@code length} seconds. */
    public Schedule over(ZoneId zone, double start, double length) {
      TreeMap<Double, Integer> steps = new TreeMap<>();
      LocalDate day =
          LocalDate.ofInstant(Instant.ofEpochSecond((long) Math.floor(start)), zone).minusDays(1);
      for (; steps.isEmpty() || steps.lastKey() < length; day = day.plusDays(1)) {
        for (Map.Entry<LocalTime, Integer> shift : from.entrySet()) {
          double begins = (double) day.atTime(shift.getKey()).atZone(zone).toEpochSecond();
          steps.put(Math.max(0, begins - start), shift.getValue());
        }
      }
      return Schedule.steps(
          steps.keySet().stream().mapToDouble(time -> time).toArray(),
          steps.values().stream().mapToDouble(count -> count).toArray());
    }
  }
}
