package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.experiment.Goal;
import dev.gemel.connectors.internal.experiment.ModelSimulator;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.roster.Baseline;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Variant;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A request for the cheapest plan. Of {@code stated}, the horizon, seed and threads count. */
record OptimizeQuery(
    Goal goal,
    Request stated,
    WindowQuery window,
    @Nullable Instant at,
    List<Setting> settings,
    boolean waits)
    implements Query {
  static final List<String> KEYS =
      Stream.concat(
              Stream.of(
                  "target",
                  "vary",
                  "confidence",
                  "period",
                  "horizon",
                  "replications",
                  "seed",
                  "at",
                  "set",
                  "wait"),
              WindowQuery.KEYS.stream())
          .toList();

  /** Setting a run up costs about as much as so many events. */
  private static final double MIN_EVENTS_IN_RUN = 500;

  static OptimizeQuery parse(String text, ZoneId zone, Request usual) {
    Body body = new Body(text, KEYS);
    if (body.texts("target").isEmpty()) {
      throw new BadInputException(
          "'target' is missing; send one like {\"target\": \"agents.mean_wait<=1m\"}");
    }
    if (body.seconds("period").filter(period -> period <= 0).isPresent()) {
      throw new BadInputException("period: send a duration above 0, like 30m");
    }
    return new OptimizeQuery(
        new Goal(
            body.texts("target"),
            body.texts("vary"),
            body.number("confidence").orElse(0.9),
            body.seconds("period").orElse(0.0),
            body.count("replications").orElse(0)),
        new Request(
            body.seconds("horizon").orElse(usual.horizon()),
            0,
            1,
            body.whole("seed").orElse(usual.seed()),
            usual.threads()),
        WindowQuery.parse(body, zone),
        body.time("at", zone).orElse(null),
        body.texts("set").stream().map(Setting::parse).toList(),
        body.flag("wait").orElse(true));
  }

  @Override
  public ObjectNode answer(Snapshot twin, ModelFile file, DoubleFunction<ModelError> errors) {
    Snapshot snapshot = window.applyTo(twin, file);
    Request request = window.applyTo(stated, twin, file);
    List<String> common =
        settings.stream().map(setting -> setting.path() + "=" + setting.value()).toList();
    ModelSimulator simulator =
        new ModelSimulator(
            file.measuring(goal.targets().stream().map(Conditions::metricOf).toList()),
            snapshot,
            request.horizon(),
            0,
            common);
    double events = Math.max(1, simulator.scenario(Variant.NONE).expectedEvents());
    Lab lab = new Lab(simulator).seed(request.seed()).threads(request.threads());
    Optimum optimum =
        goal.in(lab, simulator).budget(MAX_EVENTS / (events + MIN_EVENTS_IN_RUN)).run();
    return ExperimentJson.withBaseline(
        ExperimentJson.add(
            ExperimentJson.heading(snapshot.at(), request.horizon(), 0, request.seed()),
            optimum,
            request.horizon(),
            Goal.settings(optimum, 0)),
        Baseline.of(lab, simulator, optimum, request.horizon()));
  }
}
