package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.Station;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Servers;
import java.util.List;

/** Reads a station's {@code servers}. */
final class ServerKeys {
  private ServerKeys() {}

  static Servers servers(Node node) {
    if (TimingKeys.isLearned(node)) {
      TimingKeys.family(node, List.of());
      return TimingKeys.learned(node, null, ServerKeys::priorCount, "5");
    }
    return planned(node);
  }

  static Servers.Planned planned(Node node) {
    if (TimingKeys.isLearned(node)) {
      throw node.fault(
          "the size of a pool cannot be learned; give a number or a calendar, or let gemel init"
              + " find it");
    }
    if (node.scalar() == null) {
      return new Servers.Shifts(
          CalendarKeys.calendar(node, count -> count.whole(0, Servers.MOST), "3"));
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
}
