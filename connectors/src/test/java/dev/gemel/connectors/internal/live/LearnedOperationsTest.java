package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Finish;
import dev.gemel.twin.forecast.FirstPassage;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.InputSummary;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Twins of simulated plants must find what those were given. */
class LearnedOperationsTest {
  private static final World CENTRE =
      new World(
          """
          forecasts: none
          attributes: {tokens: number, topic: category}
          sources:
            buyers: {arrivals: <{rate: 30/h}|{learn: exponential, drift: none}>, to: agents<, attributes: {tokens: {lognormal: {mean: 100, sd: 80}}, topic: {billing: 3, other: 7}}|>}
            owners: {arrivals: {rate: 20/h}, to: agents, attributes: {tokens: 100, topic: other}}
          stations:
            agents:
              teams:
                sales: {servers: <2|learn>, serves: [buyers]}
                mixed: {servers: 2, serves: [owners, buyers], speed: {buyers: 0.5}}
              service: <{gamma: {shape: 8, mean: 1.2s}, per: tokens, by: {topic: {billing: 1.5}}}|{learn: auto, by: [tokens, topic]}>
              wrap_up: <{exponential: {mean: 30s}}|{learn: exponential, drift: none}>
              patience: {exponential: {mean: 4m}}
              redial: <{chance: 0.4, after: {exponential: {mean: 10m}}}|learn>
              to: <{by: {topic: {billing: {chat: 0.8, exit: 0.2}, otherwise: {chat: 0.2, exit: 0.8}}}}|{learn: auto, by: [topic]}>
            chat:
              servers: 1
              concurrent: [1, 0.7, 0.5]
              service: <{gamma: {shape: 4, mean: 3m}}|{learn: gamma}>
              return: <{chance: 0.1, after: {uniform: {min: 1h, max: 2h}}}|{learn: auto, within: 3h}>
          """);

  private static void assertNear(Draws posterior, double truth) {
    assertThat(posterior.sd())
        .as("the posterior's own precision")
        .isLessThan(0.25 * Math.abs(truth));
    assertThat(posterior.quantile(0.5)).isCloseTo(truth, within(4 * posterior.sd() + 1e-9));
  }

  /**
   * The forecast's mean must lie within its own lack of knowledge of the one that knows the plant.
   */
  private static void assertForecastsLikeThePlant(
      World world, double hours, double horizon, String... metrics) {
    Request request = new Request(3600 * horizon, 400, 1);
    Forecast learned = world.learned(hours).forecast(request);
    Forecast known = World.after(world.plant(), world.events(hours), hours).forecast(request);
    for (String metric : metrics) {
      Forecast.Outcome own = learned.metric(metric);
      Draws truth = known.metric(metric).draws();
      double error =
          Math.sqrt(own.variance().epistemic() + (own.draws().variance() + truth.variance()) / 400);
      assertThat(own.draws().mean()).as(metric).isCloseTo(truth.mean(), within(4 * error));
      assertThat(own.draws().sd()).as(metric).isLessThan(2 * truth.sd());
    }
  }

  @Test
  void aCallCentreShowsItsEffectsTeamsPausesAndRedials() {
    Snapshot twin = CENTRE.learned(72);
    Map<String, InputSummary> inputs = twin.inputs();
    assertNear(inputs.get("buyers.arrivals").mean(), 120);
    assertNear(inputs.get("buyers.attributes").values().get("mean of tokens"), 100);
    assertNear(inputs.get("agents.service").values().get("tokens per doubling"), 2);
    assertNear(inputs.get("agents.service").values().get("topic billing"), 1.5);
    assertNear(inputs.get("agents.owners.service").mean(), 120);
    assertNear(inputs.get("agents.wrap_up").mean(), 30);
    assertNear(inputs.get("agents.teams").values().get("sales"), 2);
    assertNear(inputs.get("agents.redial").shares().get("chance"), 0.4);
    assertNear(inputs.get("agents.redial").mean(), 600);
    assertNear(inputs.get("agents.to").values().get("odds of exit, topic billing"), 1.0 / 16);
    assertNear(inputs.get("chat.service").mean(), 180);
    assertNear(inputs.get("chat.return").shares().get("chance"), 0.1);
    assertThat(twin.warnings()).isEmpty();
    assertForecastsLikeThePlant(
        CENTRE, 72, 4, "agents.mean_wait", "agents.abandoned", "chat.mean_wait", "chat.arrivals");
  }

  @Test
  void serverIdsTellWhoServesWhat() {
    World world =
        new World(
            """
            sources:
              a: {arrivals: {rate: 40/h}}
              b: {arrivals: {rate: 15/h}}
            stations:
              desk:
                teams: <{only: {servers: 4, serves: [a]}, both: {servers: 1}}|learn>
                service: {exponential: {mean: 3m}}
            """);
    Map<String, InputSummary> inputs = world.learned(72).inputs();
    assertNear(inputs.get("desk.teams").values().get("serve a"), 5);
    assertNear(inputs.get("desk.teams").values().get("serve b"), 1);
    assertNear(inputs.get("desk.servers").mean(), 5);
    assertForecastsLikeThePlant(world, 72, 4, "desk.a.mean_wait", "desk.b.mean_wait");
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "learn"})
  void theSizeOfAClusterShowsInWhichJobsDidNotFit(String backfill) {
    World world =
        new World(
            """
            attributes: {processors: number}
            sources:
              jobs: {arrivals: {rate: 12/h}<, attributes: {processors: {1: 5, 3: 3, 8: 2, 16: 1}}|>}
            stations:
              gpu: {servers: <24|learn>, units: processors, backfill: %s, service: {exponential: {mean: 15m}}}
            """
                .formatted(backfill));
    assertNear(world.learned(96).inputs().get("gpu.servers").mean(), 24);
    assertForecastsLikeThePlant(world, 96, 6, "gpu.utilization", "gpu.mean_wait");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<{lognormal: {mean: 3h, sd: 2h}|{learn: auto>, hours: {weekly: {mon-fri: {\"08:00\": 1,"
            + " \"17:00\": 0}}}}",
        "<{lognormal: {mean: 3h, sd: 2h}, hours: {weekly: {mon-fri: {\"08:00\": 1, \"17:00\":"
            + " 0}}}}|{learn: auto, hours: learn}>",
        "<{gamma: {shape: 3, mean: 3d}|{learn: auto>, ends_at: \"11:00\"}",
        "<{gamma: {shape: 3, mean: 3d}, ends_at: \"11:00\"}"
            + "|{learn: auto, ends_at: learn, drift: none}>"
      })
  void durationsFollowTheirClock(String service) {
    World world =
        new World(
            "sources: {cases: {arrivals: {rate: 4/h}}}\n"
                + "stations: {office: {servers: unlimited, service: "
                + service
                + "}}");
    assertForecastsLikeThePlant(world, 24 * 29 + 8, 4, "office.completed");
    Forecast night = world.learned(24 * 29 + 20).forecast(new Request(8 * 3600, 100, 1));
    // By day some 35 end in eight hours.
    assertThat(night.metric("office.completed").draws().mean()).isLessThan(1);
  }

  /** One rush a day says little of drift, whose rare shocks then make an sd a poor measure. */
  @Test
  void aLearnedTimeOfDayThatMayDriftHasIntervalsOfUse() {
    World world =
        new World(
            """
            sources: {cases: {arrivals: {rate: 4/h}}}
            stations:
              office:
                servers: unlimited
                service: <{gamma: {shape: 3, mean: 3d}, ends_at: "11:00"}|{learn: auto, ends_at: learn}>
            """);
    double hours = 24 * 29 + 8;
    Request request = new Request(4 * 3600, 2000, 1);
    Draws own = world.learned(hours).forecast(request).metric("office.completed").draws();
    Draws truth =
        World.after(world.plant(), world.events(hours), hours)
            .forecast(request)
            .metric("office.completed")
            .draws();
    assertThat(truth.mean()).isBetween(own.quantile(0.25), own.quantile(0.75));
    assertThat(own.quantile(0.75) - own.quantile(0.25))
        .isLessThan(2 * (truth.quantile(0.75) - truth.quantile(0.25)));
  }

  @Test
  void aRouteMayDependOnWhereAnEntityHasBeen() {
    World world =
        new World(
            """
            sources: {parts: {arrivals: {rate: 20/h}, to: check}}
            stations:
              check:
                servers: unlimited
                service: {constant: 1m}
                to: <{by: {visited.rework: {0: {rework: 0.6, exit: 0.4}, otherwise: exit, 1: exit}}}|{learn: auto, by: [visited]}>
              rework: {servers: unlimited, service: {constant: 2m}, to: check}
            """);
    List<Visit> visits = new ArrayList<>();
    world.learned(48).trace(new Request(48 * 3600, 1, 1), visits::add);
    Map<Long, Long> reworks =
        visits.stream()
            .filter(visit -> visit.station() == 1)
            .collect(Collectors.groupingBy(Visit::entity, Collectors.counting()));
    assertThat(reworks.size()).isBetween(450, 700);
    // With shares alone, over a third of them would come again.
    assertThat(reworks.values().stream().filter(count -> count > 1).count()).isLessThan(20);
  }

  @Test
  void whatIsLeftOfAJobFollowsItsSize() {
    World world =
        new World(
            """
            attributes: {size: number}
            sources: {jobs: {arrivals: {rate: 20/h}<, attributes: {size: {lognormal: {mean: 10, sd: 15}}}|>}}
            stations: {farm: {servers: unlimited, service: <{gamma: {shape: 100, mean: 1m}, per: size}|{learn: auto, by: [size]}>}}
            """);
    List<Event> events = new ArrayList<>(world.events(24));
    for (String size : List.of("4", "40")) {
      for (EventType type : List.of(EventType.ARRIVE, EventType.START)) {
        events.add(
            Event.of(Plant.OPENING + 24 * 3600 - 60, type, "job" + size, "", "")
                .with(Map.of("size", size)));
      }
    }
    Snapshot twin = World.after(world.twin(), events, 24);
    for (int size : new int[] {4, 40}) {
      Finish finish =
          twin.forecast(new Request(7200, 400, 1), new Questions(0, "job" + size), () -> {})
              .finish();
      Distribution truth = new Gamma(100, 60.0 * size);
      for (double p : new double[] {0.05, 0.5, 0.95}) {
        // Such a quantile has a standard error of about 1.5%, from 480 jobs and 400 runs.
        assertThat(60 + finish.quantile(p)).isCloseTo(truth.quantile(p), withinPercentage(6));
      }
    }
  }

  /** Every fifth does not come, and the others are from five minutes early to ten late. */
  private static List<Event> appointments(double hours) {
    RandomStream random = RandomStream.of(1);
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < 6 * hours; i++) {
      double slot = Plant.OPENING + 86_400 + 600.0 * i;
      events.add(
          new Event(
              Event.micros(slot - 86_400),
              false,
              EventType.ORDER,
              "p" + i,
              "",
              "",
              "",
              "",
              slot,
              "",
              Event.Origin.UNKNOWN,
              Map.of(Event.DUE, Long.toString((long) slot + 600))));
      double came = slot + random.uniform(-300, 600);
      for (EventType type :
          random.uniform() < 0.2
              ? List.<EventType>of()
              : List.of(EventType.ARRIVE, EventType.START, EventType.END)) {
        events.add(Event.of(came + (type == EventType.END ? 300 : 0), type, "p" + i, "", ""));
      }
    }
    return events.stream()
        .filter(event -> Event.seconds(event.time()) <= Plant.OPENING + 3600 * hours)
        .sorted(Comparator.comparingLong(Event::time))
        .toList();
  }

  private static final World CLINIC =
      new World(
          """
          forecasts: none
          sources: {patients: {arrivals: {learn: exponential, drift: none}, appointments: learn}}
          stations: {room: {servers: unlimited, service: {constant: 5m}}}
          """);

  @Test
  void appointmentsComeAsTheEarlierOnesDidAndAreNoWalkIns() {
    Snapshot twin = World.after(CLINIC.twin(), appointments(120), 120);
    assertNear(twin.inputs().get("patients.appointments").shares().get("no_show"), 0.2);
    assertNear(twin.inputs().get("patients.appointments").mean(), 150);
    Request request = new Request(10 * 3600, 1000, 1);
    Forecast.Outcome arrivals = twin.forecast(request).metric("room.arrivals");
    assertThat(arrivals.draws().mean()).isCloseTo(48, within(4 * 60 * Math.sqrt(0.16 / 576)));
    FirstPassage.OrderOutcome order = twin.firstPassage(request).orders().get("p600");
    assertThat(order.onTime())
        .isCloseTo(0.8 * 2 / 3, within(4 * Math.sqrt(0.25 / 576 + 0.25 / 1000)));
    assertThat(twin.forecast(new Request(48 * 3600, 2, 1)).warnings())
        .anyMatch(warning -> warning.contains("still to be placed"));
  }

  @Test
  void aKnownCampaignIsNotLearnedAsTheUsualRate() {
    World world =
        new World(
            """
            sources:
              calls:
                arrivals: <{rate: 60/h}|learn>
                demand:
                  - {from: 2024-01-02T00:00, until: 2024-01-03T00:00, factor: 3}
                  - {from: 2024-01-03T02:00, until: 2024-01-03T03:00, rate: 600/h}
            stations: {desk: {servers: unlimited, service: {constant: 1s}}}
            """);
    assertNear(world.learned(48).inputs().get("calls.arrivals").mean(), 60);
    assertForecastsLikeThePlant(world, 48, 2, "desk.arrivals");
    Draws arrivals =
        world.learned(48).forecast(new Request(3 * 3600, 200, 1)).metric("desk.arrivals").draws();
    assertThat(arrivals.mean()).isCloseTo(720, within(arrivals.sd()));
  }

  @Test
  void allOfItOutlastsARestartAtAnyMoment() {
    Map.of(CENTRE, CENTRE.events(10), CLINIC, appointments(48))
        .forEach(
            (world, events) -> {
              Bench unbroken = new Bench(world.twin()).offer(events);
              TwinState state = new Bench(world.twin()).state();
              Random random = new Random(1);
              for (Event event : events) {
                state.apply(
                    new Entry("", Bench.READ, 0, 0, new Entry.Received(event)), published -> {});
                if (random.nextInt(60) == 0) {
                  Saved saved = Cbor.read(Cbor.write(state.save()));
                  state = new TwinState(state.plan(), "");
                  state.load(saved);
                  assertThat(state.changes().any()).isFalse();
                }
              }
              Request request = new Request(7200, 20, 1);
              assertThat(
                      ResultJson.forecast(
                          state
                              .twin()
                              .freeze(state.twin().intake().present())
                              .get()
                              .forecast(request),
                          true))
                  .isEqualTo(
                      ResultJson.forecast(
                          unbroken
                              .state()
                              .twin()
                              .freeze(state.twin().intake().present())
                              .get()
                              .forecast(request),
                          true));
            });
  }

  @Test
  void aStoredTwinKeepsItsAttributesWhenTheModelListsOthers() {
    Bench before = new Bench(CENTRE.twin()).offer(CENTRE.events(10));
    Bench after =
        new Bench(
            CENTRE
                .twin()
                .replace(
                    "attributes: {tokens: number,", "attributes: {age: number, tokens: number,")
                .replace("mixed:", "general:"),
            before.store);
    assertThat(after.changes).allMatch(changes -> changes.reset().isEmpty());
    for (String path :
        List.of(
            "/inputs/buyers.attributes/values/mean of tokens/q50",
            "/inputs/agents.service/values/tokens per doubling/q50")) {
      double was = before.forecast().at(path).asDouble();
      assertThat(after.forecast().at(path).asDouble())
          .isPositive()
          .isCloseTo(was, withinPercentage(2));
    }
  }
}
