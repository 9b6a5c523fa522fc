package dev.gemel.twin.internal.watch;

import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.at;
import static dev.gemel.twin.Plants.changing;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.station;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.flow.Phase;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

/** Scheduled forecasts of a simulated call centre, and the alerts and scores that follow. */
class ForecastMonitorTest {
  private static final Model PLANT = centre(exponential(20), exponential(180));
  private static final Model SLOW_PLANT = centre(exponential(20), exponential(300));
  private static final Model TWIN =
      centre(Learned.FREELY, new Learned(LearnedFamily.EXPONENTIAL, true, null, 1));
  private static final ForecastSchedule SCHEDULE =
      new ForecastSchedule(
          HOUR / 2,
          HOUR,
          100,
          true,
          List.of(
              new ForecastSchedule.AlertRule(
                  "long waits",
                  "a wait over 2m",
                  new Condition("agents.mean_wait", true, false, 120),
                  2 * HOUR,
                  0.7)));

  private final List<Alert> alerts = new ArrayList<>();
  private Forecast latest;
  private final List<Map<String, ForecastOutcome>> scores = new ArrayList<>();
  private final ForecastMonitor.Listener listener =
      new ForecastMonitor.Listener() {
        @Override
        public void alerted(Alert alert) {
          alerts.add(alert);
        }

        @Override
        public void scored(Map<String, ForecastOutcome> byMetric) {
          scores.add(byMetric);
        }
      };

  private static Model centre(Timing gaps, Timing service) {
    return model(
        gaps, station("agents", 11, service, Routing.EXIT).with(Phase.PATIENCE, exponential(600)));
  }

  /** Feeds a twin, and forecasts whenever its clock passes a scheduled time. */
  private ForecastMonitor follow(Model model, List<Event> events) {
    RecordedTwin twin =
        new RecordedTwin(
            model, SCHEDULE, events.size(), (event, reason) -> Assertions.fail(reason));
    ForecastMonitor monitor = new ForecastMonitor(model, SCHEDULE);
    long every = Event.micros(SCHEDULE.every());
    for (Event event : events) {
      long before = twin.intake().clock();
      assertThat(twin.intake().offer(event)).isEmpty();
      monitor.score(twin.history(), listener);
      long due = twin.intake().clock() / every * every;
      if (before != Long.MIN_VALUE && before < due) {
        Forecast forecast = SCHEDULE.forecast(twin.freeze(due).get(), SCHEDULE.horizon(), 1);
        latest = monitor.error(SCHEDULE.horizon()).get().correct(forecast, forecast);
        monitor.add(ScheduledForecast.of(latest, SCHEDULE), listener);
      }
    }
    return monitor;
  }

  private List<String> alerts(AlertKind kind, double fromHour, double untilHour) {
    return alerts.stream()
        .filter(alert -> alert.kind() == kind)
        .filter(alert -> alert.at() > Event.micros(at(fromHour * HOUR)))
        .filter(alert -> alert.at() <= Event.micros(at(untilHour * HOUR)))
        .map(alert -> alert.subject() + (alert.firing() ? " firing" : " cleared"))
        .toList();
  }

  @Test
  void aSlowdownFiresTheRuleAndTheChangeAndBothClear() {
    ForecastMonitor monitor =
        follow(TWIN, log(changing(PLANT, SLOW_PLANT, 12 * HOUR, 20 * HOUR), 28 * HOUR, 1));
    assertThat(alerts(AlertKind.RULE, 0, 12)).isEmpty();
    assertThat(alerts(AlertKind.RULE, 12, 14)).containsExactly("long waits firing");
    assertThat(alerts(AlertKind.RULE, 14, 22)).containsExactly("long waits cleared");
    assertThat(alerts(AlertKind.INPUT_CHANGED, 0, 12)).isEmpty();
    assertThat(alerts(AlertKind.INPUT_CHANGED, 12, 20))
        .containsExactly("agents.service firing", "agents.service cleared");
    assertThat(alerts(AlertKind.INPUT_CHANGED, 12, 13.5)).hasSize(1);
    assertThat(monitor.alerts().firing()).isEmpty();
  }

  @Test
  void aSteadyPlantRaisesNothingAndItsScoresAreThoseOfItsEvents() {
    List<Event> events = log(PLANT, 100 * HOUR, 2);
    follow(TWIN, events);
    assertThat(alerts).isEmpty();
    assertThat(scores).hasSize(197);
    for (Map<String, ForecastOutcome> score : scores) {
      ForecastOutcome arrivals = score.get("agents.arrivals");
      long from = Event.micros(arrivals.at());
      long count =
          events.stream()
              .filter(event -> event.type() == EventType.ARRIVE)
              .filter(event -> event.time() > from && event.time() <= from + Event.micros(HOUR))
              .count();
      assertThat(arrivals.actual()).isEqualTo((double) count);
    }
    // About 100 separate windows: three standard errors are 0.09.
    assertThat(
            scores.stream().filter(score -> score.get("agents.mean_wait").covered()).count()
                / 197.0)
        .isCloseTo(0.9, within(0.09));
  }

  @Test
  void aModelThatCannotFollowIsCalledAMisfitUntilItFitsAgain() {
    follow(
        centre(Learned.FREELY, exponential(180)),
        log(changing(PLANT, SLOW_PLANT, 12 * HOUR, 22 * HOUR), 36 * HOUR, 3));
    assertThat(alerts(AlertKind.MISFIT, 0, 12)).isEmpty();
    assertThat(alerts(AlertKind.MISFIT, 12, 22))
        .contains("agents.mean_wait firing")
        .doesNotContain("agents.arrivals firing");
    assertThat(alerts(AlertKind.MISFIT, 22, 36)).contains("agents.mean_wait cleared");
  }

  @Test
  void aWrongModelCorrectsItselfFromItsScheduledForecasts() {
    // The model has 120 arrivals an hour, and the plant 180.
    follow(centre(exponential(30), exponential(180)), log(PLANT, 120 * HOUR, 3));
    Forecast.Outcome arrivals = latest.metric("agents.arrivals");
    assertThat(arrivals.uncorrected().mean()).isCloseTo(120, within(4.5 * Math.sqrt(120.0 / 100)));
    assertThat(arrivals.draws().mean())
        .isCloseTo(180, within(4.5 * Math.sqrt(180.0 / 47 + 180.0 / 100)));
    assertThat(latest.warnings().get(0)).contains("the model was far off", "agents.arrivals");
  }
}
