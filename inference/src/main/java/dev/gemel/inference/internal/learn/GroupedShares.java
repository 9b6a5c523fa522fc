package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;

/**
 * Shares that may differ between groups. Each group's are Dirichlet around the shares of all, so a
 * thinly observed group borrows from the others. How closely they gather is weighed by predictive
 * likelihood.
 */
public final class GroupedShares extends Stateful<GroupedShares> {
  private static final double[] CONCENTRATIONS = {1e6, 30, 3, 0.3, 0.03};
  private static final double MEMORY = 2000;

  private final ShareLearner pooled;
  private final boolean drifts;
  private final double[] all;
  private final Map<Integer, double[]> groups = new TreeMap<>();
  private Weights trust = Weights.of(4, 1, 1, 1, 1);

  /** The prior is a count for each choice. */
  public GroupedShares(double[] prior, boolean drifts) {
    pooled = new ShareLearner(prior, drifts);
    this.drifts = drifts;
    all = prior.clone();
  }

  @Override
  public GroupedShares copy() {
    return new GroupedShares(this);
  }

  private GroupedShares(GroupedShares other) {
    pooled = other.pooled.copy();
    drifts = other.drifts;
    all = other.all.clone();
    other.groups.forEach((group, counts) -> groups.put(group, counts.clone()));
    trust = other.trust;
  }

  public void observe(double time, int group, int choice) {
    pooled.observe(time, choice);
    double[] counts = groups.computeIfAbsent(group, key -> new double[all.length]);
    if (groups.size() > 1) {
      double share = all[choice] / Arrays.stream(all).sum();
      double size = Arrays.stream(counts).sum();
      trust =
          trust.times(
              Arrays.stream(CONCENTRATIONS)
                  .map(k -> Math.log((counts[choice] + k * share) / (size + k)))
                  .toArray(),
              1);
    }
    count(counts, choice);
    count(all, choice);
  }

  private void count(double[] counts, int choice) {
    if (drifts && Arrays.stream(counts).sum() > MEMORY) {
      Arrays.setAll(counts, i -> Math.max(counts[i] * (1 - 1 / MEMORY), 1e-9));
    }
    counts[choice]++;
  }

  public Posterior<double[]> posterior() {
    return pooled.posterior();
  }

  /** By group, once more than one has been seen. Given one stream, all share their pooled draw. */
  public Map<Integer, Posterior<double[]>> byGroup() {
    Map<Integer, Posterior<double[]>> posteriors = new TreeMap<>();
    Posterior<double[]> common = posterior();
    Weights weights = trust;
    groups.forEach(
        (group, seen) -> {
          double[] counts = seen.clone();
          posteriors.put(
              group,
              Posterior.of(
                  "shares",
                  Math.round(Arrays.stream(counts).sum()),
                  horizon -> {
                    Function<RandomStream, double[]> centres = common.sampler(horizon);
                    return random -> {
                      double[] centre = centres.apply(random);
                      double concentration = CONCENTRATIONS[weights.pick(random)];
                      return around(centre, concentration, counts, random.branch(group)::gamma);
                    };
                  },
                  horizon ->
                      around(
                          common.estimate(horizon),
                          CONCENTRATIONS[weights.heaviest()],
                          counts,
                          count -> count)));
        });
    return groups.size() > 1 ? posteriors : Map.of();
  }

  private static double[] around(
      double[] centre, double concentration, double[] counts, DoubleUnaryOperator weightOfCount) {
    double[] weights = new double[counts.length];
    Arrays.setAll(
        weights,
        i ->
            weightOfCount.applyAsDouble(concentration * centre[i] + counts[i]) + Double.MIN_NORMAL);
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("pooled", pooled.save())
        .put("all", all)
        .put("trust", trust.save())
        .putAll(
            "groups",
            groups.entrySet(),
            group ->
                new Saved().put("group", (long) group.getKey()).put("counts", group.getValue()));
  }

  @Override
  public void restore(Saved saved) {
    restore(saved, group -> group);
  }

  /** {@code renumber} gives each saved group's number of today, or -1 to drop it. */
  public void restore(Saved saved, IntUnaryOperator renumber) {
    pooled.restore(saved.part("pooled"));
    saved.numbers("all", all);
    trust = Weights.restore(saved.part("trust"));
    saved
        .parts("groups")
        .forEach(
            group ->
                groups.put(renumber.applyAsInt(group.integer("group")), group.numbers("counts")));
    groups.remove(-1);
  }
}
