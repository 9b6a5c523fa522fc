package dev.gemel.connectors.internal.http;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.Detail;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.json.WatchJson;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.internal.live.TwinState;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.Model;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /api/twins}. */
final class TwinRoutes {
  private static final int MAX_EVENT_BYTES = 32 << 20;

  private static final int MAX_QUERY_BYTES = 1 << 20;

  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final ServedModels served;
  private final Peers peers;
  private final Request usual;
  private final Dashboard dashboard;

  /** For the bytes of the posts under way. */
  private final Semaphore room = new Semaphore(4 * MAX_EVENT_BYTES);

  TwinRoutes(ServedModels served, Peers peers, Request usual, Dashboard dashboard) {
    this.served = served;
    this.peers = peers;
    this.usual = usual;
    this.dashboard = dashboard;
  }

  void list(Context context) throws InterruptedException {
    Set<String> twins = new TreeSet<>();
    List<String> warnings = new ArrayList<>();
    for (LiveModel model : served.models().values()) {
      model.localTwins().forEach(twins::add);
      model.plan().listedSites().forEach(site -> twins.add(model.plan().twin(site)));
    }
    for (String peer :
        Peers.isForwarded(context)
            ? List.<String>of()
            : served.models().values().stream()
                .filter(model -> model.plan().hasSites())
                .flatMap(LiveModel::peers)
                .distinct()
                .toList()) {
      peers
          .send(peer, "/api/twins", null, Duration.ofSeconds(3))
          .filter(reply -> reply.status() == 200)
          .ifPresentOrElse(
              reply ->
                  reply
                      .json()
                      .path("twins")
                      .valueStream()
                      .map(JsonNode::asText)
                      .filter(twin -> served.models().containsKey(twin.split("@", 2)[0]))
                      .forEach(twins::add),
              () ->
                  warnings.add(
                      "the instance at " + peer + " does not answer, so its twins are missing"));
    }
    new Reply(
            200,
            ResultJson.addTexts(
                ResultJson.addTexts(ResultJson.object(), "twins", twins), "warnings", warnings))
        .send(context);
  }

  void describe(Context context) throws InterruptedException {
    NamedTwin twin = NamedTwin.of(context, served);
    peers
        .ask(
            twin.model(),
            twin.site(),
            call(context, "", null, false),
            state -> describe(twin.model(), state))
        .send(context);
  }

  void history(Context context) throws InterruptedException {
    NamedTwin twin = NamedTwin.of(context, served);
    peers
        .ask(
            twin.model(),
            twin.site(),
            call(context, "/history", null, false),
            state -> {
              Model model = state.twin().model();
              ObjectNode json =
                  ResultJson.object()
                      .put("name", state.name())
                      .put("zone", model.zone().getId())
                      .put("simulated", dashboard.demo() != null);
              json.set("network", WatchJson.network(model));
              return new Reply(
                  200,
                  json.setAll(
                      WatchJson.history(
                          model,
                          state.plan().file().serving().schedule(),
                          state.twin().present().past(),
                          state.watch(),
                          dashboard.truth(),
                          name -> true)));
            })
        .send(context);
  }

  void forecast(Context context) throws IOException, InterruptedException {
    simulate(
        context, "/forecast", "requested", (body, zone) -> ForecastQuery.parse(body, zone, usual));
  }

  void optimize(Context context) throws IOException, InterruptedException {
    simulate(
        context, "/optimize", "optimize", (body, zone) -> OptimizeQuery.parse(body, zone, usual));
  }

  void roster(Context context) throws IOException, InterruptedException {
    simulate(context, "/roster", "roster", (body, zone) -> RosterQuery.parse(body, zone, usual));
  }

  /** {@code kind} labels its time among the metrics. */
  private void simulate(
      Context context, String tail, String kind, BiFunction<String, ZoneId, Query> parser)
      throws IOException, InterruptedException {
    NamedTwin twin = NamedTwin.of(context, served);
    String body = PostedBody.text(context, MAX_QUERY_BYTES);
    ServingPlan plan = twin.model().plan();
    Query query = parser.apply(body, plan.file().model().zone());
    // A mistake in a setting should not wait for a backlog.
    plan.file().with(query.settings(), Instant.EPOCH);
    Optional<String> behind = query.waits() ? twin.model().catchUp() : twin.model().behind();
    peers
        .ask(
            twin.model(),
            twin.site(),
            call(context, tail, body, query.waits() && behind.isEmpty()),
            state -> {
              ObjectNode json =
                  served
                      .meters()
                      .timed(
                          plan,
                          kind,
                          () ->
                              CallerWatch.during(
                                  context,
                                  () ->
                                      query.answer(
                                          snapshot(state, query.at()),
                                          plan.file(),
                                          horizon -> state.watch().error(horizon).get())));
              behind.or(state::omissionWarning).ifPresent(json.withArrayProperty("warnings")::add);
              return new Reply(200, json);
            })
        .send(context);
  }

  /** Any instance writes them to Kafka, so that they are taken also while their twin moves. */
  void events(Context context) throws IOException, InterruptedException {
    NamedTwin twin = NamedTwin.of(context, served);
    int lines = submit(twin, context);
    boolean seen = twin.model().catchUp().isEmpty();
    Reply told =
        peers.ask(
            twin.model(),
            twin.site(),
            new Peers.Call("/api/twins/", "", null, false, seen, Duration.ZERO),
            state ->
                new Reply(
                    200,
                    ResultJson.addCounts(ResultJson.object(), state.twin().intake().counts())
                        .put("behind", state.omissionWarning().orElse(null))));
    if (seen && lines > 0 && told.status() == 404) {
      throw new HttpResponseException(
          409,
          "Kafka has the lines, but no twin was made for the site "
              + quote(twin.site())
              + ": they name other sites, or the instance has its --max-twins and they went to the"
              + " dead letters");
    }
    ObjectNode counts = (ObjectNode) told.json();
    ObjectNode json = ResultJson.object().put("received", lines);
    new Reply(
            seen && told.status() == 200 && !counts.hasNonNull("behind") ? 200 : 202,
            json.setAll(counts.retain("events", "rejections")))
        .send(context);
  }

  /** Between instances the file travels inside JSON. */
  void export(Context context) throws InterruptedException, IOException {
    NamedTwin twin = NamedTwin.of(context, served);
    twin.model().catchUp();
    Reply reply =
        peers.ask(
            twin.model(),
            twin.site(),
            call(context, "/state", null, true),
            state -> new Reply(200, ResultJson.object().put("file", state.export().bytes())));
    if (reply.status() != 200 || Peers.isForwarded(context)) {
      reply.send(context);
    } else {
      context
          .contentType("application/octet-stream")
          .result(reply.json().path("file").binaryValue());
    }
  }

  void reset(Context context) throws InterruptedException {
    NamedTwin twin = NamedTwin.of(context, served);
    Reply known =
        peers.ask(
            twin.model(),
            twin.site(),
            call(context, "", null, false),
            state -> new Reply(200, ResultJson.object()));
    if (known.status() != 200) {
      known.send(context);
      return;
    }
    twin.model().reset(twin.site());
    new Reply(
            twin.model().catchUp().isEmpty() ? 200 : 202,
            ResultJson.object().put("reset", twin.model().plan().twin(twin.site())))
        .send(context);
  }

  /** Returns how many lines Kafka has taken. */
  private int submit(NamedTwin twin, Context context) throws IOException {
    long stated = context.req().getContentLengthLong();
    int bytes =
        stated < 0 || context.header("Content-Encoding") != null
            ? MAX_EVENT_BYTES
            : stated > MAX_EVENT_BYTES ? 0 : (int) stated;
    if (!room.tryAcquire(bytes)) {
      throw new HttpResponseException(
          503, "too much is being posted at once, so nothing was taken; post it again");
    }
    try {
      List<String> lines = PostedBody.records(PostedBody.text(context, MAX_EVENT_BYTES));
      twin.model().submit(twin.site(), lines);
      return lines.size();
    } finally {
      room.release(bytes);
    }
  }

  private static Reply describe(LiveModel model, TwinState state) {
    ObjectNode json =
        ResultJson.twin(
            snapshot(state, state.twin().intake().latest().isPresent() ? null : Instant.EPOCH),
            state.twin().intake().counts(),
            Detail.FULL);
    json.put("name", state.name())
        .put("topic", model.plan().topic().name())
        .put("skipped", state.skipped());
    ResultJson.addTexts(json, "topics", model.plan().topicNames());
    OptionalDouble silence = state.silence();
    json.put("silence", silence.isPresent() ? (Double) silence.getAsDouble() : null)
        .put("stale", silence.orElse(0) > state.plan().file().serving().staleAfter());
    json.set("alerts", WatchJson.alerts(state.watch().alerts().firing()));
    ResultJson.addTexts(json, "reset", state.changes().reset());
    if (state.changes().any()) {
      json.withArrayProperty("warnings").add(state.changes().describe());
    }
    json.put("behind", model.behind().or(state::omissionWarning).orElse(null));
    return new Reply(200, json);
  }

  private static Snapshot snapshot(TwinState state, @Nullable Instant at) {
    return state
        .twin()
        .freeze(at != null ? Event.micros(at) : state.twin().intake().present())
        .get();
  }

  private static Peers.Call call(
      Context context, String tail, @Nullable String body, boolean whole) {
    return new Peers.Call("/api/twins/", tail, body, Peers.isForwarded(context), whole, TIMEOUT);
  }
}
