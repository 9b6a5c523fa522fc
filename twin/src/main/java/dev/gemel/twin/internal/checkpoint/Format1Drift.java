package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The part of {@link Format1} for levels that drift. Each particle of format 1 becomes one with the
 * same dynamics and the same normal posterior, so a level starts from the belief that it had.
 */
final class Format1Drift {
  private static final List<String> HYPERPARAMETERS =
      List.of(
          "walk_sd_per_root_day",
          "day_sd",
          "slow_sd",
          "slow_timescale",
          "fast_sd",
          "fast_timescale",
          "steps_per_day",
          "permanent_share");

  /** Where walk, day, slow, fast, slot and response are among the components of format 2. */
  private static final int[] COMPONENTS = {0, 3, 4, 5, 6, 7};

  private static final int SIZE = 8;
  private static final int SHOCKS = 7;
  private static final int SLOTS_A_DAY = 48;
  private static final double SLOT = 1800;
  private static final double DAY = 86_400;
  private static final double WEEK = 7 * DAY;

  private static final String[] BATCH = {
    "from", "slot#", "count", "exposure", "transient_variance", "walk_variance"
  };

  private static final String[] PERIOD = {"time", "span", "count", "exposure"};

  private Format1Drift() {}

  static void upgrade(Saved checkpoint) {
    for (Saved detector : Trees.having(checkpoint, "batches", "since_change")) {
      detector.put("batches", Trees.columns(detector.numbers("batches"), BATCH));
      detector.remove("since_change");
    }
    for (Saved speed : Trees.having(checkpoint, "level", "pivot")) {
      double logSpeed = meanLog(speed.part("level"));
      speed.put("log_speed", logSpeed).put("typical", Math.exp(-logSpeed));
    }
    Trees.having(checkpoint, "free", "history").forEach(Format1Drift::level);
  }

  private static void level(Saved level) {
    double now = ((double) level.whole("slot") + level.number("place") + 0.5) * SLOT;
    Saved free = level.part("free");
    List<Saved> filters = new ArrayList<>(List.of(filter(free, now)));
    level.find("patterned").ifPresent(patterned -> filters.add(0, filter(patterned, now)));
    double[] trust = level.part("trust").numbers("shares");
    Saved prior =
        new Saved()
            .put("time", (double) level.whole("first_day") * DAY)
            .put("mean", meanLog(level))
            .put("variance", 1.0)
            .put("response", 0.0)
            .put("response_variance", 0.25);
    Saved history =
        new Saved()
            .put("slots", level.part("history"))
            .put("recent", Trees.columns(new double[0], PERIOD))
            .put("weeks", weeks(level));
    level
        .put("prior", prior)
        .put("history", history)
        .set("random", free.part("search").remove("random"))
        .set("filters", filters)
        .put("weights", filters.size() == 1 ? weights(1) : weights(trust[1], trust[0]))
        .put("batches", free.whole("batches"))
        .put("fit_at", 2 * free.whole("batches"))
        .put("fit_on", level.whole("today") + 1);
    Stream.of(
            "free",
            "patterned",
            "trust",
            "first_day",
            "today",
            "slot",
            "place",
            "total_count",
            "total_exposure")
        .filter(level.values()::containsKey)
        .forEach(level::remove);
  }

  private static double meanLog(Saved level) {
    Saved free = level.part("free");
    double[] shares = free.part("weights").numbers("shares");
    List<Saved> tracks = free.parts("tracks");
    return IntStream.range(0, shares.length)
        .mapToDouble(i -> shares[i] * StatUtils.sum(tracks.get(i).numbers("mean"), 0, 5))
        .sum();
  }

  /** The particles without weight served a search, and are left out. */
  private static Saved filter(Saved old, double now) {
    double[] shares = old.part("weights").numbers("shares");
    List<Saved> tracks = old.parts("tracks");
    int[] kept = IntStream.range(0, shares.length).filter(i -> shares[i] > 0).toArray();
    Saved filter =
        new Saved()
            .put("time", now)
            .put("weights", weights(IntStream.of(kept).mapToDouble(i -> shares[i]).toArray()))
            .set("particles", IntStream.of(kept).mapToObj(i -> particle(tracks.get(i))).toList());
    old.find("pattern").ifPresent(pattern -> filter.put("pattern", pattern));
    return filter;
  }

  private static Saved particle(Saved track) {
    double[] values = track.numbers("dynamics");
    Saved dynamics = new Saved();
    IntStream.range(0, values.length).forEach(i -> dynamics.put(HYPERPARAMETERS.get(i), values[i]));
    // A jump was partly a lasting step, and partly a surge.
    double lasting = (Double) dynamics.remove("permanent_share");
    double jumps = dynamics.number("steps_per_day");
    dynamics.put("steps_per_day", lasting * jumps).put("surges_per_day", (1 - lasting) * jumps);
    Stream.of(
            "spell_sd",
            "trend_sd_per_day",
            "weekday_sd",
            "bursts_per_day",
            "shifts_per_day",
            "unusual_days")
        .forEach(key -> dynamics.put(key, 0.0));
    dynamics.put("spell_timescale", 4 * DAY);
    double[] oldMean = track.numbers("mean");
    double[] oldCovariance = track.numbers("covariance");
    double[] mean = new double[SIZE];
    double[] covariance = new double[SIZE * (SIZE + 1) / 2];
    for (int i = 0; i < COMPONENTS.length; i++) {
      mean[COMPONENTS[i]] = oldMean[i];
      for (int j = 0; j <= i; j++) {
        covariance[COMPONENTS[i] * (COMPONENTS[i] + 1) / 2 + COMPONENTS[j]] =
            oldCovariance[i * COMPONENTS.length + j];
      }
    }
    // Format 2 takes half the variance of these components off the level.
    for (String sd : List.of("day_sd", "slow_sd", "fast_sd")) {
      mean[0] += dynamics.number(sd) * dynamics.number(sd) / 2;
    }
    Saved term = new Saved().put("weight", 1.0).put("mean", mean).put("covariance", covariance);
    return new Saved()
        .put("dynamics", dynamics)
        .set("terms", List.of(term))
        .put("pending", new double[SHOCKS]);
  }

  /**
   * The totals of each week that is kept by slot. All earlier ones are taken as the week before.
   */
  private static Saved weeks(Saved level) {
    NavigableMap<Long, double[]> weeks = new TreeMap<>();
    double[] earlier = {level.number("total_count"), level.number("total_exposure")};
    for (Saved day : level.part("history").parts("days")) {
      double[] exposure = day.numbers("exposure");
      LongStream.of(day.wholes("silent")).forEach(slot -> exposure[(int) slot] = 0);
      double[] sums = {
        StatUtils.sum(day.numbers("count"), 0, SLOTS_A_DAY), StatUtils.sum(exposure, 0, SLOTS_A_DAY)
      };
      weeks.merge(Math.floorDiv(day.whole("number"), 7), sums, MathArrays::ebeAdd);
      earlier = MathArrays.ebeSubtract(earlier, sums);
    }
    if (!weeks.isEmpty()
        && earlier[0] >= 1
        && earlier[1] > 0
        && level.whole("first_day") < 7 * weeks.firstKey()) {
      weeks.put(weeks.firstKey() - 1, earlier);
    }
    return Trees.columns(
        weeks.entrySet().stream()
            .flatMapToDouble(
                week ->
                    DoubleStream.of(
                        (week.getKey() + 0.5) * WEEK, WEEK, week.getValue()[0], week.getValue()[1]))
            .toArray(),
        PERIOD);
  }

  private static Saved weights(double... shares) {
    return new Saved().put("shares", shares).put("log_total", 0.0);
  }
}
