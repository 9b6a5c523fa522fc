package dev.gemel.twin;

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
import static dev.gemel.twin.event.EventType.ABANDON;
import static dev.gemel.twin.event.EventType.ARRIVE;
import static dev.gemel.twin.event.EventType.CAPACITY;
import static dev.gemel.twin.event.EventType.END;
import static dev.gemel.twin.event.EventType.FAIL;
import static dev.gemel.twin.event.EventType.REPAIR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.internal.mirror.Correction;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Streams with the flaws that real ones have. */
class StreamTest {
  private static final Model TRUTH =
      desk(exponential(30), new Servers.Fixed(4), exponential(100), exponential(200));
  private static final List<Event> LOG = log(TRUTH, 2 * HOUR, 1);
  private static final Request REQUEST = new Request(HOUR, 40, 1);

  private final Twin twin = new Twin(unknownDesk());

  private static Event event(double time, EventType type, String entity) {
    return Event.of(START + time, type, entity, "", "");
  }

  private static Event ofServer(double time, EventType type, String server, double value) {
    return new Event(
        Event.micros(START + time),
        false,
        type,
        "",
        "",
        "",
        server,
        "",
        value,
        "",
        Event.Origin.UNKNOWN);
  }

  private static double[] forecast(List<Event> events) {
    return allDraws(twin(unknownDesk(), events).snapshot().forecast(REQUEST));
  }

  private long observations(String input) {
    return twin.snapshot().inputs().get(input).observations();
  }

  @Test
  void mirrorsWhoWaitsAndWhoIsServedIncludingEventsStillHeld() {
    Stream.of(
            event(0, ARRIVE, "a"),
            event(0, EventType.START, "a"),
            event(5, ARRIVE, "b"),
            event(6, ARRIVE, "c"),
            event(9, ABANDON, "b"))
        .forEach(twin::offer);
    assertThat(twin.snapshot().state()).containsEntry("desk", new Snapshot.Occupancy(1, 1));
    assertThat(twin.snapshot(at(7)).state()).containsEntry("desk", new Snapshot.Occupancy(2, 1));
    assertThat(twin.time()).contains(at(9));
  }

  @Test
  void joiningMidwayMendsTheStateAndTeachesNoFalseDuration() {
    Stream.of(event(0, END, "a"), event(3, EventType.START, "b"), event(4, ABANDON, "c"))
        .forEach(twin::offer);
    assertThat(twin.snapshot().state()).containsEntry("desk", new Snapshot.Occupancy(0, 1));
    assertThat(twin.snapshot().mends()).containsEntry(Correction.MISSING_EVENT, 3L);
    assertThat(observations("desk.service") + observations("desk.patience")).isZero();
  }

  @Test
  void anEntityWhoseEndNeverComesExpires() {
    Stream.of(event(0, ARRIVE, "lost"), event(0, EventType.START, "lost"), event(1, ARRIVE, "gone"))
        .forEach(twin::offer);
    List<Event> log = log(TRUTH, 6 * HOUR, 1);
    log.forEach(twin::offer);
    assertThat(twin.snapshot().mends()).containsOnly(Map.entry(Correction.EXPIRED, 2L));
    assertThat(twin.snapshot().state()).isEqualTo(twin(TRUTH, log).snapshot().state());
    assertThat(twin.snapshot().inputs().get("desk.servers").mean().quantile(0.5)).isEqualTo(4);
  }

  @Test
  void interruptedServicesThatNeverResumeExpireAfterAWeek() {
    Twin preempting =
        new Twin(
            Plants.model(
                exponential(1800),
                new StationSpec("desk", new Servers.Fixed(1), exponential(HOUR), null, Routing.EXIT)
                    .with(Rules.builder().preemption(Rules.Interruption.RESUME))));
    for (int i = 0; i <= 10 * 48; i++) {
      preempting.offer(event(i * 1800, ARRIVE, "call " + i));
      preempting.offer(event(i * 1800, EventType.START, "call " + i));
    }
    Snapshot.Occupancy held = preempting.snapshot().state().get("desk");
    int present = held.waiting() + held.inService();
    // The few that did resume have expired sooner, from service.
    assertThat(present).isBetween(6 * 48, 7 * 48 + 1);
    assertThat(preempting.snapshot().mends())
        .containsOnly(Map.entry(Correction.EXPIRED, 10L * 48 + 1 - present));
  }

  @Test
  void anEventSentTwiceHasOneEffect() {
    List<Event> doubled =
        new ArrayList<>(LOG.stream().flatMap(event -> Stream.of(event, event)).toList());
    doubled.addAll(LOG);
    assertThat(twin(TRUTH, doubled).counts())
        .isEqualTo(new EventCounts(LOG.size(), 0, 2L * LOG.size(), List.of()));
    assertThat(forecast(doubled)).isEqualTo(forecast(LOG));
  }

  @Test
  void tiesAndDisorderWithinTheLatenessChangeNothing() {
    RandomStream random = RandomStream.of(1);
    List<Event> rounded =
        LOG.stream()
            .map(
                e ->
                    Event.of(
                        10 * Math.floor(Event.seconds(e.time()) / 10),
                        e.type(),
                        e.entity(),
                        "",
                        ""))
            .toList();
    Map<Event, Double> sent = new HashMap<>();
    rounded.forEach(event -> sent.put(event, Event.seconds(event.time()) + 100 * random.uniform()));
    List<Event> shuffled = rounded.stream().sorted(Comparator.comparing(sent::get)).toList();
    assertThat(forecast(shuffled)).isEqualTo(forecast(rounded));
    assertThat(twin(TRUTH, shuffled).snapshot().mends()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"2099, 0", "2099, 300", "2099, -1", "1970, 0", "1970, 300", "1970, -1"})
  void aWildDateIsRejectedAndTheClockStays(int year, int position) {
    List<Event> events = new ArrayList<>(LOG);
    double wild = (double) LocalDate.of(year, 1, 1).atStartOfDay(ZoneOffset.UTC).toEpochSecond();
    events.add(position < 0 ? events.size() : position, Event.of(wild, ARRIVE, "wild", "", ""));
    events.forEach(twin::offer);
    assertThat(twin.counts().rejected()).isEqualTo(1);
    assertThat(twin.counts().accepted()).isEqualTo(LOG.size());
    assertThat(twin.counts().reasons()).singleElement().asString().contains(year + "-01-01");
    assertThat(allDraws(twin.snapshot().forecast(REQUEST))).isEqualTo(forecast(LOG));
  }

  @Test
  void anEventDatedTomorrowMakesNoOtherLate() {
    List<Event> events = new ArrayList<>(LOG);
    events.add(300, event(DAY, ARRIVE, "early"));
    assertThat(forecast(events)).isEqualTo(forecast(LOG));
  }

  @Test
  void aStreamMayResumeMonthsLater() {
    LOG.forEach(twin::offer);
    LOG.forEach(
        e ->
            twin.offer(
                Event.of(Event.seconds(e.time()) + 200 * DAY, e.type(), e.entity(), "", "")));
    assertThat(twin.counts()).isEqualTo(new EventCounts(2L * LOG.size(), 0, 0, List.of()));
    assertThat(twin.snapshot().inputs().get("calls.arrivals").mean().quantile(0.5))
        .isCloseTo(30, withinPercentage(100 * 4.5 / Math.sqrt(240)));
  }

  @Test
  void badEventsAreCountedWithTheirMendAndSpoilNothing() {
    LOG.forEach(twin::offer);
    assertThat(twin.offer(event(60, ARRIVE, "late"))).get().asString().contains("events.lateness");
    assertThat(twin.offer(Event.of(START + 2 * HOUR, ARRIVE, "x", "dsek", "")))
        .get()
        .asString()
        .contains("did you mean 'desk'");
    assertThat(twin.offer(event(2 * HOUR, END, ""))).get().asString().contains("entity");
    assertThat(twin.offer(ofServer(2 * HOUR, CAPACITY, "", -1)))
        .get()
        .asString()
        .contains("whole number");
    assertThat(twin.counts().rejected()).isEqualTo(4);
    assertThat(allDraws(twin.snapshot().forecast(REQUEST))).isEqualTo(forecast(LOG));
    assertThatThrownBy(() -> twin.snapshot(at(60)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("cannot go back");
  }

  @Test
  void anIdThatIsUsedAgainIsANewVisitEvenInTheSameSecond() {
    Stream.of(
            event(0, ARRIVE, "a"),
            event(0, EventType.START, "a"),
            event(7, ARRIVE, "a"),
            event(7, EventType.START, "a"),
            event(7, END, "a"),
            event(9, END, "a"))
        .forEach(twin::offer);
    assertThat(twin.snapshot().mends()).isEmpty();
    assertThat(observations("desk.service")).isEqualTo(2);
  }

  @Test
  void aLoggedCapacityHoldsUnlessAWhatIfSetsTheServers() {
    Twin closed = twin(TRUTH, List.of(ofServer(0, CAPACITY, "", 0)));
    assertThat(closed.snapshot().forecast(REQUEST).metric("desk.completed").draws().mean())
        .isZero();
    Snapshot reopened = closed.snapshot().whatIf(new WhatIf(TRUTH, Set.of("desk")));
    assertThat(reopened.forecast(REQUEST).metric("desk.completed").draws().mean())
        .isGreaterThan(80);
  }

  @Test
  void aRepairIsNotPartOfTheServiceThatItInterrupted() {
    Model model =
        model(
            new Timing.Given("constant", new Constant(DAY)),
            new StationSpec(
                    "desk",
                    new Servers.Fixed(1),
                    new Timing.Given("constant", new Constant(100)),
                    null,
                    Routing.EXIT)
                .with(Phase.UP, new Timing.Given("constant", new Constant(DAY)))
                .with(Phase.REPAIR, new Timing.Given("constant", new Constant(50))));
    Twin machine =
        twin(
            model,
            List.of(
                event(0, ARRIVE, "a"),
                event(0, EventType.START, "a"),
                event(1, ARRIVE, "b"),
                ofServer(30, FAIL, "", Double.NaN)));
    assertThat(machine.snapshot(at(40)).forecast(REQUEST).metric("desk.mean_wait").draws().mean())
        .isEqualTo(149);
    machine.offer(ofServer(90, REPAIR, "", Double.NaN));
    assertThat(machine.snapshot(at(120)).forecast(REQUEST).metric("desk.mean_wait").draws().mean())
        .isEqualTo(159);
  }

  @Test
  void aFeedThatHasStoppedIsWarnedOfAndMakesNoServiceLonger() {
    LOG.forEach(twin::offer);
    Stream.of("a", "b", "c", "d")
        .forEach(
            entity ->
                Stream.of(ARRIVE, EventType.START)
                    .forEach(type -> twin.offer(event(2 * HOUR, type, entity))));
    Snapshot later = twin.snapshot(at(2.5 * HOUR));
    assertThat(later.warnings())
        .anyMatch(warning -> warning.contains("no event has come since 2024-01-01T02:00:00Z"));
    assertThat(later.inputs().get("desk.service").mean().quantile(0.5))
        .isCloseTo(100, withinPercentage(450 / Math.sqrt(200)));
  }

  @Test
  void whatTheModelCannotExplainIsNamed() {
    Twin patient =
        twin(
            desk(exponential(30), new Servers.Fixed(1), exponential(9), null),
            List.of(
                event(0, ARRIVE, "a"),
                event(1, ARRIVE, "b"),
                event(5, ABANDON, "a"),
                event(6, END, "b")));
    assertThat(patient.snapshot().mends())
        .containsOnlyKeys(Correction.UNEXPECTED_ABANDONMENT, Correction.MISSING_START);
  }
}
