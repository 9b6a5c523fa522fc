package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.DemandPeriod;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** Reads a source's {@code demand}: the periods in which its arrivals are known to differ. */
final class DemandKeys {
  private static final int MAX_PERIODS = 2000;

  private DemandKeys() {}

  static List<DemandPeriod> periods(Node node, ZoneId zone) {
    if (node.scalar() != null || node.items().size() > MAX_PERIODS) {
      throw node.fault(
          "list up to "
              + MAX_PERIODS
              + " periods, like [{from: 2026-03-02T09:00, until: 2026-03-02T12:00, factor: 1.5}]");
    }
    List<DemandPeriod> periods = new ArrayList<>();
    for (Node item : node.items()) {
      DemandPeriod period = period(item.allowing(List.of("from", "until", "factor", "rate")), zone);
      if (period.rate() >= 0
          && periods.stream()
              .anyMatch(
                  other ->
                      other.rate() >= 0
                          && other.from() < period.until()
                          && period.from() < other.until())) {
        throw item.fault(
            "an earlier period gives a rate for some of this time; let each end where the next"
                + " begins");
      }
      periods.add(period);
    }
    return periods;
  }

  private static DemandPeriod period(Node node, ZoneId zone) {
    double from = time(node.get("from", "2026-03-02T09:00"), zone);
    double until = time(node.get("until", "2026-03-02T12:00"), zone);
    if (until <= from) {
      throw node.get("until", "").fault("this is not after 'from'; write a later time");
    } else if (node.has("factor") == node.has("rate")) {
      throw node.fault("give either a factor, like factor: 1.5, or a rate, like rate: 120/h");
    }
    return new DemandPeriod(
        from,
        until,
        node.find("factor").map(Node::positive).orElse(1.0),
        node.find("rate").map(SourceKeys::perSecond).orElse(Double.NaN));
  }

  private static double time(Node node, ZoneId zone) {
    String text = node.text();
    try {
      return Event.seconds(Event.micros(Timestamp.parse(text).in(zone)));
    } catch (BadInputException e) {
      throw node.fault(requireNonNull(e.getMessage()));
    }
  }
}
