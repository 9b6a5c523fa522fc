package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request for a forecast. */
record ForecastQuery(
    Request request,
    @Nullable Instant at,
    boolean draws,
    List<Setting> settings,
    Questions questions,
    List<String> conditions,
    boolean waits)
    implements Query {
  static final List<String> KEYS =
      List.of(
          "horizon",
          "replications",
          "seed",
          "at",
          "draws",
          "set",
          "chance",
          "bands",
          "entity",
          "wait");

  static ForecastQuery parse(String text, ZoneId zone, Request usual) {
    Body body = new Body(text, KEYS);
    return new ForecastQuery(
        new Request(
            body.seconds("horizon").orElse(usual.horizon()),
            0,
            body.count("replications").orElse(usual.replications()),
            body.whole("seed").orElse(usual.seed()),
            usual.threads()),
        body.time("at", zone).orElse(null),
        body.flag("draws").orElse(false),
        body.texts("set").stream().map(Setting::parse).toList(),
        new Questions(body.seconds("bands").orElse(0.0), body.text("entity").orElse(null)),
        body.texts("chance").stream().distinct().toList(),
        body.flag("wait").orElse(true));
  }

  @Override
  public ObjectNode answer(Snapshot snapshot, ModelFile file) {
    double events =
        snapshot.expectedEvents(request.horizon())
            + (settings.isEmpty()
                ? 0
                : snapshot
                    .whatIf(file.with(settings, snapshot.at()))
                    .expectedEvents(request.horizon()));
    if (events * request.replications() > MAX_EVENTS) {
      throw new BadInputException(
          "this would simulate over "
              + MAX_EVENTS
              + " events, the limit for one request; shorten the horizon, use fewer replications,"
              + " or run 'gemel forecast'");
    }
    ForecastAnswer asked =
        ForecastAnswer.of(snapshot, file, settings, request, questions, conditions, () -> {});
    return asked.addTo(ResultJson.forecast(asked.forecast(), draws));
  }
}
