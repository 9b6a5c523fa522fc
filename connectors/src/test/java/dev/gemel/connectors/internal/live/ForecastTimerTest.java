package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Times are minutes since the plant opened. */
@Timeout(300)
class ForecastTimerTest {
  private static final String MODEL =
      "{version: 1, name: desk, forecasts: {every: 15m, horizon: 15m, replications: 20}, sources:"
          + " {calls: {arrivals: {exponential: {mean: 1m}}}}, stations: {agents: {servers: 2,"
          + " service: {constant: 1m}}}}";

  private static List<Integer> every(int gap, int from, int until) {
    return IntStream.iterate(from, minute -> minute < until, minute -> minute + gap)
        .boxed()
        .toList();
  }

  /** The times of the forecasts for arrivals at these times. Restarts must not change them. */
  private static List<Integer> forecasts(List<Integer> arrivals) throws InterruptedException {
    List<Integer> unbroken = forecasts(arrivals, false);
    assertThat(forecasts(arrivals, true)).isEqualTo(unbroken);
    return unbroken;
  }

  /** Each forecast is waited for. */
  private static List<Integer> forecasts(List<Integer> arrivals, boolean restarts)
      throws InterruptedException {
    Bench bench = new Bench(MODEL);
    List<Integer> forecasts = new ArrayList<>();
    try (ScheduledForecaster forecaster = new ScheduledForecaster(1, new Meters())) {
      ForecastTimer timer = new ForecastTimer(bench.state(), forecaster);
      for (int i = 0; i < arrivals.size(); i++) {
        // Before its first forecast a restarted twin has one at once, in case it has missed any.
        timer =
            restarts && !forecasts.isEmpty() ? new ForecastTimer(bench.state(), forecaster) : timer;
        bench.apply(
            new Entry.Received(
                Event.of(Plant.OPENING + 60 * arrivals.get(i), EventType.ARRIVE, "e" + i, "", "")));
        timer.follow();
        while (timer.isBusy()) {
          Thread.sleep(1);
          timer.poll(
              result -> {
                forecasts.add((int) (Event.seconds(result.forecast().at()) - Plant.OPENING) / 60);
                bench.apply(new Entry.Forecasted(result.forecast()));
              },
              Assertions::fail);
        }
      }
    }
    assertThat(bench.state().twin().intake().counts().accepted()).isEqualTo(arrivals.size());
    return forecasts;
  }

  @ParameterizedTest
  @CsvSource({"1, 62", "1, 2000", "3, 200"})
  void aFewEventsThatAreDatedAheadBringOnNoReview(int strays, int minute)
      throws InterruptedException {
    List<Integer> arrivals = new ArrayList<>(every(1, 0, 100));
    IntStream.range(0, strays).forEach(stray -> arrivals.add(40, minute));
    assertThat(forecasts(arrivals)).isEqualTo(every(15, 15, 100));
  }

  @Test
  void aLateEventBringsOnNoSecondReview() throws InterruptedException {
    List<Integer> arrivals = new ArrayList<>(every(1, 0, 70));
    arrivals.add(47, 32);
    assertThat(forecasts(arrivals)).isEqualTo(every(15, 15, 70));
  }

  @Test
  void reviewsGoOnAfterANight() throws InterruptedException {
    List<Integer> arrivals = new ArrayList<>(every(1, 0, 40));
    arrivals.addAll(every(1, 600, 640));
    assertThat(forecasts(arrivals)).containsExactly(15, 30, 600, 615, 630);
  }

  @Test
  void aSparseStreamIsReviewedAtEachEvent() throws InterruptedException {
    assertThat(forecasts(every(60, 0, 1200))).isEqualTo(every(60, 60, 1200));
  }

  @Test
  void aStreamThatThinsOutIsReviewedAsOfItsLatestEventFromTheThirdOn() throws InterruptedException {
    List<Integer> arrivals = new ArrayList<>(every(1, 0, 40));
    arrivals.addAll(every(60, 120, 400));
    assertThat(forecasts(arrivals)).containsExactly(15, 30, 240, 300, 360);
  }
}
