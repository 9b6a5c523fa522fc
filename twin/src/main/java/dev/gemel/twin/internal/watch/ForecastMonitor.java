package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.ChangeWarnings;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.model.Model;
import java.util.Map;
import java.util.Optional;

/**
 * What a twin's scheduled forecasts add up to: its posteriors over time, its record and its alerts.
 * It is for one thread.
 */
public final class ForecastMonitor {
  /**
   * A rule clears only below this share of its chance, so that it does not flap around the limit.
   */
  private static final double CLEARS_BELOW = 0.8;

  private static final String GONE = "is no longer in the model";

  /** Hears what there is to publish. */
  public interface Listener {
    void alerted(Alert alert);

    /** The window of one forecast has closed. */
    void scored(Map<String, ForecastOutcome> byMetric);
  }

  private final Model model;
  private final ForecastSchedule rota;
  private final Series posteriors;
  private final ForecastVerification record;
  private final Alerts alerts;

  private long reviewed = Long.MIN_VALUE;

  public ForecastMonitor(Model model, ForecastSchedule rota) {
    this.model = model;
    this.rota = rota;
    posteriors = new Series(2 * ForecastSchedule.MAX_STEPS);
    record = new ForecastVerification(model);
    alerts = new Alerts();
  }

  /** An independent copy. */
  public ForecastMonitor(ForecastMonitor other) {
    model = other.model;
    rota = other.rota;
    posteriors = new Series(other.posteriors);
    record = new ForecastVerification(other.record);
    alerts = new Alerts(other.alerts);

    reviewed = other.reviewed;
  }

  /** Rows as in a {@link ScheduledForecast}. */
  public Series posteriors() {
    return posteriors;
  }

  public ForecastVerification record() {
    return record;
  }

  public Alerts alerts() {
    return alerts;
  }

  /** The time of the last review; the least long if there was none. */
  public long reviewed() {
    return reviewed;
  }

  /**
   * Takes the next review. If its time has run back, the later ones came of a wrong date, and are
   * forgotten.
   */
  public void take(ScheduledForecast review, Listener listener) {
    reviewed = review.at();
    posteriors.removeTimes(time -> time >= Event.seconds(reviewed));
    posteriors.keepNames(review.posteriors().names()::contains);
    posteriors.addAll(review.posteriors());
    record.expect(review);
    for (ForecastSchedule.Rule rule : rota.rules()) {
      Optional.ofNullable(review.chances().get(rule.name()))
          .ifPresent(chance -> alerts.report(judge(rule, chance), listener::alerted));
    }
    review
        .changes()
        .forEach((input, change) -> alerts.report(announce(input, change), listener::alerted));
    for (Alert alert : alerts.firing()) {
      boolean stands =
          switch (alert.kind()) {
            case RULE -> review.chances().containsKey(alert.subject());
            case INPUT_CHANGED -> review.changes().containsKey(alert.subject());
            case MISFIT -> review.metrics().names().contains(alert.subject());
          };
      if (!stands) {
        clear(
            alert,
            alert.kind() == Alert.Kind.INPUT_CHANGED ? "has not changed again" : GONE,
            listener);
      }
    }
  }

  /** Clears the alerts that a changed model has taken away, since no review may come to do it. */
  public void clearObsolete(Listener listener) {
    for (Alert alert : alerts.firing()) {
      if (alert.kind() == Alert.Kind.RULE
          && rota.rules().stream().noneMatch(rule -> rule.name().equals(alert.subject()))) {
        clear(alert, GONE, listener);
      } else if (!rota.isOn()) {
        clear(alert, "is no longer watched", listener);
      }
    }
  }

  /** Scores the forecasts whose windows the chronicle has seen close. */
  public void close(TotalsHistory chronicle, Listener listener) {
    for (Map<String, ForecastOutcome> verdicts : record.close(chronicle).values()) {
      listener.scored(verdicts);
      verdicts
          .keySet()
          .forEach(
              metric -> alerts.report(judgeFit(metric, chronicle.latest()), listener::alerted));
    }
  }

  public Saved save() {
    return new Saved()
        .put("reviewed", reviewed)
        .put("posteriors", posteriors.save())
        .put("record", record.save())
        .put("alerts", alerts.save());
  }

  public void restore(Saved saved) {
    reviewed = saved.whole("reviewed");
    posteriors.restore(saved.part("posteriors"));
    record.restore(saved.part("record"));
    alerts.restore(saved.part("alerts"));
  }

  private void clear(Alert alert, String why, Listener listener) {
    alerts.report(
        new Alert(alert.kind(), alert.subject(), false, reviewed, alert.subject() + " " + why),
        listener::alerted);
  }

  private Alert judge(ForecastSchedule.Rule rule, double chance) {
    double limit =
        rule.chance() * (alerts.isFiring(Alert.Kind.RULE, rule.name()) ? CLEARS_BELOW : 1);
    return new Alert(
        Alert.Kind.RULE,
        rule.name(),
        chance > limit,
        reviewed,
        "the chance of " + rule.text() + " is " + Math.round(100 * chance) + "%");
  }

  private Alert announce(String input, Change change) {
    return new Alert(
        Alert.Kind.INPUT_CHANGED,
        input,
        true,
        reviewed,
        ChangeWarnings.describe(model, input, change));
  }

  private Alert judgeFit(String metric, long at) {
    int missed = record.missed(metric);
    boolean firing =
        alerts.isFiring(Alert.Kind.MISFIT, metric)
            ? missed > ForecastVerification.MISSES_TO_CLEAR
            : rota.isOn() && missed >= ForecastVerification.MISSES_TO_FIRE;
    return new Alert(
        Alert.Kind.MISFIT,
        metric,
        firing,
        at,
        (firing ? "the model no longer fits: " : "the model fits again: ")
            + metric
            + " fell outside its 90% interval in "
            + missed
            + " of the last "
            + record.judged(metric)
            + " windows");
  }
}
