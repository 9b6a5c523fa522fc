package dev.gemel.connectors.internal.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.internal.roster.Roster;
import dev.gemel.twin.internal.roster.RosterGoal;
import dev.gemel.twin.internal.roster.ShiftOption;
import java.time.Instant;
import java.util.function.DoubleFunction;

/** Builds the JSON of a roster. */
public final class RosterJson {
  private RosterJson() {}

  /** Its window begins at {@code from}. */
  public static ObjectNode add(ObjectNode json, Roster roster, Instant from) {
    RosterGoal goal = roster.goal();
    ResultJson.addTexts(json, "targets", goal.targets().stream().map(Condition::toString).toList())
        .put("confidence", goal.isOfAverages() ? null : (Double) goal.confidence())
        .put("met", roster.met())
        .put("cost", roster.cost())
        .put("bound", roster.bound())
        .put("gap", roster.gap())
        .put("hours", roster.hours())
        .put("periods_met", roster.periodsMet(roster.scores()))
        .put("periods_judged", roster.judged().size());
    ResultJson.putNumber(json, "period", goal.period());
    json.putObject("today")
        .put("cost", roster.todayCost())
        .put("hours", roster.todayHours())
        .put("periods_met", roster.periodsMet(roster.todayScores()));
    DoubleFunction<String> time = seconds -> from.plusSeconds(Math.round(seconds)).toString();
    ArrayNode shifts = json.putArray("shifts");
    for (int i = 0; i < roster.shifts().size(); i++) {
      ShiftOption shift = roster.shifts().get(i);
      int people = roster.people().get(i);
      if (people > 0) {
        shifts
            .addObject()
            .put("shift", shift.name())
            .put("path", shift.path())
            .put("start", time.apply(shift.start()))
            .put("end", time.apply(shift.start() + shift.length()))
            .put("people", people)
            .put("cost", people * shift.cost());
      }
    }
    ArrayNode periods = json.putArray("periods");
    for (int i = 0; i < goal.periods(); i++) {
      periods
          .addObject()
          .put("from", time.apply(i * goal.period()))
          .put("servers", roster.onDuty(i))
          .put("attained", roster.scores().get(i).attained())
          .put("today_servers", roster.todayServers().get(i))
          .put("today_attained", roster.todayScores().get(i).attained());
    }
    ObjectNode plan = json.putObject("plan");
    roster.servers().forEach((path, counts) -> counts.forEach(plan.putArray(path)::add));
    return ResultJson.addTexts(json, "warnings", roster.warnings());
  }
}
