package dev.gemel.connectors.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.json.Asked;
import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.kafka.BrokerException;
import dev.gemel.connectors.live.LiveTwin;
import dev.gemel.connectors.live.Meters;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.table.JsonRows;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Suggestion;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/** Serves live twins over HTTP. Every error is JSON with an {@code error} that names the mend. */
public final class HttpApi implements AutoCloseable {
  private static final int MOST_BYTES = 32 << 20;

  /** Some seconds of work, for which other forecasts wait. */
  private static final long MOST_EVENTS = 300_000_000;

  private final Map<String, LiveTwin> twins = new LinkedHashMap<>();
  private final Meters meters;
  private final Request usual;
  private final Javalin server;

  /** A forecast takes all its threads, so forecasts run one at a time, which also bounds memory. */
  private final Semaphore turn = new Semaphore(1, true);

  /** Port 0 takes any that is free. {@code usual} gives what a request leaves out. */
  public HttpApi(List<LiveTwin> served, String host, int port, Request usual) {
    served.forEach(live -> twins.put(live.name(), live));
    meters = new Meters(served);
    this.usual = usual;
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.http.prefer405over404 = true;
              route(config.routes);
            });
    try {
      server.start(host, port);
    } catch (JavalinException | IllegalArgumentException e) {
      throw new BadInputException(
          "cannot listen on "
              + host
              + ", port "
              + port
              + ": it is taken or not allowed; choose another with --port or --host");
    }
  }

  public int port() {
    return server.port();
  }

  @Override
  public void close() {
    server.stop();
  }

  private void route(RoutesConfig routes) {
    routes.before(context -> context.header("X-Content-Type-Options", "nosniff"));
    routes.get("/", this::index);
    routes.get("/health", this::health);
    routes.get(
        "/metrics",
        context ->
            context
                .contentType("text/plain; version=0.0.4; charset=utf-8")
                .result(meters.scrape()));
    routes.get(
        "/api/twins",
        context ->
            reply(context, 200, ResultJson.addTexts(ResultJson.object(), "twins", twins.keySet())));
    routes.get("/api/twins/{name}", this::describe);
    routes.post("/api/twins/{name}/forecast", this::forecast);
    routes.post("/api/twins/{name}/events", this::events);
    routes.exception(BadInputException.class, (e, context) -> fail(context, 400, e));
    routes.exception(
        InterruptedException.class,
        (e, context) -> reply(context, 503, ResultJson.object().put("error", "Gemel is stopping")));
    routes.exception(BrokerException.class, (e, context) -> fail(context, 503, e));
    routes.exception(
        HttpResponseException.class,
        (e, context) ->
            reply(
                context,
                e.getStatus(),
                ResultJson.object()
                    .put(
                        "error",
                        e.getMessage()
                            + (e.getStatus() == 405 ? "; GET / lists the routes" : ""))));
  }

  private void index(Context context) {
    StringBuilder text =
        new StringBuilder("Gemel\n\nGET  /health\nGET  /metrics\nGET  /api/twins\n");
    for (String name : twins.keySet()) {
      text.append(
          "GET  /api/twins/%1$s\nPOST /api/twins/%1$s/forecast\nPOST /api/twins/%1$s/events\n"
              .formatted(name));
    }
    context.contentType("text/plain; charset=utf-8").result(text.toString());
  }

  private void health(Context context) {
    String status = "ready";
    for (LiveTwin live : twins.values()) {
      if (live.follower().topicEnds().isEmpty()) {
        status = "Kafka does not answer";
        break;
      }
      status = live.follower().isReady() ? status : "catching up";
    }
    reply(context, status.equals("ready") ? 200 : 503, ResultJson.object().put("status", status));
  }

  private void describe(Context context) {
    LiveTwin live = named(context);
    // Counted first, so that the state holds at least the events that the counts show.
    EventCounts counts = live.twin().counts();
    reply(context, 200, ResultJson.twin(live.present(), counts));
  }

  private void forecast(Context context) throws IOException, InterruptedException {
    LiveTwin live = named(context);
    ForecastQuery query = ForecastQuery.parse(body(context), live.file().model().zone(), usual);
    Instant at = query.at();
    Optional<String> behind = live.catchUp();
    turn.acquire();
    try {
      Asked asked =
          meters.timed(
              live,
              () ->
                  run(
                      at == null ? live.twin().snapshot() : live.twin().snapshot(at),
                      live.file(),
                      query));
      ObjectNode json = asked.addTo(ResultJson.forecast(asked.forecast(), query.draws()));
      behind.ifPresent(json.withArrayProperty("warnings")::add);
      reply(context, 200, json);
    } finally {
      turn.release();
    }
  }

  private static Asked run(Snapshot snapshot, ModelFile file, ForecastQuery query) {
    Request request = query.request();
    if (Stream.of(snapshot, snapshot.whatIf(file.with(query.settings(), snapshot.at())))
                .limit(query.settings().isEmpty() ? 1 : 2)
                .mapToDouble(each -> each.expectedEvents(request.horizon()))
                .sum()
            * request.replications()
        > MOST_EVENTS) {
      throw new BadInputException(
          "this would simulate over "
              + MOST_EVENTS
              + " events, the limit for one request; shorten the horizon, use fewer replications,"
              + " or run 'gemel forecast'");
    }
    return Asked.of(
        snapshot, file, query.settings(), request, query.questions(), query.conditions(), () -> {});
  }

  private void events(Context context) throws IOException, InterruptedException {
    LiveTwin live = named(context);
    List<String> lines = body(context).lines().filter(line -> !line.isBlank()).toList();
    if (lines.stream()
        .anyMatch(line -> line.getBytes(StandardCharsets.UTF_8).length > JsonRows.LONGEST)) {
      throw new BadInputException(
          "a line is over the limit of "
              + JsonRows.LONGEST
              + " bytes, so nothing was taken; send one event on each line");
    }
    boolean seen = live.submit(lines);
    reply(
        context,
        seen ? 200 : 202,
        ResultJson.addCounts(
            ResultJson.object().put("received", lines.size()), live.twin().counts()));
  }

  private LiveTwin named(Context context) {
    String name = context.pathParam("name");
    LiveTwin live = twins.get(name);
    if (live == null) {
      throw new HttpResponseException(
          404,
          "no twin is named "
              + BadInputException.quote(name)
              + "; "
              + Suggestion.of(name, twins.keySet()));
    }
    return live;
  }

  private static String body(Context context) throws IOException {
    byte[] bytes =
        context.req().getContentLengthLong() > MOST_BYTES
            ? null
            : context.bodyInputStream().readNBytes(MOST_BYTES + 1);
    if (bytes == null || bytes.length > MOST_BYTES) {
      throw new HttpResponseException(
          413, "the body is over the limit of " + (MOST_BYTES >> 20) + " MiB; send it in parts");
    }
    return TextFile.decode(bytes);
  }

  private static void fail(Context context, int status, RuntimeException cause) {
    reply(context, status, ResultJson.object().put("error", cause.getMessage()));
  }

  private static void reply(Context context, int status, JsonNode json) {
    context
        .status(status)
        .contentType("application/json")
        .result((json + "\n").getBytes(StandardCharsets.UTF_8));
  }
}
