package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.entity.RouteChooser;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.GroupedShares;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.inference.internal.learn.Shares;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The shares in which entities go from a source, or from a station, to each target. */
public final class RoutingInput extends InputKind<Routing, RouteShares, Routes> {
  /** With more targets than this, time and memory follow those to which something has gone. */
  public static final int MAX_DENSE = 16;

  RoutingInput(Scope scope) {
    super(scope, "to", Unit.SHARE);
  }

  @Override
  public ByClass<Routing> declared(Model model, int owner) {
    return scope == Scope.SOURCE
        ? ByClass.all(model.sources().get(owner).to())
        : model.stations().get(owner).to();
  }

  @Override
  InputLearner learner(Model model, InputId<RouteShares> id, Routing routing) {
    return scope == Scope.SOURCE
        ? new FromSource(model, id, routing)
        : new FromStation(model, id, routing, model.stations().get(id.owner()));
  }

  @Override
  Posterior<RouteShares> posterior(
      InputId<RouteShares> id,
      Routing routing,
      Context context,
      Supplier<Posterior<RouteShares>> learned) {
    return routing.isLearned()
        ? learned.get()
        : Posterior.certain("shares", horizon -> RouteShares.of(routing.weightArray()));
  }

  @Override
  public Function<RouteShares, Routes> toEngine(
      InputId<RouteShares> id, Routing routing, Model model, Horizon horizon) {
    Slots slots = model.slots();
    RouteChooser given =
        routing.cases() == null
            ? null
            : (entity, time, random) -> {
              Routing own = routing;
              while (own.cases() != null) {
                own = own.cases().of(entity, horizon.at() + time, slots);
              }
              return routing
                  .targets()
                  .indexOf(
                      own.targets().get(random.pick(RandomStream.cumulative(own.weightArray()))));
            };
    return value -> {
      RouteChooser chooser = given == null ? value.chooser() : given;
      return chooser == null
          ? routes(routing, value.shares())
          : routing.routes(value.shares().dense(routing.targets().size())).chosenBy(chooser);
    };
  }

  @Override
  List<InputLearner> learners(Model model, int owner) {
    List<InputLearner> learners = new ArrayList<>(super.learners(model, owner));
    forEach(
        model,
        owner,
        (id, routing) -> {
          if (!routing.regressors().isEmpty()) {
            boolean byClass =
                scope == Scope.STATION
                    && id.source() == InputId.ALL
                    && model.stations().get(owner).byClass();
            learners.add(
                new RouteRegressionLearner(
                    model,
                    id,
                    declared(model, owner),
                    new Regressors(model, routing.regressors(), byClass, false)));
          }
        });
    return learners;
  }

  @Override
  public Map<String, Double> values(RouteShares value) {
    return value.effects();
  }

  @Override
  public Routes inFilter(InputId<RouteShares> id, Routing routing, Parameters parameters) {
    return routing.routes(parameters.shares(id, routing));
  }

  @Override
  public Function<RouteShares, double[]> features(
      Posterior<RouteShares> posterior, Horizon horizon) {
    return value -> Arrays.copyOf(value.shares().shares(), value.shares().listed());
  }

  @Override
  public Map<String, ToDoubleFunction<RouteShares>> summaries(Routing routing, Model model) {
    return Map.of();
  }

  @Override
  public Map<String, Draws> summarise(Routing routing, Model model, List<RouteShares> sample) {
    return routing.isLearned()
        ? new TargetShares(
            targetNames(routing, model), sample.stream().map(RouteShares::shares).toList())
        : Map.of();
  }

  private static Routes routes(Routing routing, Shares shares) {
    if (!routing.isLearned()) {
      return routing.routes(shares.shares());
    }
    List<Integer> all = routing.targets();
    int[] targets = Arrays.stream(shares.choices()).map(all::get).toArray();
    return shares.even() == 0
        ? new Routes(targets, shares.shares())
        : Routes.withEvenShare(targets, shares.shares(), shares.even(), all.get(0), all.size());
  }

  /** Without a prior of the user's, every station is a target, and all are alike. */
  private static boolean isSparse(Routing routing) {
    List<Integer> targets = routing.targets();
    return targets.size() > MAX_DENSE
        && IntStream.range(0, targets.size())
            .allMatch(
                i ->
                    targets.get(i) == targets.get(0) + i
                        && routing.weights().get(i).equals(routing.weights().get(0)))
        && !routing.informed();
  }

  private static Posterior<RouteShares> plain(Posterior<Shares> shares) {
    return shares.map((horizon, drawn) -> new RouteShares(drawn, null, Map.of()));
  }

  static List<String> targetNames(Routing routing, Model model) {
    return new AbstractList<>() {
      @Override
      public String get(int index) {
        int target = routing.targets().get(index);
        return target == Routes.EXIT ? "exit" : model.stations().get(target).name();
      }

      @Override
      public int size() {
        return routing.targets().size();
      }
    };
  }

  private static boolean drifts(Routing routing) {
    return routing.kind() == Routing.Kind.LEARNED_DRIFTING;
  }

  private static String terms(Routing routing, Model model) {
    return (drifts(routing) ? "drifting " : "constant ")
        + CheckpointCompatibility.fingerprint(Arrays.stream(routing.weightArray()))
        + "\n"
        + String.join("\n", targetNames(routing, model));
  }

  private static final class FromSource extends InputLearner {
    private final InputId<RouteShares> id;
    private final List<Integer> targets;
    @Stored private ShareLearner learner;

    FromSource(Model model, InputId<RouteShares> id, Routing routing) {
      super(model, id, terms(routing, model));
      this.id = id;
      targets = routing.targets();
      learner = new ShareLearner(routing.weightArray(), drifts(routing));
      learner = isSparse(routing) ? learner.sparse() : learner;
    }

    @Override
    public void routed(EntityHistory entity, int station, double time) {
      learner.observe(time, targets.indexOf(station));
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      into.put(id, plain(learner.shares()));
    }
  }

  /** Learns the station's usual routes, by class, or the routes that one class has to itself. */
  private static final class FromStation extends InputLearner {
    private final InputId<RouteShares> id;
    private final List<Integer> targets;
    private final StationSpec spec;
    @Stored private GroupedShares learner;

    FromStation(Model model, InputId<RouteShares> id, Routing routing, StationSpec spec) {
      super(model, id, (spec.byClass() ? "by class " : "") + terms(routing, model));
      this.id = id;
      this.spec = spec;
      targets = routing.targets();
      learner = new GroupedShares(routing.weightArray(), drifts(routing));
      learner = isSparse(routing) ? learner.sparse() : learner;
    }

    @Override
    public void routed(EntityHistory entity, int target, double time) {
      int source = entity.source();
      boolean applies = id.source() == (spec.to().own().containsKey(source) ? source : InputId.ALL);
      if (applies && targets.contains(target)) {
        learner.observe(time, spec.byClass() ? source : 0, targets.indexOf(target));
      }
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      into.put(id, plain(learner.posterior()));
      learner.byGroup().forEach((source, shares) -> into.put(id.forClass(source), plain(shares)));
    }

    @Override
    void restore(Saved saved, Renumbering renumbering) {
      learner.restore(
          saved.part("learner"), group -> spec.byClass() ? renumbering.source(group) : 0);
    }
  }
}
