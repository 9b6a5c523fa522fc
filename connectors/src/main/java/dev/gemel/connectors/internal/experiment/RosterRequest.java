package dev.gemel.connectors.internal.experiment;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.model.ShiftFile;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.internal.roster.Roster;
import dev.gemel.twin.internal.roster.RosterGoal;
import dev.gemel.twin.internal.roster.RosterSearch;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Variant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What {@code roster} is asked for, as it was written.
 *
 * @param confidence NaN if the targets are for averages
 * @param replications 0 for the usual number
 */
public record RosterRequest(
    List<String> targets, double confidence, double period, int replications) {
  private static final double MAX_WINDOW = 42 * 86_400 + 3600;
  private static final int MAX_PERIODS = 4100;

  /** The seconds from a moment to the next start of a period, on the wall clock. */
  public static double untilNextPeriod(ZonedDateTime now, double period) {
    double past = now.toLocalTime().toNanoOfDay() / 1e9 % period;
    return past == 0 ? 0 : period - past;
  }

  public static String label(ZonedDateTime from, double seconds) {
    return DateTimeFormatter.ofPattern("EEE d MMM HH:mm", Locale.ENGLISH)
        .format(from.plusSeconds(Math.round(seconds)));
  }

  /** The window begins at {@code from}, when the simulator's warm-up ends. */
  public Roster solve(Lab lab, ModelSimulator simulator, ShiftFile shifts, ZonedDateTime from) {
    long periods = Math.round(simulator.horizon() / period);
    if (simulator.horizon() > MAX_WINDOW || periods > MAX_PERIODS) {
      throw new BadInputException(
          "a roster covers at most six weeks and "
              + MAX_PERIODS
              + " periods; shorten it, or use longer periods");
    }
    if (Math.abs(periods * period - simulator.horizon()) > 1e-3) {
      throw new BadInputException(
          "the window of "
              + DurationText.format(simulator.horizon())
              + " is no whole number of periods of "
              + DurationText.format(period)
              + "; change one of them");
    }
    if (confidence <= 0 || confidence > 0.999) {
      throw new BadInputException("the confidence is a chance above 0 and at most 0.999, like 0.9");
    }
    int least =
        Double.isNaN(confidence) ? 20 : (int) Math.max(20, Math.ceil(3 / (1 - confidence) - 1e-6));
    int runs = replications == 0 ? Math.max(300, 4 * least) : replications;
    if (runs < least || runs > 50_000 || targets.isEmpty()) {
      throw new BadInputException(
          "this roster needs a target, and from " + least + " to 50000 replications");
    }
    List<Condition> conditions = Goal.conditions(targets, simulator.model());
    List<String> warnings = simulator.scenario(new Variant(List.of(), Map.of(), period)).warnings();
    return new RosterSearch(
            lab,
            new RosterGoal(conditions, confidence, period, (int) periods, runs),
            shifts.options(from, period, (int) periods))
        .run(shifts.stations(), i -> label(from, i * period), warnings);
  }
}
