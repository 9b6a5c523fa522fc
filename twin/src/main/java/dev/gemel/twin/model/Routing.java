package dev.gemel.twin.model;

import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.Internal;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where entities go next.
 *
 * @param targets stations by their place in the model, or {@link Routes#EXIT}
 * @param weights the targets' shares; if they are learned, the prior counts
 * @param informed whether the weights come from the user
 */
public record Routing(
    List<Integer> targets,
    List<Double> weights,
    Kind kind,
    boolean informed,
    @Internal List<Covariate> regressors,
    @Internal @Nullable Cases<Routing> cases)
    implements Learning {
  public static final Routing EXIT = to(Routes.EXIT);

  /**
   * How a target is chosen: by known shares, by learned ones that may change or not, or otherwise.
   */
  public enum Kind {
    GIVEN,
    LEARNED_CONSTANT,
    LEARNED_DRIFTING,
    /** To the target with the shortest queue. */
    SHORTEST,
    /** A piece to each target. */
    ALL
  }

  /** Learned shares may depend on {@code regressors}, and given ones differ by {@code cases}. */
  @Internal
  public Routing {
    targets = List.copyOf(targets);
    weights = List.copyOf(weights);
  }

  public Routing(List<Integer> targets, List<Double> weights, Kind kind, boolean informed) {
    this(targets, weights, kind, informed, List.of(), null);
  }

  /** The routes of each case. Its own weights tell only which targets can be reached. */
  @Internal
  public static Routing by(Cases<Routing> cases) {
    List<Integer> targets =
        Stream.concat(cases.cases().values().stream(), Stream.of(cases.otherwise()))
            .flatMap(each -> each.reached().stream())
            .distinct()
            .toList();
    return new Routing(
        targets,
        Collections.nCopies(targets.size(), 1.0 / targets.size()),
        Kind.GIVEN,
        true,
        List.of(),
        cases);
  }

  /** All that the choice depends on. */
  @Internal
  public Stream<Covariate> covariates() {
    return cases == null
        ? regressors.stream()
        : Stream.concat(
            Stream.of(cases.covariate()),
            Stream.concat(cases.cases().values().stream(), Stream.of(cases.otherwise()))
                .flatMap(Routing::covariates));
  }

  public static Routing to(int target) {
    return new Routing(List.of(target), List.of(1.0), Kind.GIVEN, true);
  }

  /** Shares that are learned from a prior worth one entity in all. */
  public static Routing learned(List<Integer> targets, Kind kind) {
    return new Routing(
        targets, Collections.nCopies(targets.size(), 1.0 / targets.size()), kind, false);
  }

  @Override
  public boolean isLearned() {
    return kind == Kind.LEARNED_CONSTANT || kind == Kind.LEARNED_DRIFTING;
  }

  /** As a run needs it, given a share for each target. */
  public Routes routes(double[] shares) {
    int[] all = targets.stream().mapToInt(target -> target).toArray();
    return kind == Kind.SHORTEST || kind == Kind.ALL
        ? Routes.among(kind == Kind.ALL ? Routes.Choice.ALL : Routes.Choice.SHORTEST, all)
        : new Routes(all, shares);
  }

  /** The targets that some entities go to. */
  public List<Integer> reached() {
    return IntStream.range(0, targets.size())
        .filter(i -> weights.get(i) > 0)
        .mapToObj(targets::get)
        .toList();
  }

  public boolean reaches(int target) {
    int index = targets.indexOf(target);
    return index >= 0 && weights.get(index) > 0;
  }

  public double[] weightArray() {
    return weights.stream().mapToDouble(weight -> weight).toArray();
  }
}
