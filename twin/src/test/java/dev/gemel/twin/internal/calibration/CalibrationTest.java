package dev.gemel.twin.internal.calibration;

import static dev.gemel.twin.Plants.CONSTANT_EXPONENTIAL;
import static dev.gemel.twin.Plants.DAY;
import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.START;
import static dev.gemel.twin.Plants.desk;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.twin;
import static dev.gemel.twin.Plants.unknownDesk;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Station;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

/** Whole simulated plants are learned back. Tolerances are 4.5 standard errors. */
class CalibrationTest {
  private static void assertMean(
      Snapshot snapshot, String input, double truth, double effectiveCount) {
    assertThat(snapshot.inputs().get(input).mean().quantile(0.5))
        .as(input)
        .isCloseTo(truth, withinPercentage(450 / Math.sqrt(effectiveCount)));
  }

  @Test
  void learnsADeskOfWhichNothingIsKnown() {
    Model truth = desk(exponential(30), new Servers.Fixed(4), exponential(120), exponential(200));
    Snapshot snapshot = twin(unknownDesk(), log(truth, DAY - HOUR, 1)).snapshot();
    assertMean(snapshot, "calls.arrivals", 30, 2700);
    assertMean(snapshot, "desk.service", 120, 2200);
    // The mean also rests on a tail that nobody waited long enough to show.
    assertMean(snapshot, "desk.patience", 200, 250);
    // While nobody waits, a recent step up cannot be ruled out, so a rare draw is far off.
    Draws servers = snapshot.inputs().get("desk.servers").mean();
    assertThat(List.of(servers.quantile(0.01), servers.quantile(0.99))).containsOnly(4.0);
    assertThat(snapshot.warnings()).isEmpty();
  }

  @Test
  void learnsShiftsThatNobodyLogged() {
    Servers shifts =
        new Servers.Shifts(
            Calendar.daily(
                new TreeMap<>(Map.of(LocalTime.of(8, 0), 7.0, LocalTime.of(16, 0), 3.0))));
    Model truth = desk(exponential(30), shifts, exponential(180), exponential(200));
    Twin twin = twin(unknownDesk(), log(truth, 10 * DAY + 8 * HOUR - 60, 1));
    assertThat(twin.snapshot().inputs().get("desk.servers").mean().quantile(0.5)).isEqualTo(3);
    // The three on duty now could finish 60 calls in the next hour; seven will finish nearly twice
    // that.
    assertThat(
            twin.snapshot()
                .forecast(new Request(HOUR, 400, 1))
                .metric("desk.completed")
                .draws()
                .mean())
        .isCloseTo(110, within(10.0));
  }

  @Test
  void serversThatWereNeverShortAreAtLeastTheMostSeenBusy() {
    Model truth = desk(exponential(30), new Servers.Fixed(100), exponential(60), null);
    Snapshot snapshot =
        twin(desk(exponential(30), Learned.FREELY, exponential(60), null), log(truth, 10 * HOUR, 1))
            .snapshot();
    assertThat(snapshot.inputs().get("desk.servers").mean().quantile(0.05))
        .isGreaterThanOrEqualTo(6);
    assertThat(
            snapshot
                .forecast(new Request(HOUR, 400, 1))
                .metric("desk.mean_wait")
                .draws()
                .quantile(0.8))
        .isZero();
  }

  @Test
  void workInProgressIsALowerBoundOnService() {
    // After half a mean service time only the short jobs have ended; they average a sixth of it.
    Model truth =
        desk(exponential(2), new Servers.Fixed(Station.UNLIMITED), exponential(3600), null);
    for (Learned service :
        List.of(CONSTANT_EXPONENTIAL, new Learned(LearnedFamily.EXPONENTIAL, true, null, 1))) {
      Model model = desk(exponential(2), new Servers.Fixed(Station.UNLIMITED), service, null);
      assertMean(twin(model, log(truth, 1800, 1)).snapshot(), "desk.service", 3600, 190);
    }
  }

  @Test
  void learnsRoutesAndDoesNotCountReworkAsArrivals() {
    Routing onward =
        new Routing(List.of(0, 1, Routes.EXIT), List.of(0.2, 0.5, 0.3), Routing.Kind.GIVEN, true);
    Function<Routing, StationSpec> cut =
        to -> new StationSpec("cut", new Servers.Fixed(3), exponential(60), null, to);
    StationSpec pack =
        new StationSpec("pack", new Servers.Fixed(2), exponential(60), null, Routing.EXIT);
    Routing unknown = Routing.learned(List.of(Routes.EXIT, 0, 1), Routing.Kind.LEARNED_DRIFTING);
    Snapshot snapshot =
        twin(
                model(Learned.FREELY, cut.apply(unknown), pack),
                log(model(exponential(40), cut.apply(onward), pack), 20 * HOUR, 1))
            .snapshot();
    assertMean(snapshot, "calls.arrivals", 40, 1800);
    Map<String, Draws> shares = snapshot.inputs().get("cut.to").shares();
    Map.of("cut", 0.2, "pack", 0.5, "exit", 0.3)
        .forEach(
            (target, share) ->
                assertThat(shares.get(target).mean())
                    .isCloseTo(share, within(4.5 * Math.sqrt(share * (1 - share) / 2200))));
    assertThat(snapshot.mends()).isEmpty();
  }

  @Test
  void eachClassHasItsOwnArrivalsAndMetrics() {
    StationSpec desk =
        new StationSpec("desk", new Servers.Fixed(2), exponential(50), null, Routing.EXIT);
    BiFunction<Timing, Timing, Model> shop =
        (walkIn, gold) ->
            model(
                List.of(
                    new SourceSpec("walk_in", walkIn, 0, Routing.to(0)),
                    new SourceSpec("gold", gold, 1, Routing.to(0))),
                desk);
    Snapshot snapshot =
        twin(
                shop.apply(Learned.FREELY, Learned.FREELY),
                log(shop.apply(exponential(40), exponential(120)), 20 * HOUR, 1))
            .snapshot();
    assertMean(snapshot, "walk_in.arrivals", 40, 1800);
    assertMean(snapshot, "gold.arrivals", 120, 600);
    Forecast forecast = snapshot.forecast(new Request(HOUR, 200, 1));
    ToDoubleFunction<String> mean = name -> forecast.metric(name).draws().mean();
    assertThat(mean.applyAsDouble("desk.gold.mean_wait"))
        .isLessThan(mean.applyAsDouble("desk.walk_in.mean_wait") / 2);
    assertThat(
            mean.applyAsDouble("desk.gold.arrivals") + mean.applyAsDouble("desk.walk_in.arrivals"))
        .isCloseTo(mean.applyAsDouble("desk.arrivals"), within(1e-9));
  }

  @Test
  void aStallIsFollowedAndItsJobsDoNotExpire() {
    Servers unlimited = new Servers.Fixed(Station.UNLIMITED);
    List<Event> log =
        new ArrayList<>(
            log(
                desk(exponential(40), unlimited, new Timing.Given("gamma", new Gamma(4, 20)), null),
                10 * HOUR,
                1));
    for (int job = 1; job <= 45; job++) {
      for (EventType type : List.of(EventType.ARRIVE, EventType.START)) {
        log.add(Event.of(START + 10 * HOUR + 40 * job, type, "stuck" + job, "", ""));
      }
    }
    Snapshot snapshot = twin(desk(Learned.FREELY, unlimited, Learned.FREELY, null), log).snapshot();
    assertThat(snapshot.state().get("desk").inService()).isGreaterThanOrEqualTo(45);
    assertThat(snapshot.inputs().get("desk.service").mean().quantile(0.05)).isGreaterThan(600);
  }
}
