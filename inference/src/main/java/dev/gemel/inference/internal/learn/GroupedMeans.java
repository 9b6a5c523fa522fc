package dev.gemel.inference.internal.learn;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.internal.state.StoredFields;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How the mean duration of each group differs from that of all: a normal hierarchical model of
 * their logs, with the standard deviation between groups on a grid that includes 0. A mean is the
 * total time at risk over the number that ended, which allows for censoring.
 */
public final class GroupedMeans extends Stateful<GroupedMeans> {
  private static final double[] SPREADS = {0, 0.1, 0.3, 1};
  private static final Weights PRIOR = Weights.of(3, 1, 1, 1);

  /** A duration is capped at this many times the mean. */
  private static final double CAP = 50;

  private record Sums(double count, double ended, double time, double squares) {
    static final Sums NONE = new Sums(0, 0, 0, 0);

    Sums plus(double length, boolean hasEnded) {
      return new Sums(
          count + 1, ended + (hasEnded ? 1 : 0), time + length, squares + length * length);
    }

    double logMean() {
      return Math.log((time + 1e-6) / Math.max(0.5, ended));
    }
  }

  private Map<Integer, Sums> groups = new TreeMap<>();
  @Stored private Sums all = Sums.NONE;

  @Override
  public GroupedMeans copy() {
    GroupedMeans copy = super.copy();
    copy.groups = new TreeMap<>(groups);
    return copy;
  }

  public void add(int group, double length, boolean ended) {
    double capped = all.ended < 20 ? length : Math.min(length, CAP * (1 + all.time / all.ended));
    groups.put(group, groups.getOrDefault(group, Sums.NONE).plus(capped, ended));
    all = all.plus(capped, ended);
  }

  public Set<Integer> groups() {
    return Collections.unmodifiableSet(groups.keySet());
  }

  public long ended(int group) {
    return (long) groups.getOrDefault(group, Sums.NONE).ended;
  }

  /** The posterior probability that the groups differ at all. */
  public double chanceOfDifference() {
    return 1 - spreads().share(0);
  }

  /**
   * The pooled posterior, scaled for one group. Draws from equal random streams have the same
   * pooled draw.
   */
  public Posterior<TimeScaledDurations> borrow(Posterior<TimeScaledDurations> pooled, int group) {
    Weights weights = spreads();
    Sums own = requireNonNull(groups.get(group));
    double variance = variance(own, variation());
    double[] reliability =
        Arrays.stream(SPREADS)
            .map(spread -> spread * spread / (spread * spread + variance))
            .toArray();
    double[] effects =
        IntStream.range(0, SPREADS.length)
            .mapToDouble(
                i ->
                    i == 0
                        ? 0
                        : reliability[i] * (logMean(own) + Math.min(0.5, variance / 2))
                            + (1 - reliability[i]) * centre(SPREADS[i])
                            - all.logMean())
            .toArray();
    return Posterior.of(
        pooled.family(),
        (long) own.count,
        horizon -> {
          Function<RandomStream, TimeScaledDurations> common = pooled.sampler(horizon);
          return random -> {
            TimeScaledDurations drawn = common.apply(random);
            int i = weights.pick(random);
            return drawn.faster(
                Math.exp(
                    -effects[i]
                        - Math.sqrt(reliability[i] * variance) * random.branch(group).normal()));
          };
        },
        horizon -> pooled.estimate(horizon).faster(Math.exp(-effects[weights.heaviest()])));
  }

  /** The posterior of the spread, with the centre integrated out under a flat prior. */
  private Weights spreads() {
    double variation = variation();
    return PRIOR.times(
        Arrays.stream(SPREADS)
            .map(
                spread -> {
                  double centre = centre(spread);
                  double log = 0;
                  double precision = 0;
                  for (Sums sums : groups.values()) {
                    double total = variance(sums, variation) + spread * spread;
                    log -= (Math.log(total) + Math.pow(logMean(sums) - centre, 2) / total) / 2;
                    precision += 1 / total;
                  }
                  return log - Math.log(precision) / 2;
                })
            .toArray(),
        1);
  }

  private double centre(double spread) {
    double variation = variation();
    ToDoubleFunction<Sums> weight = sums -> 1 / (variance(sums, variation) + spread * spread);
    return groups.values().stream()
            .mapToDouble(sums -> weight.applyAsDouble(sums) * logMean(sums))
            .sum()
        / groups.values().stream().mapToDouble(weight).sum();
  }

  /** Bounded below, so that a few durations of 0 cannot give a mean of 0. */
  private double logMean(Sums sums) {
    return Math.max(sums.logMean(), all.logMean() - Math.log(CAP));
  }

  private static double variance(Sums sums, double variation) {
    return variation / Math.max(0.5, sums.ended);
  }

  /** The squared coefficient of variation within groups, shrunk toward an exponential's 1. */
  private double variation() {
    if (all.ended < 0.8 * all.count) {
      return 1;
    }
    double squares =
        groups.values().stream()
            .filter(sums -> sums.time > 0)
            .mapToDouble(
                sums -> sums.count * (sums.count * sums.squares / (sums.time * sums.time) - 1))
            .sum();
    return (Math.max(0, squares) + 2) / (all.count - groups.size() + 2);
  }

  @Override
  public Saved save() {
    return super.save()
        .putAll(
            "groups",
            groups.entrySet(),
            group -> StoredFields.save(group.getValue()).put("group", (long) group.getKey()));
  }

  @Override
  public void restore(Saved saved) {
    restore(saved, group -> group);
  }

  /** {@code renumber} gives each saved group's current number, or -1 to drop it. */
  public void restore(Saved saved, IntUnaryOperator renumber) {
    super.restore(saved);
    for (Saved group : saved.parts("groups")) {
      groups.put(renumber.applyAsInt(group.integer("group")), StoredFields.read(Sums.class, group));
    }
    groups.remove(-1);
  }
}
