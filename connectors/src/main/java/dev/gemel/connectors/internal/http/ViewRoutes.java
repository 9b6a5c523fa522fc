package dev.gemel.connectors.internal.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.TwinState;
import dev.gemel.connectors.internal.view.NetworkView;
import dev.gemel.connectors.internal.view.StatusView;
import dev.gemel.connectors.internal.view.TwinView;
import io.javalin.http.Context;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The routes that feed the dashboard. Their JSON may change with it. */
final class ViewRoutes {
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private final ServedModels served;
  private final Peers peers;
  private final Dashboard dashboard;

  ViewRoutes(ServedModels served, Peers peers, Dashboard dashboard) {
    this.served = served;
    this.peers = peers;
    this.dashboard = dashboard;
  }

  void overview(Context context) throws InterruptedException {
    Map<String, JsonNode> twins = new TreeMap<>();
    List<String> warnings = new ArrayList<>();
    for (String peer :
        Peers.isForwarded(context)
            ? List.<String>of()
            : served.models().values().stream().flatMap(LiveModel::peers).distinct().toList()) {
      peers
          .send(peer, "/view/overview", null, PATIENCE)
          .filter(reply -> reply.status() == 200)
          .ifPresentOrElse(
              reply ->
                  reply
                      .json()
                      .path("twins")
                      .forEach(twin -> twins.put(twin.path("name").asText(), twin)),
              () ->
                  warnings.add(
                      "the instance at " + peer + " does not answer, so its twins are missing"));
    }
    twins.keySet().removeIf(name -> !served.models().containsKey(name.split("@", 2)[0]));
    for (LiveModel model : served.models().values()) {
      model
          .read(state -> StatusView.of(model, state))
          .forEach(twin -> twins.put(twin.path("name").asText(), twin));
      if (!Peers.isForwarded(context)) {
        model
            .plan()
            .listedSites()
            .forEach(
                site ->
                    twins.computeIfAbsent(
                        model.plan().twin(site), name -> StatusView.unheard(model, name)));
      }
      model.whyStopped().or(model::behind).ifPresent(warnings::add);
    }
    ObjectNode json = ResultJson.object().put("ready", served.whyNotReady().isEmpty());
    json.putArray("twins").addAll(twins.values());
    Dashboard.Demo demo = dashboard.demo();
    if (demo != null) {
      json.set("demo", demo.playback().json());
    }
    new Reply(200, ResultJson.addTexts(json, "warnings", warnings.stream().distinct().toList()))
        .send(context);
  }

  void twin(Context context) throws InterruptedException {
    String station = requireNonNullElse(context.queryParam("station"), "");
    NamedTwin twin = NamedTwin.of(context, served);
    ask(
        context,
        twin,
        "?station=" + URLEncoder.encode(station, StandardCharsets.UTF_8),
        state -> TwinView.of(twin.model(), state, station, dashboard.truth()));
  }

  void network(Context context) throws InterruptedException {
    ask(
        context,
        NamedTwin.of(context, served),
        "/network",
        state -> NetworkView.of(state.twin().freeze(state.twin().intake().present()).get()));
  }

  private void ask(
      Context context, NamedTwin twin, String tail, Function<TwinState, ObjectNode> view)
      throws InterruptedException {
    peers
        .ask(
            twin.model(),
            twin.site(),
            new Peers.Call("/view/twins/", tail, null, Peers.isForwarded(context), false, PATIENCE),
            state -> new Reply(200, view.apply(state)))
        .send(context);
  }
}
