package dev.gemel.twin.model;

import dev.gemel.des.flow.Routes;
import java.util.Collections;
import java.util.List;

/**
 * Where entities go next.
 *
 * @param targets stations by their place in the model, or {@link Routes#EXIT}
 * @param weights the targets' shares; if they are learned, the prior counts
 * @param informed whether the weights come from the user
 */
public record Routing(List<Integer> targets, List<Double> weights, Kind kind, boolean informed)
    implements Learning {
  public static final Routing EXIT = to(Routes.EXIT);

  /** Whether the shares are known, and if not, whether they may change. */
  public enum Kind {
    GIVEN,
    LEARNED_CONSTANT,
    LEARNED_DRIFTING
  }

  public Routing {
    targets = List.copyOf(targets);
    weights = List.copyOf(weights);
  }

  public static Routing to(int target) {
    return new Routing(List.of(target), List.of(1.0), Kind.GIVEN, true);
  }

  /** Shares that are learned from a prior worth one entity in all. */
  public static Routing learned(List<Integer> targets, Kind kind) {
    return new Routing(
        targets, Collections.nCopies(targets.size(), 1.0 / targets.size()), kind, false);
  }

  public boolean isLearned() {
    return kind != Kind.GIVEN;
  }

  public boolean reaches(int target) {
    int index = targets.indexOf(target);
    return index >= 0 && weights.get(index) > 0;
  }

  public double[] weightArray() {
    return weights.stream().mapToDouble(weight -> weight).toArray();
  }
}
