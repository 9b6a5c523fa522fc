package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** Names what the drift filters and change detectors of format 1 stored by position. */
final class Format1Drift {
  private static final List<String> HYPERPARAMETERS =
      List.of(
          "walk_sd_per_root_day",
          "day_sd",
          "slow_sd",
          "slow_timescale",
          "fast_sd",
          "fast_timescale",
          "jumps_per_day",
          "permanent_share");
  private static final List<String> COMPONENTS =
      List.of("walk", "day", "slow", "fast", "slot", "response");
  private static final String[] BATCH = {
    "from", "slot#", "count", "exposure", "transient_variance", "walk_variance"
  };
  private static final int ESTIMATED_HYPERPARAMETERS = 6;
  private static final int REGIMES = 3;
  private static final int FIRST_EXPLORER = 48;

  private Format1Drift() {}

  static void upgrade(Saved checkpoint) {
    for (Saved detector : Trees.having(checkpoint, "batches", "since_change")) {
      detector.put("batches", Trees.columns(detector.numbers("batches"), BATCH));
    }
    for (Saved filter : Trees.having(checkpoint, "tracks", "search")) {
      filter.put("particles", particles(filter.parts("tracks"))).remove("tracks");
      Saved search = filter.part("search");
      filter.remove("search");
      if (search.values().containsKey("random")) {
        filter.set("random", search.remove("random")).put("first_explorer", FIRST_EXPLORER);
      } else {
        Saved information = byName(search.numbers("information"));
        filter
            .put("information", information)
            .put("pending", byName(search.numbers("due")))
            .put("updates", search.whole("batches"))
            .put("regimes", REGIMES)
            .putTexts("probed", information.values().keySet());
      }
    }
  }

  private static Saved particles(List<Saved> tracks) {
    List<String> names = new ArrayList<>(HYPERPARAMETERS);
    COMPONENTS.forEach(a -> names.add("mean_" + a));
    COMPONENTS.forEach(a -> COMPONENTS.forEach(b -> names.add("cov_" + a + "_" + b)));
    names.add("jump_probability");
    DoubleStream.Builder rows = DoubleStream.builder();
    for (Saved track : tracks) {
      for (String key : List.of("dynamics", "mean", "covariance")) {
        Arrays.stream(track.numbers(key)).forEach(rows);
      }
      rows.add(track.number("jump_chance"));
    }
    return Trees.columns(rows.build().toArray(), names.toArray(String[]::new));
  }

  private static Saved byName(double[] values) {
    Saved named = new Saved();
    for (int i = 0; i < ESTIMATED_HYPERPARAMETERS; i++) {
      named.put(HYPERPARAMETERS.get(i).toUpperCase(Locale.ROOT), values[i]);
    }
    return named;
  }
}
