package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.state.ByteSlice;
import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.Journal;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.watch.RecordedTwin;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredTwinTest {
  /**
   * A simulated works with most mechanisms. Where it has two values, the first is the plant's and
   * the second its twin's.
   */
  private static final String WORKS =
      """
      version: 1
      name: works
      forecasts: {every: 6h, horizon: 6h, replications: 20}
      sources:
        plain: {arrivals: <{rate: {daily: {"06:00": 12/h, "20:00": 1/h}}}|learn>, to: cut}
        rush: {arrivals: <{exponential: {mean: 40m}}|{learn: exponential, drift: none}>, priority: 1, to: cut}
        kits: {arrivals: <{gamma: {shape: 3, mean: 1h}}|{learn: weibull}>, batch: <{discrete_uniform: {min: 1, max: 3}}|learn>, to: cut}
      stations:
        cut:
          servers: {daily: {"06:00": 2, "20:00": 1}}
          preempt: resume
          service: <{lognormal: {mean: 5m, sd: 3m}}|{learn: lognormal}>
          patience: <{exponential: {mean: 30m}}|{learn: exponential}>
          balk: <{2: 0.3}|learn>
          abandon_to: {cut: 0.3, exit: 0.7}
          transport: <{exponential: {mean: 4m}}|{learn: exponential, drift: none}>
          split: 2
          to: join
        join:
          servers: 2
          assemble: {pieces: 2}
          service: {constant: 2m}
          to: <{pack: 0.8, exit: 0.2}|learn>
        pack:
          servers: <2|learn>
          wrap_up: {constant: 20s}
          service: <{gamma: {shape: 2, mean: 6m}}|learn>
          classes: {rush: {service: <{gamma: {shape: 2, mean: 3m}}|{learn: gamma}>}}
      """;

  private static final String WORKS_PLANT = WORKS.replaceAll("<([^|<>]*)\\|[^<>]*>", "$1");
  static final String WORKS_TWIN = WORKS.replaceAll("<[^|<>]*\\|([^<>]*)>", "$1");

  private static final String DESK_PLANT =
      "{version: 1, name: desk, sources: {calls: {arrivals: {exponential: {mean: 1m}}}}, stations:"
          + " {agents: {servers: 3, service: {gamma: {shape: 2, mean: 150s}}, patience:"
          + " {exponential: {mean: 10m}}}}}";
  private static final String DESK =
      "{version: 1, name: desk, forecasts: none, sources: {calls: {arrivals: learn, to: agents}},"
          + " stations: {agents: {servers: learn, service: {learn: gamma}, patience: {learn:"
          + " exponential}}}}";

  static List<Event> works(double hours) {
    List<Event> events = new ArrayList<>(Plant.events(WORKS_PLANT, hours, 4));
    for (int i = events.size() - 50; i > 0; i -= 700) {
      double time = Event.seconds(events.get(i).time());
      events.add(
          i, Event.of(time, i % 1400 < 700 ? EventType.FAIL : EventType.REPAIR, "", "pack", ""));
      events.add(i, Event.of(4.1e9, EventType.ARRIVE, "misdated" + i, "cut", "plain"));
      events.add(i, events.get(i - 5));
    }
    return events;
  }

  @Test
  void aTwinThatIsTakenUpAgainAndAgainEqualsAnUnbrokenOne() {
    List<Event> events = works(80);
    Bench unbroken = new Bench(WORKS_TWIN).offer(events);
    Bench broken = new Bench(WORKS_TWIN);
    List<Publication> published = new ArrayList<>();
    Random random = new Random(1);
    for (int from = 0, until; from < events.size(); from = until) {
      until = Math.min(events.size(), from + 1 + random.nextInt(Math.min(600, 20 + from)));
      published.addAll(broken.offer(events.subList(from, until)).published);
      broken = new Bench(WORKS_TWIN, broken.store);
      assertThat(broken.changes).isEmpty();
    }
    assertThat(broken.forecast()).isEqualTo(unbroken.forecast());
    assertThat(published)
        .isEqualTo(unbroken.published)
        .extracting(Publication::output)
        .contains(OutputTopic.SCORES, OutputTopic.REJECTED);
    assertThat(
            Arrays.mismatch(Cbor.write(broken.state().save()), Cbor.write(unbroken.state().save())))
        .isEqualTo(-1);
  }

  @Test
  void aCheckpointAtAnyMomentLosesNothing() {
    List<Event> events = works(60);
    Twin direct = new Twin(ModelFile.parse(WORKS_TWIN, "model").model());
    TwinState state = new Bench(WORKS_TWIN).state();
    Random random = new Random(2);
    for (int i = 0; i < events.size(); i++) {
      direct.offer(events.get(i));
      state.apply(
          new Entry("", Bench.READ, 0, 0, new Entry.Received(events.get(i))), published -> {});
      if (random.nextInt(i < 300 ? 10 : 100) == 0) {
        Saved saved = Cbor.read(Cbor.write(state.save()));
        state = new TwinState(state.plan(), "");
        state.load(saved);
      }
    }
    Request request = new Request(7200, 20, 1);
    assertThat(state.twin().intake().counts()).isEqualTo(direct.counts());
    assertThat(
            ResultJson.forecast(
                state.twin().freeze(state.twin().intake().present()).get().forecast(request), true))
        .isEqualTo(ResultJson.forecast(direct.snapshot().forecast(request), true));
  }

  @Test
  void aChangedModelKeepsTheInputsThatItLeftAlone() {
    List<Event> events =
        Plant.events(DESK_PLANT, 30, 1).stream().map(event -> event.with("", "")).toList();
    Bench before = new Bench(DESK).offer(events);
    String changed =
        DESK.replace("{learn: gamma}", "{learn: weibull}")
            .replace("sources: {", "sources: {mails: {arrivals: learn, to: inbox}, ")
            .replace("stations: {", "stations: {inbox: {servers: 1, service: {constant: 1m}}, ");
    JsonNode was = before.forecast();
    Bench after = new Bench(changed, before.store);
    JsonNode is = after.forecast();

    assertThat(after.changes)
        .containsExactly(
            new RecordedTwin.Changes(List.of("mails.arrivals", "agents.service"), List.of()));
    for (String kept :
        List.of(
            "/inputs/calls.arrivals",
            "/inputs/agents.patience",
            "/inputs/agents.servers",
            "/state/agents",
            "/events")) {
      assertThat(is.at(kept)).as(kept).isNotEmpty().isEqualTo(was.at(kept));
    }
    assertThat(is.at("/inputs/agents.service/family").asText()).isEqualTo("weibull");
    assertThat(is.at("/inputs/agents.service/observations").asInt())
        .isLessThan(was.at("/inputs/agents.service/observations").asInt() / 2);

    after.offer(
        List.of(Event.of(Plant.OPENING + 30 * 3600, EventType.ARRIVE, "m", "inbox", "mails")));
    Bench again = new Bench(changed, after.store);
    assertThat(again.changes).isEmpty();
    assertThat(again.forecast()).isEqualTo(after.forecast());
    assertThat(again.state().changes().describe()).contains("reset", "agents.service");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "  rush: .*\\n|    classes: .*\\n",
        "    (?:preempt|abandon_to|balk|transport|wrap_up): .*\\n",
        "    to: learn\\n  pack:(?s:.*)"
      })
  void aModelThatLosesPartsGoesOn(String parts) {
    List<Event> events = works(14);
    Bench before = new Bench(WORKS_TWIN).offer(events.subList(0, events.size() - 200));
    Bench after =
        new Bench(WORKS_TWIN.replaceAll(parts, ""), before.store)
            .offer(events.subList(events.size() - 200, events.size()));
    assertThat(after.published).noneMatch(each -> each.json().contains("Gemel failed"));
    assertThat(after.changes.stream().flatMap(change -> change.removed().stream()))
        .isSubsetOf("rush", "pack");
    assertThat(after.forecast().at("/inputs/plain.arrivals/observations").asInt())
        .isGreaterThan(80);
    assertThat(after.forecast().at("/metrics/cut.arrivals/mean").asDouble()).isPositive();
  }

  @Test
  void aSnapshotDecadesAheadStaysFinite() {
    RecordedTwin twin = new Bench(WORKS_TWIN).offer(works(8)).state().twin();
    assertThat(
            twin.freeze(Event.micros(4.1e9)).get().inputs().get("pack.servers").mean().quantile(1))
        .isLessThan(1000);
  }

  @Test
  void stateOfALaterFormatIsRefusedAndLeftAlone() {
    NavigableMap<String, byte[]> store =
        new Bench(DESK).offer(Plant.events(DESK_PLANT, 1, 1)).store;
    store.lastEntry().getValue()[0] = 99;
    assertThatThrownBy(() -> new Bench(DESK, store))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("format 99", "newer Gemel");
  }

  @Test
  void anEntryThatCannotBeDecodedIsReportedAsDamage() {
    Bench bench = new Bench(DESK).offer(Plant.events(DESK_PLANT, 1, 1));
    bench.log("twin//journal").append(List.of(new ByteSlice(new byte[] {0, 1, 2})));
    assertThatThrownBy(() -> new Bench(DESK, bench.store))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is damaged", "cut short");
  }

  @Test
  void aFaultWhileItLoadsKeepsItsTraceAndIsNotCalledDamage() {
    Bench bench = new Bench(DESK).offer(Plant.events(DESK_PLANT, 1, 1));
    RuntimeException fault = new IllegalArgumentException("a simulated fault");
    Journal journal = new Journal("", bench::log);

    assertThatThrownBy(
            () ->
                new StoredTwin(
                    new ServingPlan(
                        ModelFile.parse(DESK.replace("gamma", "weibull"), "model"),
                        bench.state().plan().topic()),
                    "",
                    journal,
                    changes -> {
                      throw fault;
                    }))
        .isInstanceOf(StoredTwin.LoadException.class)
        .hasMessageNotContaining("damaged")
        .cause()
        .isSameAs(fault);
  }

  @Test
  void aLeapIntoTheFutureDoesNotEndALiveTwin() throws IOException {
    Bench bench = new Bench(DESK);
    for (int i = 0; i < 90; i++) {
      double now = Plant.OPENING + 10 * i;
      bench.apply(
          new Entry.Received(
              Event.of(now + (i / 30 == 1 ? 365 * 86_400 : 0), EventType.ARRIVE, "e" + i, "", "")),
          (long) (1000 * now));
    }
    assertThat(bench.state().twin().intake().counts().accepted()).isEqualTo(60);
    assertThat(bench.published(OutputTopic.REJECTED))
        .hasSize(30)
        .allMatch(letter -> letter.get("reason").asText().contains("in the future"));
  }

  private static void arrivals(Bench bench, double from, int count, long read) {
    for (int i = 0; i < count; i++) {
      bench.apply(
          new Entry.Received(Event.of(from + 30 * i, EventType.ARRIVE, from + "e" + i, "", "")),
          read);
    }
  }

  @Test
  void aSenderThatBeginsDecadesAheadDoesNotEndANewTwin() {
    Bench bench = new Bench(DESK);
    arrivals(bench, 4.07e9, 40, Bench.READ);
    arrivals(bench, Plant.OPENING, 50, Bench.READ);
    assertThat(bench.state().twin().intake().counts())
        .returns(50L, EventCounts::accepted)
        .returns(40L, EventCounts::rejected);
  }

  @Test
  void theDeadLettersAreTheEventsThatStayRejected() throws IOException {
    long read = 1000 * (long) (Plant.OPENING + 500 * 86_400);
    Bench bench = new Bench(DESK);
    arrivals(bench, 0, 1, read);
    arrivals(bench, Plant.OPENING, 50, read);
    arrivals(bench, Plant.OPENING + 400 * 86_400, 3, read);
    Bench restarted = new Bench(DESK, bench.store);
    arrivals(restarted, Plant.OPENING + 1500, 10, read);
    arrivals(restarted, Plant.OPENING + 90 * 86_400, 20, read);

    assertThat(restarted.state().twin().intake().counts())
        .returns(80L, EventCounts::accepted)
        .returns(4L, EventCounts::rejected);
    assertThat(bench.published(OutputTopic.REJECTED))
        .singleElement()
        .matches(letter -> letter.get("record").asText().contains("1970-"));
    assertThat(restarted.published(OutputTopic.REJECTED))
        .hasSize(3)
        .allMatch(letter -> letter.get("record").asText().contains("2025-"));
  }

  @Test
  void onlyAnAcceptedEventEndsASilence() {
    Bench bench = new Bench(DESK);
    long now = System.currentTimeMillis();
    arrivals(bench, Plant.OPENING, 5, now - 3_600_000);
    arrivals(bench, Plant.OPENING, 5, now);
    bench.apply(
        new Entry.Received(Event.of(Plant.OPENING + 200, EventType.ARRIVE, "a", "renamed", "")),
        now);
    assertThat(bench.state().silence().orElseThrow()).isGreaterThanOrEqualTo(3600);
    arrivals(bench, Plant.OPENING + 300, 1, now);
    assertThat(bench.state().silence().orElseThrow()).isLessThan(3600);
  }

  @Test
  void aChangedModelNeitherTakesUpDeadLettersNorDropsEventsInSilence() throws IOException {
    Bench before =
        new Bench(DESK)
            .offer(
                List.of(
                    Event.of(Plant.OPENING, EventType.ARRIVE, "a", "agents", ""),
                    Event.of(Plant.OPENING + 1, EventType.ARRIVE, "b", "agents", ""),
                    Event.of(Plant.OPENING + 2, EventType.ARRIVE, "c", "clerks", "")));
    Bench after = new Bench(DESK.replace("agents", "clerks"), before.store);
    after.apply(new Entry.Skipped());
    assertThat(after.state().twin().intake().counts().accepted()).isZero();
    assertThat(after.published(OutputTopic.REJECTED)).hasSize(2);
  }

  @Test
  void aClassKeepsItsRateWhenAnotherLeavesTheirStream() {
    String model =
        """
        version: 1
        name: desk
        forecasts: none
        sources:
          calls: {arrivals: RATE, to: desk}
          chats: {arrivals: RATE, to: desk}
          mails: {arrivals: RATE, to: desk}
        stations: {desk: {servers: unlimited, service: {constant: 1m}}}
        """;
    String twin = model.replace("RATE", "learn");
    Bench before =
        new Bench(twin).offer(Plant.events(model.replace("RATE", "{rate: 60/h}"), 30, 1));
    assertThat(new Bench(twin, new TreeMap<>(before.store)).forecast())
        .isEqualTo(before.forecast());

    Bench after = new Bench(twin.replaceAll("  mails.*\n", ""), before.store);

    assertThat(after.forecast().at("/inputs/calls.arrivals/mean/q50").asDouble())
        .isCloseTo(60, withinPercentage(450 / Math.sqrt(200)));
  }
}
