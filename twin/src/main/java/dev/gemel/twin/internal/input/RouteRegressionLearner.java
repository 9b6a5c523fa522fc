package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.entity.RouteChooser;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.regression.ChoiceRegression;
import dev.gemel.inference.internal.survival.ObservationWindow;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Learns how routes depend on their entities. The regression has the weight of the probability that
 * the regressors matter, and the plain learner's posterior has the rest.
 */
final class RouteRegressionLearner extends InputLearner {
  // The columns of a row. The regressors' values follow.
  private static final int CHOICE = 1;
  private static final int COVARIATES = 2;

  private final InputId<RouteShares> id;
  private final Routing routing;
  private final ByClass<Routing> declared;
  private final Regressors regressors;
  @Stored private ObservationWindow window;

  RouteRegressionLearner(
      Model model, InputId<RouteShares> id, ByClass<Routing> declared, Regressors regressors) {
    super(
        model,
        id,
        regressors.terms()
            + "\n"
            + String.join(
                "\n", RoutingInput.targetNames(requireNonNull(declared.of(id.source())), model)));
    this.id = id;
    this.declared = declared;
    this.regressors = regressors;
    routing = requireNonNull(declared.of(id.source()));
    window = new ObservationWindow(COVARIATES + regressors.size(), Regressors.WINDOW);
  }

  @Override
  String key() {
    return "regression of " + super.key();
  }

  @Override
  public void routed(EntityHistory entity, int target, double time) {
    if (applies(entity.source()) && routing.targets().contains(target)) {
      window.add(
          time,
          DoubleStream.concat(
                  DoubleStream.of(time, routing.targets().indexOf(target)),
                  Arrays.stream(regressors.of(entity, time)))
              .toArray());
    }
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    List<ChoiceRegression.Case> cases =
        window.rows().stream()
            .map(
                row ->
                    new ChoiceRegression.Case(
                        (int) row[CHOICE], Arrays.copyOfRange(row, COVARIATES, row.length)))
            .toList();
    if (cases.size() < ChoiceRegression.MIN_CASES) {
      return;
    }
    ChoiceRegression regression =
        new ChoiceRegression(
            regressors.regressors(),
            cases,
            routing.weightArray(),
            routing.kind() == Routing.Kind.LEARNED_DRIFTING);
    List<String> targets = RoutingInput.targetNames(routing, model);
    List<String> names =
        regression.contrasts().stream()
            .map(
                each -> {
                  String name = regressors.name(each.contrast(), mirror);
                  return name.isEmpty()
                      ? ""
                      : "odds of " + targets.get(each.choice()) + ", " + name;
                })
            .toList();
    List<InputId<RouteShares>> ids =
        IntStream.range(InputId.ALL, model.sources().size())
            .filter(source -> source == id.source() || (source >= 0 && applies(source)))
            .mapToObj(id::forClass)
            .filter(into::has)
            .toList();
    double chance = regression.chanceOfEffect();
    Posterior<ChoiceRegression.Draw> draws =
        Posterior.of(
            "regression", 0, horizon -> regression::draw, horizon -> regression.draw(null));
    for (InputId<RouteShares> each : ids) {
      Posterior<Map.Entry<RouteShares, ChoiceRegression.Draw>> both =
          into.get(each, model).with(draws, Map::entry);
      Function<Boolean, Posterior<RouteShares>> given =
          matters ->
              both.map(
                  (horizon, drawn) ->
                      new RouteShares(
                          drawn.getKey().shares(),
                          matters ? chooser(drawn.getValue(), horizon) : null,
                          Regressors.named(names, drawn.getValue().effects())));
      into.put(each, given.apply(false).or(given.apply(true), chance));
    }
  }

  private RouteChooser chooser(ChoiceRegression.Draw draw, Horizon horizon) {
    return (entity, time, random) ->
        random.pick(
            RandomStream.cumulative(
                draw.probabilities().apply(regressors.of(entity, horizon.at() + time))));
  }

  private boolean applies(int source) {
    return id.source() == (declared.own().containsKey(source) ? source : InputId.ALL);
  }
}
