package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.twin.forecast.FirstPassage;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The answers that say when something will happen.
 *
 * @param reached by the count as it was written
 */
public record PassageAnswers(
    Map<String, FirstPassage.OrderOutcome> orders,
    Map<String, FirstPassage.Reach> reached,
    FirstPassage.@Nullable NewArrival arrival) {
  static PassageAnswers of(FirstPassage passage, Inquiry asked) {
    Map<String, FirstPassage.Reach> reached = new LinkedHashMap<>();
    asked.counts().forEach(text -> reached.put(text, passage.reach(Conditions.parse(text))));
    return new PassageAnswers(
        passage.orders(),
        reached,
        asked.arriving() == null ? null : passage.arrival(asked.arriving()));
  }

  void addTo(ObjectNode json) {
    orders.forEach(
        (entity, order) ->
            json.withObjectProperty("orders")
                .putObject(entity)
                .put("on_time", Double.isNaN(order.onTime()) ? null : (Double) order.onTime())
                .put("served", order.served())
                .set("leaves_after", quantiles(order.leavesAfter()::quantile)));
    reached.forEach(
        (count, reach) ->
            json.withObjectProperty("reach")
                .putObject(count)
                .put("chance", reach.chance())
                .set("after", quantiles(reach.after()::quantile)));
    if (arrival != null) {
      ObjectNode own = json.putObject("arriving").put("turned_away", arrival.turnedAway());
      own.set("wait", quantiles(arrival.waits()::quantile));
      own.set("leaves_after", quantiles(arrival.leavesAfter()::quantile));
    }
  }

  /** Null stands for a time beyond the runs. */
  static ObjectNode quantiles(DoubleUnaryOperator quantile) {
    ObjectNode json = ResultJson.object();
    for (int percent : new int[] {5, 50, 95}) {
      double seconds = quantile.applyAsDouble(percent / 100.0);
      json.put(
          percent < 10 ? "q0" + percent : "q" + percent,
          Double.isFinite(seconds) ? (Double) seconds : null);
    }
    return json;
  }
}
