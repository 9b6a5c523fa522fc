package dev.gemel.connectors.internal.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.json.WatchJson;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.TwinState;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.watch.Outlook;
import java.util.Comparator;
import java.util.Optional;

/** A twin in a line. It is cheap enough to be read under the twin's lock. */
public final class StatusView {
  private StatusView() {}

  public static ObjectNode of(LiveModel model, TwinState state) {
    Intake intake = state.twin().intake();
    ObjectNode json = unheard(model, state.name());
    intake.latest().ifPresent(time -> json.put("time", Event.instant(time).toString()));
    state
        .silence()
        .ifPresent(
            seconds ->
                json.put("silence", seconds)
                    .put("stale", seconds > model.plan().file().serving().staleAfter()));
    ResultJson.addCounts(json, intake.counts()).remove("rejections");
    json.set("alerts", WatchJson.alerts(state.watch().alerts().firing()));
    state.watch().outlook().ifPresent(outlook -> addOutlook(json.putObject("outlook"), outlook));
    return json;
  }

  /** One that has had no record. */
  public static ObjectNode unheard(LiveModel model, String name) {
    ObjectNode json =
        ResultJson.object()
            .put("name", name)
            .put("zone", model.plan().file().model().zone().getId())
            .put("revision", model.plan().revision())
            .put("horizon", model.plan().file().serving().schedule().horizon())
            .put("topic", model.plan().topic().name())
            .put("backlog", model.backlog())
            .put("behind", model.whyStopped().or(model::behind).orElse(null));
    json.putArray("alerts");
    json.putObject("events").put("accepted", 0).put("rejected", 0).put("duplicate", 0);
    return json;
  }

  /** The load of the busiest station, and the longest wait or else the first output. */
  private static void addOutlook(ObjectNode json, Outlook outlook) {
    Optional.ofNullable(outlook.metrics().get(outlook.busiest() + ".utilization"))
        .ifPresent(load -> json.put("busiest", outlook.busiest()).put("load", load.q50()));
    outlook.metrics().entrySet().stream()
        .filter(metric -> metric.getKey().endsWith(".mean_wait"))
        .max(Comparator.comparingDouble(metric -> metric.getValue().q50()))
        .or(() -> outlook.metrics().entrySet().stream().findFirst())
        .ifPresent(
            metric ->
                json.put("metric", metric.getKey())
                    .put("q05", metric.getValue().q05())
                    .put("q50", metric.getValue().q50())
                    .put("q95", metric.getValue().q95()));
  }
}
