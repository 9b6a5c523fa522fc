package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.experiment.RosterRequest;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.twin.internal.roster.PeriodScore;
import dev.gemel.twin.internal.roster.Roster;
import dev.gemel.twin.internal.roster.RosterGoal;
import dev.gemel.twin.internal.roster.ShiftOption;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** Puts a roster into words. */
public final class RosterDigest {
  private RosterDigest() {}

  /** Its window begins at {@code from}. */
  public static Digest of(String title, Roster roster, ZonedDateTime from) {
    RosterGoal goal = roster.goal();
    Digest digest = new Digest(title, roster.warnings());
    digest.say(
        (roster.met()
                ? "Work these "
                    + roster.people().stream().mapToInt(count -> count).sum()
                    + " shifts to keep "
                : "These shifts come nearest, but do not keep ")
            + OptimumDigest.spelled(goal.targets())
            + (goal.isOfAverages()
                ? " on average"
                : " with a chance of " + Amounts.exactPercent(goal.confidence()))
            + " in every "
            + DurationText.format(goal.period())
            + ". On fresh runs that held in "
            + roster.periodsMet(roster.scores())
            + " of "
            + roster.judged().size()
            + " periods.");
    digest.say(
        "They cost "
            + DurationText.figures(roster.cost())
            + ", for "
            + DurationText.figures(roster.hours())
            + " hours on duty. No roster costs less than "
            + DurationText.figures(roster.bound())
            + ", so the best could save at most "
            + Amounts.exactPercent(roster.gap())
            + ".");
    digest.say(
        "Today's staffing has "
            + DurationText.figures(roster.todayHours())
            + " hours on duty, which at the same rate cost "
            + DurationText.figures(roster.todayCost())
            + ", and meets the targets in "
            + roster.periodsMet(roster.todayScores())
            + " periods.");
    digest.record("shift", "path", "start", "end", "people", "cost");
    List<List<String>> rows = new ArrayList<>();
    IntStream.range(0, roster.shifts().size())
        .filter(i -> roster.people().get(i) > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> roster.shifts().get(i).start()))
        .forEach(
            i -> {
              ShiftOption shift = roster.shifts().get(i);
              ZonedDateTime start = from.plusSeconds(Math.round(shift.start()));
              ZonedDateTime end = start.plusSeconds(Math.round(shift.length()));
              int people = roster.people().get(i);
              digest.record(
                  shift.name(),
                  shift.path(),
                  start.toOffsetDateTime(),
                  end.toOffsetDateTime(),
                  people,
                  people * shift.cost());
              rows.add(
                  List.of(
                      RosterRequest.label(start, 0) + " to " + end.toLocalTime(),
                      shift.name(),
                      "" + people,
                      DurationText.figures(people * shift.cost())));
            });
    digest.table("Shifts", List.of("when", "shift", "people", "cost"), rows.stream());
    DoubleFunction<String> attained =
        goal.isOfAverages() ? DurationText::figures : Amounts::percent;
    String heading = goal.isOfAverages() ? "average" : "chance";
    digest.details(
        "Periods",
        List.of("from", "on duty", heading, "on duty today", heading + " today"),
        roster.judged().stream()
            .map(
                i ->
                    List.of(
                        RosterRequest.label(from, i * goal.period()),
                        "" + roster.onDuty(i),
                        attained.apply(roster.scores().get(i).attained()),
                        DurationText.figures(roster.todayServers().get(i)),
                        attained.apply(roster.todayScores().get(i).attained()))));
    digest.plot(
        ClockPlot.of(
            "on duty",
            from,
            goal.period(),
            IntStream.range(0, goal.periods()).mapToDouble(roster::onDuty).toArray(),
            roster.todayServers().stream().mapToDouble(count -> count).toArray()),
        "Servers on duty under the roster (bars), and today (line).");
    double[] limit = new double[goal.periods()];
    Arrays.fill(limit, goal.isOfAverages() ? goal.targets().get(0).limit() : goal.confidence());
    digest.plot(
        ClockPlot.of(
            heading,
            from,
            goal.period(),
            roster.scores().stream().mapToDouble(PeriodScore::attained).toArray(),
            limit),
        "What each period attains (bars), and the target (line).");
    return digest;
  }
}
