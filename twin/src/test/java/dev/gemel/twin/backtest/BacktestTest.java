package dev.gemel.twin.backtest;

import static dev.gemel.twin.Plants.DAY;
import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.START;
import static dev.gemel.twin.Plants.allDraws;
import static dev.gemel.twin.Plants.at;
import static dev.gemel.twin.Plants.desk;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.twin;
import static dev.gemel.twin.Plants.unknownDesk;
import static dev.gemel.twin.Plants.upTo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.flow.Rules;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BacktestTest {
  private static final Request REQUEST = new Request(HOUR, 200, 1);

  private static Model truth(double gap) {
    return desk(exponential(gap), new Servers.Fixed(3), exponential(150), exponential(200));
  }

  @Test
  void eachForecastEqualsThatOfALogWhichEndsThere() {
    List<Event> log = log(truth(60), 8 * HOUR, 1);
    List<Forecast> forecasts = new ArrayList<>();
    Report report =
        new Backtest(unknownDesk(), log, at(4 * HOUR), null, HOUR, REQUEST).run(forecasts::add);
    assertThat(List.of(report.forecasts(), report.scored())).containsExactly(4, 3);
    assertThat(report.scores()).doesNotContainKeys("desk.lost", "desk.utilization");
    for (int i = 0; i < 4; i++) {
      Model model = unknownDesk().measuring(EntityMetric.usual(unknownDesk()));
      Snapshot alone = twin(model, upTo(log, (4 + i) * HOUR)).snapshot(at((4 + i) * HOUR));
      assertThat(allDraws(forecasts.get(i))).isEqualTo(allDraws(alone.forecast(REQUEST)));
    }
  }

  @Test
  void theActualValuesAreThoseOfTheRunThatMadeTheLog() {
    Model truth =
        model(
            exponential(40),
            new StationSpec(
                    "desk", new Servers.Fixed(3), exponential(150), exponential(200), Routing.EXIT)
                .with(Rules.builder().queueLimit(2)));
    long start = Event.micros(at(HOUR));
    long window = Event.micros(2 * HOUR);
    Actuals actuals =
        new Actuals(
            truth, log(truth, 4 * HOUR, 1), window, new TreeSet<>(List.of(start, start + window)));
    Forecast run = new Twin(truth).snapshot(at(0)).forecast(new Request(2 * HOUR, HOUR, 1, 1, 1));
    assertThat(run.metric("desk.lost").draws().mean()).isPositive();
    assertThat(actuals.window(start))
        .containsExactly(
            actuals.names().stream().mapToDouble(name -> run.metric(name).draws().mean()).toArray(),
            within(1e-5));
  }

  @Test
  @Tag("long")
  void theTwinIsCalibratedAndBeatsTheFrozenModelWhenThePlantChanges() {
    List<Event> log = new ArrayList<>(log(truth(90), 5 * DAY, 1).stream().toList());
    log(truth(50), 6 * DAY, 2)
        .forEach(
            e ->
                log.add(
                    Event.of(
                        Event.seconds(e.time()) + 5 * DAY, e.type(), "b" + e.entity(), "", "")));
    Report report =
        new Backtest(unknownDesk(), log, at(5 * DAY), null, HOUR, REQUEST).run(forecast -> {});
    assertThat(report.ratioTo(Forecaster.FROZEN).orElseThrow()).isLessThan(0.6);
    assertThat(report.ratioTo(Forecaster.HISTORY).orElseThrow()).isLessThan(0.8);
    report
        .scores()
        .forEach(
            (metric, row) -> {
              assertThat(row.get(Forecaster.GEMEL).coverage())
                  .as(metric)
                  .isCloseTo(0.9, within(3.5 * Math.sqrt(0.09 / report.scored())));
              assertThat(Arrays.stream(row.get(Forecaster.AR1).pit()).sum())
                  .isCloseTo(1, within(1e-9));
            });
  }

  @Test
  void historyTakesTheSameHourOfLikeDaysAndPassesOverMissingOnes() {
    // Weekdays have ten times the events of weekends, and the second Tuesday is missing.
    long[] times =
        LongStream.range(0, 18 * 24 * 60)
            .filter(minute -> minute / 1440 != 8 && (minute / 1440 % 7 < 5 || minute % 10 == 0))
            .map(minute -> Event.micros(at(60.0 * minute)))
            .toArray();
    SimilarWindows precedents =
        new SimilarWindows(
            truth(60), new LogTimes(times, 0, false), Event.micros(HOUR), times[times.length - 1]);
    Function<Integer, List<Long>> days =
        day ->
            precedents.of(Event.micros(at(day * DAY + 9 * HOUR))).stream()
                .map(t -> (long) ((Event.seconds(t) - START - 9 * HOUR) / DAY))
                .toList();
    assertThat(days.apply(16)).containsExactly(15L, 14L, 11L, 10L, 9L, 7L, 4L, 3L, 2L, 1L, 0L);
    assertThat(days.apply(13)).containsExactly(12L, 6L, 5L);
  }

  @Test
  void aStartOutsideTheLogIsRefusedWithTheRange() {
    assertThatThrownBy(
            () -> new Backtest(truth(60), log(truth(60), HOUR, 1), at(DAY), null, HOUR, REQUEST))
        .hasMessageContaining("2024-01-01T00:");
  }
}
