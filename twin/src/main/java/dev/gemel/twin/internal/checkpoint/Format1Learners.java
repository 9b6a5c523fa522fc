package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The part of {@link Format1} for the learners of durations, rates, counts and shares. */
final class Format1Learners {
  private static final double[] MEMORY_SECONDS = {
    Double.POSITIVE_INFINITY, 30 * 86_400, 4 * 86_400, 12 * 3600, 2 * 3600, 900
  };
  private static final double[] CONCENTRATIONS = {1e6, 30, 3, 0.3, 0.03};

  private Format1Learners() {}

  static void upgrade(Saved checkpoint) {
    Trees.having(checkpoint, "sketch", "fit_at").forEach(Format1Learners::durations);
    for (Saved histogram : Trees.having(checkpoint, "keys", "bins", "width")) {
      Saved bins = Trees.columns(histogram.numbers("bins"), "low", "high", "weight");
      histogram.put("bins", bins.set("key", histogram.remove("keys")));
    }
    Trees.having(checkpoint, "spells", "ended").forEach(tree -> rename(tree, "spells", "count"));
    for (Saved rate : Trees.having(checkpoint, "silences", "arrivals")) {
      rename(rate, "silences", "outages");
    }
    for (Saved rate : Trees.having(checkpoint, "regularity", "peak_rate")) {
      rename(rate, "regularity", "gap_shape");
      rate.put(
          "peak",
          new Saved().set("rate", rate.remove("peak_rate")).set("gap", rate.remove("peak_gap")));
    }
    for (Saved count : Trees.having(checkpoint, "fixed", "trust")) {
      rename(count, "trust", "weights");
      rename(count.part("fixed"), "chances", "probabilities");
    }
    Trees.having(checkpoint, "counts", "trust").forEach(Format1Learners::shares);
    for (Saved grouped : Trees.having(checkpoint, "pooled", "trust")) {
      rename(grouped.put("concentrations", CONCENTRATIONS), "trust", "concentration_weights");
    }
  }

  private static void durations(Saved learner) {
    Saved batch = learner.part("batch");
    List<Saved> spells = batch.parts("spells");
    double[] highs = spells.stream().mapToDouble(spell -> spell.number("high")).toArray();
    Saved observations =
        new Saved()
            .set("start", batch.remove("starts"))
            .put("low", spells.stream().mapToDouble(spell -> spell.number("low")).toArray())
            .put("high", highs);
    batch.remove("spells");
    batch
        .put("observations", observations)
        .put("ended", Arrays.stream(highs).filter(Double::isFinite).count());
    for (Saved held : Trees.at(learner, "gate.held")) {
      held.put(
          "duration", new Saved().set("low", held.remove("low")).set("high", held.remove("high")));
    }
    Trees.at(learner, "fits.families").forEach(fit -> rename(fit, "spells", "count"));
    learner.find("fits").ifPresent(fits -> rename(fits, "guessed", "has_mean_prior"));
    if (learner.find("pace").isPresent()) {
      rename(learner.part("pace"), "yardstick", "estimator");
      rename(learner, "pace", "speed");
    }
    rename(learner, "sketch", "histogram");
    rename(learner, "watch", "shape_detector");
    rename(learner, "gate", "outlier_filter");
  }

  /** The counts of all memories were one array. Without drift there was only the first memory. */
  private static void shares(Saved learner) {
    double[] counts = (double[]) learner.remove("counts");
    int memories = learner.part("trust").numbers("shares").length;
    int choices = counts.length / memories;
    learner.putAll(
        "memories",
        IntStream.range(0, memories).boxed().toList(),
        i ->
            new Saved()
                .put("seconds", MEMORY_SECONDS[i])
                .put("counts", Arrays.copyOfRange(counts, i * choices, (i + 1) * choices)));
    rename(learner, "trust", "memory_weights");
  }

  private static void rename(Saved tree, String from, String to) {
    tree.set(to, tree.remove(from));
  }
}
