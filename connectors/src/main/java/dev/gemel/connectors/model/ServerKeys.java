package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.Suggestion;
import java.time.LocalTime;
import java.util.List;
import java.util.TreeMap;

/** Reads a station's {@code servers}. */
final class ServerKeys {
  private ServerKeys() {}

  static Servers servers(Node node) {
    if (TimingKeys.isLearned(node)) {
      TimingKeys.family(node, List.of());
      return TimingKeys.learned(node, null, ServerKeys::priorCount, "5");
    }
    if (node.scalar() == null) {
      return daily(
          node.allowing(List.of("daily", "learn")).get("daily", "{\"08:00\": 3, \"17:00\": 0}"));
    }
    if (node.is("unlimited")) {
      return new Servers.Fixed(Station.UNLIMITED);
    }
    if (Character.isLetter(node.text().charAt(0))) {
      throw node.fault(
          quote(node.text())
              + " is not a number of servers; "
              + Suggestion.of(node.text(), List.of("a number", "unlimited", "learn")));
    }
    return new Servers.Fixed(node.whole(0, Servers.MOST));
  }

  private static double priorCount(Node node) {
    if (node.positive() > 100_000) {
      throw node.fault(node.text() + " is above the limit; write at most 100000");
    }
    return node.positive();
  }

  private static Servers daily(Node node) {
    if (node.entries().isEmpty()) {
      throw node.fault(
          "give the number on duty from each time of day, like {\"08:00\": 3, \"17:00\": 0}");
    }
    TreeMap<LocalTime, Integer> from = new TreeMap<>();
    node.entries()
        .forEach(
            (time, count) -> {
              if (!time.matches("([01]?\\d|2[0-3]):[0-5]\\d")) {
                throw count.fault(
                    quote(time) + " is not a time of day; write one from 00:00 to 23:59");
              }
              if (from.put(
                      LocalTime.parse(time.length() == 4 ? "0" + time : time),
                      count.whole(0, Servers.MOST))
                  != null) {
                throw count.fault("this time is there twice; remove one");
              }
            });
    return new Servers.Daily(from);
  }
}
