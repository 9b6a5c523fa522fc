package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.apache.commons.math3.util.MathArrays;

/**
 * Shares that may differ between groups, in a hierarchical model: each group's are Dirichlet around
 * the pooled shares, so a group with few observations is shrunk toward the others. The
 * concentration is on a grid, weighted by predictive likelihood. The grid is part of the state, so
 * a restored learner keeps the one that it began with.
 */
public final class GroupedShares extends Stateful<GroupedShares> {
  /** With drift, counts are discounted once their total is above this. */
  private static final double MEMORY = 2000;

  @Stored private ShareLearner pooled;
  private final boolean drifts;
  private final double firstPrior;
  @Stored private double[] all;
  @Stored private double[] concentrations = {1e6, 30, 3, 0.3, 0.03};
  @Stored private Weights concentrationWeights = Weights.of(4, 1, 1, 1, 1);
  private Map<Integer, double[]> groups = new TreeMap<>();

  /** The prior is a count for each choice. */
  public GroupedShares(double[] prior, boolean drifts) {
    pooled = new ShareLearner(prior, drifts);
    this.drifts = drifts;
    all = prior.clone();
    firstPrior = prior[0];
  }

  /** As {@link ShareLearner#sparse}. */
  public GroupedShares sparse() {
    pooled.sparse();
    all = new double[0];
    return this;
  }

  @Override
  public GroupedShares copy() {
    GroupedShares copy = super.copy();
    copy.groups = new TreeMap<>(groups);
    copy.groups.replaceAll((group, counts) -> counts.clone());
    return copy;
  }

  public void observe(double time, int group, int choice) {
    pooled.observe(time, choice);
    int slot = pooled.slot(choice);
    if (slot == all.length) {
      all = Arrays.copyOf(all, slot + 1);
      all[slot] = firstPrior;
      groups.replaceAll((key, old) -> Arrays.copyOf(old, all.length));
    }
    double[] counts = groups.computeIfAbsent(group, key -> new double[all.length]);
    if (groups.size() > 1) {
      double share = all[slot] / (Arrays.stream(all).sum() + pooled.unlistedPrior());
      double size = Arrays.stream(counts).sum();
      concentrationWeights =
          concentrationWeights.times(
              Arrays.stream(concentrations)
                  .map(k -> Math.log((counts[slot] + k * share) / (size + k)))
                  .toArray(),
              1);
    }
    count(counts, slot);
    count(all, slot);
  }

  private void count(double[] counts, int choice) {
    if (drifts && Arrays.stream(counts).sum() > MEMORY) {
      Arrays.setAll(counts, i -> Math.max(counts[i] * (1 - 1 / MEMORY), 1e-9));
    }
    counts[choice]++;
  }

  public Posterior<Shares> posterior() {
    return pooled.shares();
  }

  /**
   * By group, once more than one has been seen. Draws from equal random streams have the same
   * pooled shares.
   */
  public Map<Integer, Posterior<Shares>> byGroup() {
    Map<Integer, Posterior<Shares>> posteriors = new TreeMap<>();
    Posterior<Shares> common = posterior();
    Weights weights = concentrationWeights;
    groups.forEach(
        (group, seen) -> {
          double[] counts = seen.clone();
          posteriors.put(
              group,
              Posterior.of(
                  "shares",
                  Math.round(Arrays.stream(counts).sum()),
                  horizon -> {
                    Function<RandomStream, Shares> centres = common.sampler(horizon);
                    return random -> {
                      Shares centre = centres.apply(random);
                      double concentration = concentrations[weights.pick(random)];
                      return around(centre, concentration, counts, random.branch(group)::gamma);
                    };
                  },
                  horizon ->
                      around(
                          common.estimate(horizon),
                          concentrations[weights.heaviest()],
                          counts,
                          count -> count)));
        });
    return groups.size() > 1 ? posteriors : Map.of();
  }

  private static Shares around(
      Shares centre, double concentration, double[] counts, DoubleUnaryOperator weightOfCount) {
    double[] pooled = centre.shares();
    double[] shares =
        ShareLearner.dirichlet(
            pooled.length,
            i -> concentration * pooled[i] + (i < counts.length ? counts[i] : 0),
            weightOfCount);
    if (centre.even() == 0) {
      return new Shares(centre.choices(), shares, centre.listed(), 0);
    }
    double fromPool = concentration / (concentration + Arrays.stream(counts).sum());
    double uneven = 1 - fromPool * (1 - Arrays.stream(pooled).sum());
    return new Shares(
        centre.choices(),
        MathArrays.scale(uneven, shares),
        centre.listed(),
        fromPool * centre.even());
  }

  @Override
  public Saved save() {
    return super.save()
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

  /** {@code renumber} gives each saved group's current number, or -1 to drop it. */
  public void restore(Saved saved, IntUnaryOperator renumber) {
    super.restore(saved);
    saved
        .parts("groups")
        .forEach(
            group ->
                groups.put(renumber.applyAsInt(group.integer("group")), group.numbers("counts")));
    groups.remove(-1);
  }
}
