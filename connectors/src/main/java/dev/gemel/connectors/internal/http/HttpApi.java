package dev.gemel.connectors.internal.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.BrokerException;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP server of an instance. It listens before the twins start, since the others must be told
 * its port.
 */
public final class HttpApi implements AutoCloseable {
  private static final String OPENAPI = "dev/gemel/connectors/internal/http/openapi.json";
  private static final int MAX_POSTS = 16;
  private static final int MAX_READS = 64;
  private static final Map<String, String> TYPES =
      Map.of(
          "html",
          "text/html",
          "js",
          "text/javascript",
          "css",
          "text/css",
          "json",
          "application/json",
          "svg",
          "image/svg+xml");
  private static final Map<String, String> HEADERS =
      Map.of(
          "X-Content-Type-Options",
          "nosniff",
          "Cache-Control",
          "no-store",
          "Referrer-Policy",
          "same-origin",
          "Content-Security-Policy",
          "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");

  /** A route that needs the twins. */
  @FunctionalInterface
  private interface Route<T> {
    void handle(T routes, Context context) throws Exception;
  }

  private record Served(ServedModels models, TwinRoutes routes, ViewRoutes views) {}

  private final Access access;
  private final Dashboard dashboard;
  private final Javalin server;
  private volatile @Nullable Served served;

  /** Port 0 takes any that is free. {@code maxForecasts} may be under way at once. */
  public HttpApi(Access access, int port, int maxForecasts, Dashboard dashboard) {
    this.access = access;
    this.dashboard = dashboard;
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.http.prefer405over404 = true;
              access
                  .tls()
                  .ifPresent(
                      tls ->
                          config.jetty.addConnector(
                              (jetty, http) -> tls.connector(jetty, http, access.host(), port)));
              route(config.routes, maxForecasts);
              refuse(config.routes);
            });
    try {
      server.start(access.host(), port);
    } catch (JavalinException | IllegalArgumentException e) {
      throw new BadInputException(
          "cannot listen on "
              + access.host()
              + ", port "
              + port
              + ": it is taken or not allowed; choose another with --port or --host");
    }
  }

  /**
   * From now on it answers for these twins. {@code usual} is a forecast about which nothing is
   * said.
   */
  public void serve(ServedModels models, Request usual) {
    Peers peers = new Peers(access);
    served =
        new Served(
            models,
            new TwinRoutes(models, peers, usual, dashboard),
            new ViewRoutes(models, peers, dashboard));
  }

  public int port() {
    return server.port();
  }

  /** Each route, like {@code GET /health}, but for the dashboard's own. */
  List<String> routes() {
    return server.unsafe.internalRouter.allHttpHandlers().stream()
        .map(parsed -> parsed.endpoint)
        .filter(
            endpoint -> endpoint.method.isHttpMethod() && !endpoint.method.name().equals("HEAD"))
        .filter(endpoint -> !endpoint.path.startsWith("/view/"))
        .map(endpoint -> endpoint.method.name() + " " + endpoint.path)
        .toList();
  }

  @Override
  public void close() {
    server.stop();
  }

  private void route(RoutesConfig routes, int maxForecasts) {
    routes.before(
        context -> {
          HEADERS.forEach(context::header);
          access.checkPlace(context);
        });
    dashboard.files().forEach((path, resource) -> routes.get(path, file(resource)));
    routes.get("/openapi.json", file(OPENAPI));
    Map<String, Handler> checks =
        Map.of(
            "/health",
            this::health,
            "/health/live",
            context ->
                status(
                        Optional.of("stopped")
                            .filter(word -> served != null && !served().models.isAlive()),
                        "alive")
                    .send(context));
    checks.forEach(routes::get);
    checks.forEach(routes::head);
    ConcurrencyLimiter reads = new ConcurrencyLimiter(MAX_READS, "too many requests are under way");
    routes.get(
        "/metrics",
        guarded(
            reads,
            (twins, context) ->
                context
                    .contentType("text/plain; version=0.0.4; charset=utf-8")
                    .result(
                        served()
                            .models
                            .meters()
                            .scrape(served().models.models().values())
                            .getBytes(StandardCharsets.UTF_8))));
    routes.get("/api/twins", guarded(reads, TwinRoutes::list));
    routes.get("/api/twins/{name}", guarded(reads, TwinRoutes::describe));
    routes.get("/api/twins/{name}/history", guarded(reads, TwinRoutes::history));
    routes.get(
        "/api/twins/{name}/state",
        guarded(reads, Access.Right.ADMINISTER, Served::routes, TwinRoutes::export));
    routes.delete(
        "/api/twins/{name}/state",
        guarded(reads, Access.Right.ADMINISTER, Served::routes, TwinRoutes::reset));
    routes.get(
        "/view/overview", guarded(reads, Access.Right.READ, Served::views, ViewRoutes::overview));
    routes.get(
        "/view/twins/{name}", guarded(reads, Access.Right.READ, Served::views, ViewRoutes::twin));
    routes.get(
        "/view/twins/{name}/network",
        guarded(reads, Access.Right.READ, Served::views, ViewRoutes::network));
    Dashboard.Demo demo = dashboard.demo();
    if (demo != null) {
      routes.post(
          "/view/demo",
          context -> {
            demo.playback().change(PostedBody.text(context, 1000));
            new Reply(200, demo.playback().json()).send(context);
          });
    }
    // The server would answer 200 to any HEAD by itself.
    routes.head("/api/twins/{name}", guarded(reads, TwinRoutes::describe));
    ConcurrencyLimiter forecasts =
        new ConcurrencyLimiter(
            maxForecasts, "the limit of " + maxForecasts + " forecasts at a time is reached");
    routes.post("/api/twins/{name}/forecast", guarded(forecasts, TwinRoutes::forecast));
    routes.post("/api/twins/{name}/optimize", guarded(forecasts, TwinRoutes::optimize));
    routes.post("/api/twins/{name}/roster", guarded(forecasts, TwinRoutes::roster));
    routes.post(
        "/api/twins/{name}/events",
        guarded(
            new ConcurrencyLimiter(
                MAX_POSTS,
                "the limit of " + MAX_POSTS + " posts at a time is reached, so nothing was taken"),
            Access.Right.SEND,
            Served::routes,
            TwinRoutes::events));
  }

  private void health(Context context) {
    Reply reply =
        status(served == null ? Optional.of("starting") : served().models.whyNotReady(), "ready");
    if (served != null) {
      served()
          .models
          .models()
          .forEach(
              (name, model) ->
                  model
                      .whyStopped()
                      .ifPresent(
                          why ->
                              ((ObjectNode) reply.json())
                                  .withObjectProperty("stopped")
                                  .put(name, why)));
    }
    reply.send(context);
  }

  private static void refuse(RoutesConfig routes) {
    routes.exception(
        BadInputException.class, (e, context) -> Reply.error(400, e.getMessage()).send(context));
    routes.exception(
        InterruptedException.class,
        (e, context) -> Reply.error(503, "Gemel is stopping").send(context));
    routes.exception(
        BrokerException.class, (e, context) -> Reply.error(503, e.getMessage()).send(context));
    routes.exception(
        HttpResponseException.class,
        (e, context) -> {
          if (e.getStatus() == 405) {
            context.header("Allow", String.join(", ", e.getDetails().values()));
          }
          Reply.error(
                  e.getStatus(),
                  e.getMessage()
                      + (e.getStatus() == 405 ? "; GET /openapi.json lists the routes" : ""))
              .send(context);
        });
  }

  private Handler guarded(ConcurrencyLimiter limiter, Route<TwinRoutes> route) {
    return guarded(limiter, Access.Right.READ, Served::routes, route);
  }

  private <T> Handler guarded(
      ConcurrencyLimiter limiter, Access.Right right, Function<Served, T> owner, Route<T> route) {
    Handler limited =
        limiter.around(
            context -> route.handle(owner.apply(served()), context),
            () -> served().models.meters().refused());
    return context -> {
      access.checkToken(context, right);
      limited.handle(context);
    };
  }

  private Served served() {
    Served now = served;
    if (now == null) {
      throw new HttpResponseException(503, "Gemel is starting; ask again in a moment");
    }
    return now;
  }

  private static Reply status(Optional<String> hindrance, String otherwise) {
    return new Reply(
        hindrance.isEmpty() ? 200 : 503,
        ResultJson.object().put("status", hindrance.orElse(otherwise)));
  }

  private static Handler file(String resource) {
    try (InputStream in = HttpApi.class.getClassLoader().getResourceAsStream(resource)) {
      byte[] bytes = requireNonNull(in, resource).readAllBytes();
      String type =
          TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8";
      return context -> context.contentType(type).result(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
