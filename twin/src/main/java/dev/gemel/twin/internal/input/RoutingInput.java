package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.GroupedShares;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The shares in which entities go from a source, or from a station, to each target. */
public final class RoutingInput extends InputKind<Routing, double[], Routes> {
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
  InputLearner learner(Model model, InputId<double[]> id, Routing routing) {
    return scope == Scope.SOURCE
        ? new FromSource(model, id, routing)
        : new FromStation(model, id, routing, model.stations().get(id.owner()));
  }

  @Override
  Posterior<double[]> posterior(
      InputId<double[]> id,
      Routing routing,
      Context context,
      Supplier<Posterior<double[]>> learned) {
    return routing.isLearned()
        ? learned.get()
        : Posterior.certain("shares", horizon -> routing.weightArray());
  }

  @Override
  public Function<double[], Routes> toEngine(Routing routing, Model model, Horizon horizon) {
    return routing::routes;
  }

  @Override
  public Routes inFilter(InputId<double[]> id, Routing routing, Parameters parameters) {
    return routing.routes(parameters.shares(id, routing));
  }

  @Override
  public Function<double[], double[]> features(Posterior<double[]> posterior, Horizon horizon) {
    return shares -> shares;
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> summaries(Routing routing, Model model) {
    return routing.isLearned() ? labelled(targetNames(routing, model)) : Map.of();
  }

  private static List<String> targetNames(Routing routing, Model model) {
    return routing.targets().stream()
        .map(target -> target == Routes.EXIT ? "exit" : model.stations().get(target).name())
        .toList();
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
    private final InputId<double[]> id;
    private final List<Integer> targets;
    @Stored private ShareLearner learner;

    FromSource(Model model, InputId<double[]> id, Routing routing) {
      super(model, id, terms(routing, model));
      this.id = id;
      targets = routing.targets();
      learner = new ShareLearner(routing.weightArray(), drifts(routing));
    }

    @Override
    public void entered(int station, double time, double resolution) {
      learner.observe(time, targets.indexOf(station));
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      into.put(id, learner.posterior());
    }
  }

  /** Learns the station's usual routes, by class, or the routes that one class has to itself. */
  private static final class FromStation extends InputLearner {
    private final InputId<double[]> id;
    private final List<Integer> targets;
    private final StationSpec spec;
    @Stored private GroupedShares learner;

    FromStation(Model model, InputId<double[]> id, Routing routing, StationSpec spec) {
      super(model, id, (spec.byClass() ? "by class " : "") + terms(routing, model));
      this.id = id;
      this.spec = spec;
      targets = routing.targets();
      learner = new GroupedShares(routing.weightArray(), drifts(routing));
    }

    @Override
    public void routed(int source, int target, double time) {
      boolean applies = id.source() == (spec.to().own().containsKey(source) ? source : InputId.ALL);
      if (applies && targets.contains(target)) {
        learner.observe(time, spec.byClass() ? source : 0, targets.indexOf(target));
      }
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      into.put(id, learner.posterior());
      learner.byGroup().forEach((source, shares) -> into.put(id.forClass(source), shares));
    }

    @Override
    void restore(Saved saved, Renumbering renumbering) {
      learner.restore(
          saved.part("learner"), group -> spec.byClass() ? renumbering.source(group) : 0);
    }
  }
}
