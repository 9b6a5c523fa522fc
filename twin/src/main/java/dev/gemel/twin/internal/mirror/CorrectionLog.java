package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/** Counts the flaws that the mirror has worked around. It is stored as a count for each name. */
final class CorrectionLog {
  /** A feed is losing events if more than this share of the latest needed mending. */
  private static final double MIN_SHARE = 0.01;

  private static final double MIN_COUNT = 5;
  private static final int HALF_LIFE = 500;

  private final Map<Correction, Long> counts = new EnumMap<>(Correction.class);
  private final Map<Correction, Double> recent = new EnumMap<>(Correction.class);
  private long events;

  CorrectionLog copy() {
    CorrectionLog copy = new CorrectionLog();
    copy.counts.putAll(counts);
    copy.recent.putAll(recent);
    copy.events = events;
    return copy;
  }

  void count(Correction correction, int times) {
    if (times > 0) {
      counts.merge(correction, (long) times, Long::sum);
      if (correction.isLoss()) {
        recent.merge(correction, (double) times, Double::sum);
      }
    }
  }

  void countEvent() {
    if (++events % HALF_LIFE == 0) {
      recent.replaceAll((correction, count) -> count / 2);
    }
  }

  Map<Correction, Long> counts() {
    return new EnumMap<>(counts);
  }

  /** What has been mended most of late, if that shows the feed to be losing events. */
  Optional<String> losses() {
    double window = Math.min(events, HALF_LIFE + events % HALF_LIFE);
    return recent.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .filter(most -> most.getValue() >= Math.max(MIN_COUNT, MIN_SHARE * window))
        .map(most -> most.getKey().describe(counts.getOrDefault(most.getKey(), 0L)));
  }

  Saved saveIn(Saved mirror) {
    Saved all = new Saved();
    counts.forEach((correction, count) -> all.put(correction.name(), count));
    Saved latest = new Saved();
    recent.forEach((correction, count) -> latest.put(correction.name(), count));
    return mirror.put("corrections", all).put("recentCorrections", latest).put("events", events);
  }

  void restoreFrom(Saved mirror) {
    Saved all = mirror.part("corrections");
    all.values().keySet().forEach(name -> counts.put(Correction.valueOf(name), all.whole(name)));
    mirror
        .find("recentCorrections")
        .ifPresent(
            latest -> {
              latest
                  .values()
                  .keySet()
                  .forEach(name -> recent.put(Correction.valueOf(name), latest.number(name)));
              events = mirror.whole("events");
            });
  }
}
