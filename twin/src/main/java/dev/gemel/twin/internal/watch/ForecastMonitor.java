package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.ChangeWarnings;
import dev.gemel.twin.internal.mirror.TotalsHistory;
import dev.gemel.twin.model.Model;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what comes of a twin's scheduled forecasts: its posteriors over time, its scores and its
 * alerts. Not thread-safe.
 */
public final class ForecastMonitor extends Stateful<ForecastMonitor> {
  /** Hysteresis: a rule clears only below this share of its chance, so that it does not flap. */
  private static final double CLEARS_BELOW = 0.8;

  private static final String GONE = "is no longer in the model";
  private static final int MAX_SUMMARIES = 2 * ForecastSchedule.MAX_STEPS;

  /** Receives what there is to publish. */
  public interface Listener {
    void alerted(Alert alert);

    /** The window of one forecast has closed. */
    void scored(Map<String, ForecastOutcome> byMetric);
  }

  private final Model model;
  private final ForecastSchedule schedule;

  @Stored(columns = true)
  private Map<String, List<PosteriorSummary>> posteriors = new LinkedHashMap<>();

  @Stored private ForecastVerification verification;

  @Stored(optional = true)
  private ErrorRecord errors = new ErrorRecord();

  @Stored private Alerts alerts = new Alerts();
  @Stored private long lastForecastAt = Long.MIN_VALUE;

  @Stored private @Nullable Outlook outlook;

  @Stored(optional = true)
  private Map<String, Double> chances = new LinkedHashMap<>();

  public ForecastMonitor(Model model, ForecastSchedule schedule) {
    this.model = model;
    this.schedule = schedule;
    verification = new ForecastVerification(model);
  }

  /** The latest summaries of each learned input, earliest first. */
  public Map<String, List<PosteriorSummary>> posteriors() {
    return new LinkedHashMap<>(posteriors);
  }

  public Map<String, List<ForecastOutcome>> outcomes() {
    return verification.outcomes();
  }

  /**
   * How its forecasts over so many seconds are to be corrected. The work is left to the supplier,
   * on any thread.
   */
  public Supplier<ModelError> error(double horizon) {
    return schedule.corrects() && !model.feed().arrivalsOnly()
        ? errors.error(horizon)
        : () -> ModelError.NONE;
  }

  /** Of the latest forecast. */
  public Optional<Outlook> outlook() {
    return Optional.ofNullable(outlook);
  }

  /** The latest chance of each alert rule's condition. */
  public Map<String, Double> chances() {
    return new LinkedHashMap<>(chances);
  }

  public Alerts alerts() {
    return alerts;
  }

  /** In microseconds; {@code Long.MIN_VALUE} if there was none. */
  public long lastForecastAt() {
    return lastForecastAt;
  }

  /**
   * Takes the next forecast. If time has run back, the later forecasts came of a misdated event,
   * and are dropped.
   */
  public void add(ScheduledForecast forecast, Listener listener) {
    lastForecastAt = forecast.at();
    outlook = forecast.outlook();
    chances = new LinkedHashMap<>(forecast.chances());
    Series.removeIf(posteriors, summary -> summary.at() >= Event.seconds(lastForecastAt));
    posteriors.keySet().retainAll(forecast.posteriors().keySet());
    forecast
        .posteriors()
        .forEach((name, each) -> Series.append(posteriors, name, each, MAX_SUMMARIES));
    verification.expect(forecast);
    errors.expect(forecast);
    for (ForecastSchedule.AlertRule rule : schedule.rules()) {
      Optional.ofNullable(forecast.chances().get(rule.name()))
          .ifPresent(chance -> alerts.report(ruleAlert(rule, chance), listener::alerted));
    }
    forecast
        .changes()
        .forEach((input, change) -> alerts.report(changeAlert(input, change), listener::alerted));
    for (Alert alert : alerts.firing()) {
      boolean applies =
          switch (alert.kind()) {
            case RULE -> forecast.chances().containsKey(alert.subject());
            case INPUT_CHANGED -> forecast.changes().containsKey(alert.subject());
            case MISFIT -> forecast.metrics().containsKey(alert.subject());
            case FEED -> true;
          };
      if (!applies) {
        clear(
            alert,
            alert.kind() == AlertKind.INPUT_CHANGED ? "has not changed again" : GONE,
            listener);
      }
    }
  }

  /** Clears the alerts that a changed model has removed, since there may be no next forecast. */
  public void clearObsolete(Listener listener) {
    chances
        .keySet()
        .retainAll(schedule.rules().stream().map(ForecastSchedule.AlertRule::name).toList());
    outlook = schedule.isOn() ? outlook : null;
    for (Alert alert : alerts.firing()) {
      if (alert.kind() == AlertKind.RULE
          && schedule.rules().stream().noneMatch(rule -> rule.name().equals(alert.subject()))) {
        clear(alert, GONE, listener);
      } else if (!schedule.isOn() && alert.kind() != AlertKind.FEED) {
        clear(alert, "is no longer watched", listener);
      }
    }
  }

  /**
   * Takes the messages of the feed's faults by subject. Any other that {@code watched} accepts is
   * over.
   */
  public void reportFaults(
      Map<String, String> faults, Predicate<String> watched, long at, Listener listener) {
    for (Alert alert : alerts.firing()) {
      if (alert.kind() == AlertKind.FEED
          && watched.test(alert.subject())
          && !faults.containsKey(alert.subject())) {
        alerts.report(
            new Alert(
                AlertKind.FEED,
                alert.subject(),
                false,
                at,
                "the feed has recovered from: " + alert.subject()),
            listener::alerted);
      }
    }
    faults.forEach(
        (subject, message) ->
            alerts.report(
                new Alert(AlertKind.FEED, subject, true, at, message), listener::alerted));
  }

  /** Clears every alert, since the twin starts afresh. */
  public void clearAll(Listener listener) {
    alerts.firing().forEach(alert -> clear(alert, "was reset with its twin", listener));
  }

  /** Scores the forecasts whose windows have closed in the history. */
  public void score(TotalsHistory history, Listener listener) {
    for (Map<String, ForecastOutcome> outcomes : verification.close(history).values()) {
      listener.scored(outcomes);
      outcomes.forEach(errors::close);
      for (String metric : outcomes.keySet()) {
        alerts.report(misfitAlert(metric, history.latest()), listener::alerted);
      }
    }
  }

  private void clear(Alert alert, String why, Listener listener) {
    alerts.report(
        new Alert(
            alert.kind(), alert.subject(), false, lastForecastAt, alert.subject() + " " + why),
        listener::alerted);
  }

  private Alert ruleAlert(ForecastSchedule.AlertRule rule, double chance) {
    double limit =
        rule.chance() * (alerts.isFiring(AlertKind.RULE, rule.name()) ? CLEARS_BELOW : 1);
    return new Alert(
        AlertKind.RULE,
        rule.name(),
        chance > limit,
        lastForecastAt,
        "the chance of " + rule.text() + " is " + Math.round(100 * chance) + "%");
  }

  private Alert changeAlert(String input, Change change) {
    return new Alert(
        AlertKind.INPUT_CHANGED,
        input,
        true,
        lastForecastAt,
        ChangeWarnings.describe(model, input, change));
  }

  private Alert misfitAlert(String metric, long at) {
    int missed = verification.missed(metric);
    boolean firing =
        alerts.isFiring(AlertKind.MISFIT, metric)
            ? missed > ForecastVerification.MISSES_TO_CLEAR
            : schedule.isOn() && missed >= ForecastVerification.MISSES_TO_FIRE;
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
            + verification.countWindows(metric)
            + " windows");
  }
}
