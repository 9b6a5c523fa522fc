package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The part of {@link Format1} for the mirror, its history and the forecast monitor. */
public final class Format1Mirror {
  /** In the order of each station's bits. */
  private static final String[] METRICS =
      "arrivals completed abandoned lost mean_wait mean_queue utilization service_level".split(" ");

  private static final String[] TOTALS =
      "arrivals# completed# abandoned# lost# left_queue# prompt# waited queue_time busy_time duty_time"
          .split(" ");

  private static final String[] OUTCOME = "at horizon q05 q50 q95 actual crps".split(" ");
  private static final String[] POSTERIOR = "at q05 q50 q95".split(" ");

  /** The time, the horizon and 99 percentiles. */
  private static final int FORECAST_WIDTH = 101;

  private Format1Mirror() {}

  static void upgrade(Saved checkpoint) {
    for (Saved twin : Trees.at(checkpoint, "twin")) {
      List<String> stations = twin.part("names").texts("stations");
      upgradeHistory(twin.part("chronicle"), stations);
      upgradeMirror(twin.part("calibration").part("mirror"), stations.size());
    }
    Trees.at(checkpoint, "watch").forEach(Format1Mirror::upgradeMonitor);
  }

  /** Changes a journalled forecast in place if it has no version, and returns it. */
  public static Saved upgradeForecast(Saved forecast) {
    if (!forecast.values().containsKey("version")) {
      forecast.put("posteriors", series(forecast, "posteriors", Format1Mirror::posterior));
      forecast.put("metrics", series(forecast, "metrics", row -> forecasts(row).get(0)));
      forecast.put("chances", byName(forecast.parts("chances"), "rule", c -> c.number("chance")));
      forecast.put("changes", byName(forecast.parts("changes"), "input", change -> change));
    }
    return forecast;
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

  private static void upgradeMirror(Saved mirror, int stations) {
    Trees.having(mirror, "born").forEach(each -> nest(each, "history", "source born step"));
    for (Saved station : mirror.parts("stations")) {
      for (Saved stays : List.of(station.part("waiting"), station.part("serving"))) {
        keyed(stays.set("items", stays.remove("present")), "expired");
      }
      station
          .parts("paused")
          .forEach(p -> nest(p, "stay", "entity history since server timed lead"));
      nest(keyed(station, "paused"), "preemption", "paused");
      nest(station, "occupants", "waiting serving ledgers");
    }
    Saved routes = keyed((Saved) mirror.remove("paths"), "places");
    routes.part("journeys").remove("count");
    for (Saved departure : Trees.at(routes, "journeys.departures")) {
      nest(departure, "transit", "entity station history time served");
      List.of("number", "other_ids").forEach(departure::remove);
    }
    Saved corrections = new Saved();
    ((Saved) mirror.remove("mends")).values().forEach((key, n) -> corrections.set(upper(key), n));
    mirror.put("sensors", sensors((Saved) mirror.remove("panel"), stations));
    mirror.put("routes", routes).put("corrections", corrections);
  }

  /** Regroups the flat lists of sensors and of their totals by station. */
  private static Saved sensors(Saved panel, int count) {
    List<Saved> stations = Stream.generate(Saved::new).limit(count).toList();
    for (Saved meter : panel.parts("meters")) {
      keyed(meter.part("parts"), "parts");
      nest(meter.put("kind", upper(meter.text("sensor"))), "sensor", "station kind source");
    }
    for (Saved station : stations) {
      int index = stations.indexOf(station);
      List.of("arrivals", "completed", "waiting", "since", "area")
          .forEach(k -> station.put(k, 0.0));
      station.put("seen", Arrays.stream(panel.wholes("seen")).anyMatch(seen -> seen == index));
      Predicate<Saved> here = meter -> meter.part("sensor").integer("station") == index;
      station.set("trackers", panel.parts("meters").stream().filter(here).toList());
    }
    for (Saved book : panel.parts("books")) {
      Saved station = stations.get(Math.toIntExact((Long) book.remove("station")));
      book.values().forEach(station::set);
    }
    return new Saved().set("stations", stations);
  }

  private static void upgradeMonitor(Saved monitor) {
    Saved scores = (Saved) monitor.remove("record");
    scores.put("pending", series(scores, "pending", Format1Mirror::forecasts));
    scores.put("outcomes", series(scores, "verdicts", rows -> Trees.columns(rows, OUTCOME)));
    scores.put("windows", series(scores, "misses", rows -> Trees.columns(rows, "end", "misses#")));
    monitor.put(
        "posteriors", series(monitor, "posteriors", rows -> Trees.columns(rows, POSTERIOR)));
    monitor.put("verification", scores).set("last_forecast_at", monitor.remove("reviewed"));
    Trees.having(monitor.part("alerts"), "kind").forEach(a -> a.put("kind", upper(a.text("kind"))));
  }

  /** Removes a list of named arrays of rows, and returns it as a tree by name. */
  private static Saved series(Saved owner, String key, Function<double[], Object> convert) {
    List<Saved> series = ((Saved) owner.remove(key)).parts("series");
    return byName(series, "name", each -> convert.apply(each.numbers("numbers")));
  }

  private static Saved posterior(double[] row) {
    return new Saved().put("at", row[0]).put("q05", row[1]).put("q50", row[2]).put("q95", row[3]);
  }

  private static List<Saved> forecasts(double[] rows) {
    List<Saved> forecasts = new ArrayList<>();
    for (int i = 0; i < rows.length; i += FORECAST_WIDTH) {
      Saved window = new Saved().put("at", rows[i]).put("horizon", rows[i + 1]);
      forecasts.add(window.put("percentiles", Arrays.copyOfRange(rows, i + 2, i + FORECAST_WIDTH)));
    }
    return forecasts;
  }

  private static Saved byName(List<Saved> items, String key, Function<Saved, Object> value) {
    Saved tree = new Saved();
    items.forEach(item -> tree.set((String) item.remove(key), value.apply(item)));
    return tree;
  }

  /** Moves some keys, given with spaces between them, into a tree of their own. */
  private static void nest(Saved tree, String name, String keys) {
    Saved part = new Saved();
    Stream.of(keys.split(" ")).forEach(key -> part.set(key, tree.remove(key)));
    tree.put(name, part);
  }

  /** Wraps a list of records as a keyed collection. */
  private static Saved keyed(Saved tree, String key) {
    return tree.put(key, new Saved().set("items", tree.remove(key)));
  }

  private static String upper(String label) {
    return label.toUpperCase(Locale.ROOT);
  }
}
