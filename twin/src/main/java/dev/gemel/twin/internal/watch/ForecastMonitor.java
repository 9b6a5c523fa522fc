package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.ChangeWarnings;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.model.Model;
import java.util.LinkedHashMap;
import java.util.List;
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
  public ForecastMonitor copy() {
    return new ForecastMonitor(this);
  }

  private ForecastMonitor(ForecastMonitor other) {
    model = other.model;
    rota = other.rota;
    posteriors = new Series(other.posteriors);
    record = new ForecastVerification(other.record);
    alerts = new Alerts(other.alerts);

    reviewed = other.reviewed;
  }

  /** The latest summaries of each learned input, earliest first. */
  public Map<String, List<PosteriorSummary>> posteriors() {
    Map<String, List<PosteriorSummary>> all = new LinkedHashMap<>();
    posteriors
        .names()
        .forEach(
            name ->
                all.put(
                    name,
                    posteriors.rows(name).stream()
                        .map(row -> new PosteriorSummary(row[0], row[1], row[2], row[3]))
                        .toList()));
    return all;
  }

  public Map<String, List<ForecastOutcome>> outcomes() {
    return record.verdicts();
  }

  public Alerts alerts() {
    return alerts;
  }

  /** The time of the last review; the least long if there was none. */
  public long lastForecastAt() {
    return reviewed;
  }

  /**
   * Takes the next review. If its time has run back, the later ones came of a wrong date, and are
   * forgotten.
   */
  public void add(ScheduledForecast review, Listener listener) {
    reviewed = review.at();
    posteriors.removeTimes(time -> time >= Event.seconds(reviewed));
    posteriors.keepNames(review.posteriors().names()::contains);
    posteriors.addAll(review.posteriors());
    record.expect(review);
    for (ForecastSchedule.AlertRule rule : rota.rules()) {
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
            alert.kind() == AlertKind.INPUT_CHANGED ? "has not changed again" : GONE,
            listener);
      }
    }
  }

  /** Clears the alerts that a changed model has taken away, since no review may come to do it. */
  public void clearObsolete(Listener listener) {
    for (Alert alert : alerts.firing()) {
      if (alert.kind() == AlertKind.RULE
          && rota.rules().stream().noneMatch(rule -> rule.name().equals(alert.subject()))) {
        clear(alert, GONE, listener);
      } else if (!rota.isOn()) {
        clear(alert, "is no longer watched", listener);
      }
    }
  }

  /** Scores the forecasts whose windows the chronicle has seen close. */
  public void score(TotalsHistory chronicle, Listener listener) {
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

  private Alert judge(ForecastSchedule.AlertRule rule, double chance) {
    double limit =
        rule.chance() * (alerts.isFiring(AlertKind.RULE, rule.name()) ? CLEARS_BELOW : 1);
    return new Alert(
        AlertKind.RULE,
        rule.name(),
        chance > limit,
        reviewed,
        "the chance of " + rule.text() + " is " + Math.round(100 * chance) + "%");
  }

  private Alert announce(String input, Change change) {
    return new Alert(
        AlertKind.INPUT_CHANGED,
        input,
        true,
        reviewed,
        ChangeWarnings.describe(model, input, change));
  }

  private Alert judgeFit(String metric, long at) {
    int missed = record.missed(metric);
    boolean firing =
        alerts.isFiring(AlertKind.MISFIT, metric)
            ? missed > ForecastVerification.MISSES_TO_CLEAR
            : rota.isOn() && missed >= ForecastVerification.MISSES_TO_FIRE;
    return new Alert(
        AlertKind.MISFIT,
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
