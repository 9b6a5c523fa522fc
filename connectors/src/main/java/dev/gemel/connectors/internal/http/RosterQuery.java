package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.experiment.ModelSimulator;
import dev.gemel.connectors.internal.experiment.RosterRequest;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.connectors.internal.json.RosterJson;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.connectors.model.ShiftFile;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Variant;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** A request for a roster. Of {@code stated}, the horizon, seed and threads count. */
record RosterQuery(
    RosterRequest roster,
    String shifts,
    @Nullable String from,
    Request stated,
    @Nullable Instant at,
    List<Setting> settings,
    boolean waits)
    implements Query {
  static final List<String> KEYS =
      List.of(
          "shifts",
          "target",
          "confidence",
          "average",
          "period",
          "from",
          "horizon",
          "replications",
          "seed",
          "at",
          "set",
          "wait");

  /** A search takes a few thousand runs, and may simulate ten times what a forecast may. */
  private static final double MAX_EVENTS_IN_ALL_RUNS = MAX_EVENTS / 5.0;

  static RosterQuery parse(String text, ZoneId zone, Request usual) {
    Body body = new Body(text, KEYS);
    double period = body.seconds("period").orElse(1800.0);
    if (body.texts("target").isEmpty() || body.document("shifts").isEmpty() || period <= 0) {
      throw new BadInputException(
          "a roster needs a 'target', 'shifts' and a period above 0; send them like {\"target\":"
              + " \"agents.mean_wait<=1m\", \"shifts\": {\"shifts\": {\"day\": {\"start\":"
              + " \"08:00\", \"length\": \"8h\"}}}}");
    }
    return new RosterQuery(
        new RosterRequest(
            body.texts("target"),
            body.flag("average").orElse(false) ? Double.NaN : body.number("confidence").orElse(0.9),
            period,
            body.count("replications").orElse(0)),
        body.document("shifts").orElseThrow(),
        body.text("from").orElse(null),
        new Request(
            body.seconds("horizon").orElse(86_400.0),
            0,
            1,
            body.whole("seed").orElse(usual.seed()),
            usual.threads()),
        body.time("at", zone).orElse(null),
        body.texts("set").stream().map(Setting::parse).toList(),
        body.flag("wait").orElse(true));
  }

  @Override
  public ObjectNode answer(Snapshot twin, ModelFile file, DoubleFunction<ModelError> errors) {
    ZonedDateTime now = twin.at().atZone(file.model().zone());
    double lead =
        from == null
            ? RosterRequest.untilNextPeriod(now, roster.period())
            : file.secondsUntil(from, twin.at());
    ModelSimulator simulator =
        new ModelSimulator(
            file.measuring(roster.targets().stream().map(Conditions::metricOf).toList()),
            twin,
            stated.horizon(),
            lead,
            settings.stream().map(setting -> setting.path() + "=" + setting.value()).toList());
    if (simulator.scenario(Variant.NONE).expectedEvents() * Math.max(300, roster.replications())
        > MAX_EVENTS_IN_ALL_RUNS) {
      throw new BadInputException(
          "this roster is too much work for one request; shorten the horizon, or run 'gemel"
              + " roster'");
    }
    ZonedDateTime start = now.plus(Event.micros(lead), ChronoUnit.MICROS);
    return RosterJson.add(
        ExperimentJson.heading(twin.at(), stated.horizon(), lead, stated.seed()),
        roster.solve(
            new Lab(simulator).seed(stated.seed()).threads(stated.threads()),
            simulator,
            ShiftFile.parse(shifts, "shifts", simulator.model()),
            start),
        start.toInstant());
  }
}
