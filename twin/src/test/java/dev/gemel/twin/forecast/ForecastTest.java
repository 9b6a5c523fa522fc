package dev.gemel.twin.forecast;

import static dev.gemel.twin.Plants.CONSTANT_EXPONENTIAL;
import static dev.gemel.twin.Plants.DAY;
import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.START;
import static dev.gemel.twin.Plants.allDraws;
import static dev.gemel.twin.Plants.at;
import static dev.gemel.twin.Plants.desk;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.twin;
import static dev.gemel.twin.Plants.unknownDesk;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Station;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.VarianceSplit;
import dev.gemel.twin.Plants;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ForecastTest {
  private static final Model TRUTH =
      desk(exponential(30), new Servers.Fixed(4), exponential(110), exponential(200));
  private static final List<Event> LOG = log(TRUTH, 4 * HOUR, 1);

  @Test
  void theSplitMatchesThePoissonGammaClosedForm() {
    Model model =
        desk(CONSTANT_EXPONENTIAL, new Servers.Fixed(Station.UNLIMITED), exponential(1), null);
    List<Event> arrivals =
        IntStream.rangeClosed(0, 30)
            .mapToObj(i -> Event.of(START + 60 * i, EventType.ARRIVE, "e" + i, "", ""))
            .toList();
    Snapshot snapshot = twin(model, arrivals).snapshot();
    Tally aleatory = new Tally();
    Tally epistemic = new Tally();
    for (int seed = 0; seed < 30; seed++) {
      VarianceSplit split =
          snapshot.forecast(new Request(HOUR, 2000, seed)).metric("desk.arrivals").variance();
      aleatory.add(split.aleatory());
      epistemic.add(split.epistemic());
    }
    // The rate is Gamma(30.5, 1800 s), and the horizon is twice that exposure.
    assertThat(aleatory.mean()).isCloseTo(30.5 * 2, within(4.5 * aleatory.standardError()));
    assertThat(epistemic.mean()).isCloseTo(30.5 * 4, within(4.5 * epistemic.standardError()));
  }

  @Test
  void withNothingToLearnAllVarianceIsChance() {
    Forecast.Outcome arrivals =
        twin(TRUTH, LOG).snapshot().forecast(new Request(HOUR, 100, 1)).metric("desk.arrivals");
    assertThat(arrivals.variance()).isEqualTo(new VarianceSplit(arrivals.draws().variance(), 0));
  }

  @Test
  void theResultDependsOnTheSeedAndNotOnThreads() {
    Snapshot snapshot = twin(unknownDesk(), LOG).snapshot();
    double[] alone = allDraws(snapshot.forecast(new Request(HOUR, 0, 203, 7, 1)));
    assertThat(allDraws(snapshot.forecast(new Request(HOUR, 0, 203, 7, 2)))).isEqualTo(alone);
    assertThat(allDraws(snapshot.forecast(new Request(HOUR, 0, 203, 7, 8)))).isEqualTo(alone);
    assertThat(allDraws(snapshot.forecast(new Request(HOUR, 0, 203, 8, 1)))).isNotEqualTo(alone);
  }

  @Test
  void snapshotsAndLaterEventsDoNotAffectEachOther() {
    Request request = new Request(HOUR, 50, 1);
    Twin watched = new Twin(unknownDesk());
    Map<Integer, Snapshot> snapshots = new TreeMap<>();
    for (int i = 0; i < LOG.size(); i++) {
      watched.offer(LOG.get(i));
      if (i % 300 == 7 || i == LOG.size() - 1) {
        snapshots.put(i + 1, watched.snapshot());
      }
    }
    snapshots.forEach(
        (count, snapshot) ->
            assertThat(allDraws(snapshot.forecast(request)))
                .isEqualTo(
                    allDraws(
                        twin(unknownDesk(), LOG.subList(0, count)).snapshot().forecast(request))));
  }

  @Test
  void aWhatIfSeesTheSameArrivalsRunByRun() {
    Snapshot snapshot = twin(unknownDesk(), LOG).snapshot();
    Request request = new Request(HOUR, 400, 1);
    Forecast base = snapshot.forecast(request);
    Forecast staffed =
        snapshot
            .whatIf(
                new WhatIf(
                    desk(Learned.FREELY, new Servers.Fixed(8), Learned.FREELY, Learned.FREELY),
                    Set.of()))
            .forecast(request);
    assertThat(staffed.metric("desk.arrivals").draws().values())
        .isEqualTo(base.metric("desk.arrivals").draws().values());
    assertThat(staffed.metric("desk.mean_wait").draws().mean())
        .isLessThan(base.metric("desk.mean_wait").draws().mean() / 5);

    Model busier =
        desk(new Learned(null, true, null, 1.5), Learned.FREELY, Learned.FREELY, Learned.FREELY);
    double ratio =
        snapshot
                .whatIf(new WhatIf(busier, Set.of()))
                .forecast(request)
                .metric("desk.arrivals")
                .draws()
                .mean()
            / base.metric("desk.arrivals").draws().mean();
    assertThat(ratio).isCloseTo(1.5, within(4.5 * Math.sqrt(0.75 / 120 / 400)));
  }

  @Test
  void aWhatIfCannotStartLearningSomethingNew() {
    Snapshot snapshot = twin(TRUTH, LOG).snapshot();
    assertThatThrownBy(() -> snapshot.whatIf(new WhatIf(unknownDesk(), Set.of())))
        .hasMessageContaining("calls.arrivals");
  }

  @Test
  void anOverdueJobEndsAtOnceWithAWarning() {
    Model model =
        desk(
            exponential(1e9),
            new Servers.Fixed(1),
            new Timing.Given("uniform", new Uniform(0, 10)),
            null);
    Twin twin =
        twin(
            model,
            List.of(
                Event.of(START, EventType.ARRIVE, "a", "", ""),
                Event.of(START, EventType.START, "a", "", "")));
    Forecast forecast = twin.snapshot(at(12)).forecast(new Request(1, 10, 1));
    assertThat(forecast.metric("desk.completed").draws().mean()).isEqualTo(1);
    assertThat(forecast.warnings()).singleElement().asString().contains("overdue");
  }

  @Test
  void overloadIsWarnedOfAndAnAbsurdSizeRefused() {
    Snapshot overloaded =
        new Twin(desk(exponential(0.001), new Servers.Fixed(1), exponential(60), null))
            .snapshot(at(0));
    assertThat(overloaded.forecast(new Request(HOUR, 1, 1)).warnings())
        .satisfiesExactly(
            load -> assertThat(load).contains("desk is overloaded"),
            limit -> assertThat(limit).contains("limit of 1000000"));
    assertThatThrownBy(() -> overloaded.forecast(new Request(365 * DAY, 1000, 1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("limit");
  }

  @Test
  void reworkThatAllButNeverEndsIsRefused() {
    Routing loop =
        new Routing(List.of(0, Routes.EXIT), List.of(1 - 1e-12, 1e-12), Routing.Kind.GIVEN, true);
    Model model =
        Plants.model(
            exponential(60),
            new StationSpec(
                "desk",
                new Servers.Fixed(1),
                new Timing.Given("constant", new Constant(0)),
                null,
                loop));
    assertThatThrownBy(() -> new Twin(model).snapshot(at(0)).forecast(new Request(HOUR, 1, 1)))
        .hasMessageContaining("limit");
  }

  /** Completions at a desk that is never idle do not depend on its arrivals. */
  @Test
  void theLackOfKnowledgeIsPutDownToTheInputsThatMatter() {
    Model truth = desk(exponential(30), new Servers.Fixed(1), exponential(120), null);
    Forecast forecast =
        twin(
                desk(CONSTANT_EXPONENTIAL, new Servers.Fixed(1), CONSTANT_EXPONENTIAL, null),
                log(truth, HOUR, 1))
            .snapshot()
            .forecast(new Request(HOUR, 4000, 1));
    for (List<String> pair :
        List.of(
            List.of("desk.arrivals", "calls.arrivals"),
            List.of("desk.completed", "desk.service"))) {
      Forecast.Outcome outcome = forecast.metric(pair.get(0));
      assertThat(outcome.epistemicByInput().get(pair.get(1)))
          .isCloseTo(outcome.variance().epistemic(), withinPercentage(2));
    }
    // The queue is the difference of the two. Each mean is known as well as its count, and about
    // 120 came while 30 were served.
    Map<String, Double> queue = forecast.metric("desk.mean_queue").epistemicByInput();
    assertThat(queue.keySet()).containsExactly("calls.arrivals", "desk.service");
    assertThat(queue.get("calls.arrivals") / queue.get("desk.service")).isBetween(2.0, 8.0);
  }
}
