package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.List;

/** The part of {@link Format1} for the mirror, its history and the forecast monitor. */
final class Format1Mirror {
  /** In the order of each station's bits. */
  private static final String[] METRICS =
      "arrivals completed abandoned lost mean_wait mean_queue utilization service_level".split(" ");

  private static final String[] TOTALS =
      "arrivals# completed# abandoned# lost# left_queue# prompt# waited queue_time busy_time duty_time"
          .split(" ");

  private Format1Mirror() {}

  static void upgrade(Saved checkpoint) {
    for (Saved twin : Trees.at(checkpoint, "twin")) {
      upgradeHistory(twin.part("chronicle"), twin.part("names").texts("stations"));
    }
  }

  private static void upgradeHistory(Saved history, List<String> stations) {
    for (Saved page : history.parts("pages")) {
      page.put("stations", Trees.columns((double[]) page.remove("totals"), TOTALS));
    }
    Saved unobserved = new Saved();
    for (int i = 0; i < stations.size(); i++) {
      int station = i;
      unobserved.putTexts(
          stations.get(station),
          Arrays.stream(history.wholes("unobserved"))
              .filter(bit -> bit / METRICS.length == station)
              .mapToObj(bit -> METRICS[(int) (bit % METRICS.length)])
              .toList());
    }
    history.put("unobserved", unobserved).set("samples", history.remove("pages"));
  }
}
