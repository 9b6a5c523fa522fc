package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.RouteChooser;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where entities go next: to stations, by index, or to the exit. */
public final class Routes {
  /** The target that leaves the network. */
  public static final int EXIT = -1;

  /** How the targets are used. */
  public enum Choice {
    /** One of them, by their shares. */
    RANDOM,
    /** The station that holds the fewest entities for each server on duty. */
    SHORTEST,
    /** A piece of the entity goes to each. */
    ALL
  }

  final int[] targets;
  final Choice choice;
  private final double[] cumulative;

  /** If not null, it picks each entity's target, and the shares are those of all together. */
  final @Nullable RouteChooser chooser;

  /** Besides, each of {@code evenCount} targets from {@code evenFirst} on has this share. */
  private double even;

  private int evenFirst;
  private int evenCount;

  /** The shares need not sum to 1. */
  public Routes(int[] targets, double[] shares) {
    this(targets, shares, Choice.RANDOM);
  }

  private Routes(int[] targets, double[] shares, Choice choice) {
    if (targets.length != shares.length
        || Arrays.stream(shares).anyMatch(share -> !(share >= 0))
        || !(Arrays.stream(shares).sum() > 0)) {
      throw new IllegalArgumentException(
          "routes need a share of 0 or more for each target, not " + Arrays.toString(shares));
    }
    this.targets = targets.clone();
    this.cumulative = RandomStream.cumulative(shares);
    this.choice = choice;
    chooser = null;
  }

  private Routes(Routes other, RouteChooser chooser) {
    targets = other.targets;
    cumulative = other.cumulative;
    choice = other.choice;
    this.chooser = chooser;
  }

  @Internal
  public Routes chosenBy(RouteChooser byEntity) {
    return new Routes(this, byEntity);
  }

  public static Routes to(int target) {
    return among(Choice.RANDOM, target);
  }

  /** With equal shares. */
  public static Routes among(Choice choice, int... targets) {
    if (choice == Choice.SHORTEST && Arrays.stream(targets).anyMatch(target -> target == EXIT)) {
      throw new IllegalArgumentException("the exit has no queue to be the shortest");
    }
    return new Routes(targets, Arrays.stream(targets).mapToDouble(target -> 1).toArray(), choice);
  }

  private Routes(Routes other, IntUnaryOperator place) {
    targets =
        Arrays.stream(other.targets)
            .map(target -> target == EXIT ? EXIT : place.applyAsInt(target))
            .toArray();
    cumulative = other.cumulative;
    choice =
        other.choice == Choice.SHORTEST && Arrays.stream(targets).anyMatch(target -> target == EXIT)
            ? Choice.RANDOM
            : other.choice;
    chooser = other.chooser;
  }

  /** The same routes in a network whose stations have other indexes. */
  public Routes renumbered(IntUnaryOperator place) {
    return new Routes(this, place);
  }

  /** How many pieces an entity becomes. */
  int pieces() {
    return choice == Choice.ALL ? targets.length : 1;
  }

  int next(Entity entity, int piece, RandomStream random, RunState run) {
    if (targets.length == 1) {
      return targets[0];
    }
    if (even > 0 && random.uniform() < even * evenCount) {
      return evenFirst + random.below(evenCount);
    }
    return switch (choice) {
      case RANDOM ->
          targets[
              chooser == null ? random.pick(cumulative) : chooser.choose(entity, run.now, random)];
      case ALL -> targets[piece % targets.length];
      case SHORTEST -> shortest(random, run.stations);
    };
  }

  /** Ties are broken at random, by reservoir sampling. */
  private int shortest(RandomStream random, StationState[] stations) {
    int best = targets[0];
    int ties = 1;
    for (int i = 1; i < targets.length; i++) {
      int order = Double.compare(stations[targets[i]].crowding(), stations[best].crowding());
      ties = order < 0 ? 1 : order == 0 ? ties + 1 : ties;
      best = order < 0 || (order == 0 && random.below(ties) == 0) ? targets[i] : best;
    }
    return best;
  }

  /** Adds to each station's inflow its share of {@code flow}, and returns what all get besides. */
  double spread(double flow, double[] inflow) {
    double total = cumulative[targets.length - 1] / pieces() / (1 - even * evenCount);
    for (int i = 0; i < targets.length; i++) {
      if (targets[i] != EXIT) {
        inflow[targets[i]] += flow * (cumulative[i] - (i == 0 ? 0 : cumulative[i - 1])) / total;
      }
    }
    return flow * even;
  }

  /** Whether some entities go to this target. */
  public boolean reaches(int target) {
    return (target >= evenFirst && target < evenFirst + evenCount)
        || IntStream.range(0, targets.length)
            .anyMatch(
                i -> targets[i] == target && cumulative[i] > (i == 0 ? 0 : cumulative[i - 1]));
  }

  void requireWithin(int stations, String owner) {
    for (int target : targets) {
      if (target < EXIT || target >= stations) {
        throw new IllegalArgumentException(
            owner + " routes to station " + target + ", but there are " + stations);
      }
    }
  }

  /**
   * Shares that sum to 1 with an even one for each of {@code count} targets from {@code first} on,
   * which must include every station. They cannot be renumbered.
   */
  @Internal
  public static Routes withEvenShare(
      int[] targets, double[] shares, double even, int first, int count) {
    // One target alone would be taken without a choice.
    int[] padded = Arrays.copyOf(targets, targets.length + 2);
    double[] weights = Arrays.copyOf(shares, padded.length);
    weights[targets.length] = Double.MIN_NORMAL;
    Routes routes = new Routes(padded, weights);
    routes.even = Math.min(even, (1 - 1e-12) / count);
    routes.evenFirst = first;
    routes.evenCount = count;
    return routes;
  }

  /** Passes on each target with its part of a flow, without the even share. */
  void forEachShare(double flow, BiConsumer<Integer, Double> action) {
    double total = cumulative[targets.length - 1] / pieces() / (1 - even * evenCount);
    for (int i = 0; i < targets.length; i++) {
      action.accept(targets[i], flow * (cumulative[i] - (i == 0 ? 0 : cumulative[i - 1])) / total);
    }
  }
}
