package dev.gemel.inference.internal.learn;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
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
 * their logs, with the spread between groups on a grid that includes 0. A mean is the time lasted
 * over the number that ended, which allows for censoring.
 */
public final class GroupedMeans extends Stateful<GroupedMeans> {
  private static final double[] SPREADS = {0, 0.1, 0.3, 1};
  private static final Weights PRIOR = Weights.of(3, 1, 1, 1);

  /** No single duration counts for more than this many mean ones. */
  private static final double CAP = 50;

  private record Sums(double spells, double ended, double time, double squares) {
    static final Sums NONE = new Sums(0, 0, 0, 0);

    Sums plus(double length, boolean hasEnded) {
      return new Sums(
          spells + 1, ended + (hasEnded ? 1 : 0), time + length, squares + length * length);
    }

    Saved save() {
      return new Saved()
          .put("spells", spells)
          .put("ended", ended)
          .put("time", time)
          .put("squares", squares);
    }

    static Sums restore(Saved saved) {
      return new Sums(
          saved.number("spells"),
          saved.number("ended"),
          saved.number("time"),
          saved.number("squares"));
    }

    double logMean() {
      return Math.log((time + 1e-6) / Math.max(0.5, ended));
    }
  }

  private final Map<Integer, Sums> groups = new TreeMap<>();
  private Sums all = Sums.NONE;

  public GroupedMeans() {}

  @Override
  public GroupedMeans copy() {
    return new GroupedMeans(this);
  }

  private GroupedMeans(GroupedMeans other) {
    groups.putAll(other.groups);
    all = other.all;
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

  /** The posterior chance that the groups differ at all. */
  public double chanceOfDifference() {
    return 1 - spreads().share(0);
  }

  /** The pooled posterior, scaled for one group. Given one stream, all share their pooled draw. */
  public Posterior<TimeScaledDurations> borrow(Posterior<TimeScaledDurations> pooled, int group) {
    Weights weights = spreads();
    Sums own = requireNonNull(groups.get(group));
    double variance = variance(own, variation());
    double[] kept =
        Arrays.stream(SPREADS)
            .map(spread -> spread * spread / (spread * spread + variance))
            .toArray();
    double[] effects =
        IntStream.range(0, SPREADS.length)
            .mapToDouble(
                i ->
                    i == 0
                        ? 0
                        : kept[i] * (logMean(own) + Math.min(0.5, variance / 2))
                            + (1 - kept[i]) * centre(SPREADS[i])
                            - all.logMean())
            .toArray();
    return Posterior.of(
        pooled.family(),
        (long) own.spells,
        horizon -> {
          Function<RandomStream, TimeScaledDurations> common = pooled.sampler(horizon);
          return random -> {
            TimeScaledDurations drawn = common.apply(random);
            int i = weights.pick(random);
            return drawn.faster(
                Math.exp(
                    -effects[i] - Math.sqrt(kept[i] * variance) * random.branch(group).normal()));
          };
        },
        horizon -> pooled.estimate(horizon).faster(Math.exp(-effects[weights.heaviest()])));
  }

  /** With a flat prior on the centre of the groups, integrated out. */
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

  /** A few spells of no length must not make a group endlessly fast. */
  private double logMean(Sums sums) {
    return Math.max(sums.logMean(), all.logMean() - Math.log(CAP));
  }

  private static double variance(Sums sums, double variation) {
    return variation / Math.max(0.5, sums.ended);
  }

  /** The squared coefficient of variation within groups, drawn toward an exponential's 1. */
  private double variation() {
    if (all.ended < 0.8 * all.spells) {
      return 1;
    }
    double squares =
        groups.values().stream()
            .filter(sums -> sums.time > 0)
            .mapToDouble(
                sums -> sums.spells * (sums.spells * sums.squares / (sums.time * sums.time) - 1))
            .sum();
    return (Math.max(0, squares) + 2) / (all.spells - groups.size() + 2);
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("all", all.save())
        .putAll(
            "groups",
            groups.entrySet(),
            group -> group.getValue().save().put("group", (long) group.getKey()));
  }

  @Override
  public void restore(Saved saved) {
    restore(saved, group -> group);
  }

  /** {@code renumber} gives each saved group's number of today, or -1 to drop it. */
  public void restore(Saved saved, IntUnaryOperator renumber) {
    all = Sums.restore(saved.part("all"));
    saved
        .parts("groups")
        .forEach(
            group -> groups.put(renumber.applyAsInt(group.integer("group")), Sums.restore(group)));
    groups.remove(-1);
  }
}
