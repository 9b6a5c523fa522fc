package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.Detail;
import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.Inquiry;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A request for a forecast. */
record ForecastQuery(
    Request stated,
    WindowQuery window,
    @Nullable Instant at,
    boolean draws,
    Detail detail,
    List<Setting> settings,
    Inquiry inquiry,
    boolean corrects,
    boolean waits)
    implements Query {
  static final List<String> KEYS =
      Stream.concat(
              Stream.of(
                  "horizon",
                  "replications",
                  "seed",
                  "at",
                  "draws",
                  "compact",
                  "set",
                  "metric",
                  "chance",
                  "bands",
                  "entity",
                  "reach",
                  "arriving",
                  "correction",
                  "wait"),
              WindowQuery.KEYS.stream())
          .toList();

  static ForecastQuery parse(String text, ZoneId zone, Request usual) {
    Body body = new Body(text, KEYS);
    return new ForecastQuery(
        new Request(
            body.seconds("horizon").orElse(usual.horizon()),
            0,
            body.count("replications").orElse(usual.replications()),
            body.whole("seed").orElse(usual.seed()),
            usual.threads()),
        WindowQuery.parse(body, zone),
        body.time("at", zone).orElse(null),
        body.flag("draws").orElse(false),
        Detail.of(body.flag("compact").orElse(false)),
        body.texts("set").stream().map(Setting::parse).toList(),
        new Inquiry(
            new Questions(
                body.seconds("bands").orElse(0.0),
                body.text("entity").orElse(null),
                !body.flag("compact").orElse(false) || !body.texts("chance").isEmpty()),
            body.texts("metric"),
            body.texts("chance").stream().distinct().toList(),
            body.texts("reach").stream().distinct().toList(),
            body.text("arriving").orElse(null)),
        body.flag("correction").orElse(true),
        body.flag("wait").orElse(true));
  }

  @Override
  public ObjectNode answer(Snapshot twin, ModelFile file, DoubleFunction<ModelError> errors) {
    Snapshot snapshot = window.applyTo(twin, file);
    Request request = window.applyTo(stated, twin, file);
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
    ModelError error =
        corrects && !snapshot.hasKnownDemand() ? errors.apply(request.horizon()) : ModelError.NONE;
    ForecastAnswer asked =
        ForecastAnswer.of(snapshot, file, settings, request, inquiry, error, () -> {});
    return asked.addTo(ResultJson.forecast(asked.forecast(), draws, detail));
  }
}
