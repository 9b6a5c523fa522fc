package dev.gemel.connectors.internal.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.json.WatchJson;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.TwinState;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.internal.watch.RecordedTwin;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamSpec;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** What the dashboard shows of a twin without learning or simulating anything. */
public final class TwinView {
  private static final int TIMELINE_STEPS = 48;

  private TwinView() {}

  /**
   * The past is that of one station and of the sources, so its size does not grow with the model.
   */
  public static ObjectNode of(
      LiveModel live,
      TwinState state,
      String station,
      BiFunction<String, Instant, OptionalDouble> truth) {
    Model model = state.twin().model();
    RecordedTwin.CurrentState present = state.twin().present();
    ObjectNode json = StatusView.of(live, state);
    ResultJson.addTexts(json, "rejections", state.twin().intake().counts().reasons());
    ResultJson.addTexts(json, "faults", state.twin().faults().values());
    ResultJson.addTexts(
        json, "changes", state.changes().any() ? List.of(state.changes().describe()) : List.of());
    ResultJson.addTexts(json, "sources", model.program() == null ? model.sourceNames() : List.of());
    ResultJson.addTexts(
        json,
        "paths",
        state.plan().file().paths().stream()
            .filter(path -> model.program() != null || path.startsWith("rules."))
            .toList());
    ArrayNode stations = json.putArray("stations");
    present
        .state()
        .forEach(
            (name, held) -> {
              int index = stations.size();
              StationSpec spec = model.stations().get(index);
              ObjectNode own =
                  stations
                      .addObject()
                      .put("name", name)
                      .put("waiting", held.waiting())
                      .put("in_service", held.inService())
                      .put("unlimited", spec.isUnlimited());
              ResultJson.addTexts(
                  own, "teams", spec.givenTeams().stream().map(TeamSpec::name).toList());
              addTimeline(
                  own.putArray("timeline"), present.plant().timeline(index, TIMELINE_STEPS));
            });
    Predicate<String> shown =
        name ->
            model.program() != null
                || name.startsWith(station + ".")
                || model.sourceNames().stream().anyMatch(source -> name.startsWith(source + "."));
    return json.set(
        "history",
        WatchJson.history(
            model,
            state.plan().file().serving().schedule(),
            present.past(),
            state.watch(),
            truth,
            shown));
  }

  private static void addTimeline(ArrayNode json, Map<Instant, MachineTotals> timeline) {
    timeline.forEach(
        (end, times) ->
            json.addObject()
                .put("end", end.toString())
                .put("running", Math.round(times.running()))
                .put("starved", Math.round(times.starved()))
                .put("blocked", Math.round(times.blocked()))
                .put("changeover", Math.round(times.changeover()))
                .put("down", Math.round(times.down()))
                .put("planned", Math.round(times.planned())));
  }
}
