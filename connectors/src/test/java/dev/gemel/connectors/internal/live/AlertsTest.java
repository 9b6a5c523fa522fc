package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The keys of alerts in a model file, and what a stored twin publishes of alerts and scores. */
class AlertsTest {
  private static final String PLANT =
      "{version: 1, name: desk, sources: {calls: {arrivals: {exponential: {mean: 20s}}}}, stations:"
          + " {agents: {servers: 11, service: {exponential: {mean: 180s}}, patience: {exponential:"
          + " {mean: 10m}}}}}";
  private static final String TWIN =
      "{version: 1, name: desk, forecasts: {every: 30m, horizon: 1h, replications: 100}, sources:"
          + " {calls: {arrivals: learn}}, alerts: {long waits: {when: agents.mean_wait > 2m,"
          + " within: 2h, chance: 0.7}}, stations: {agents: {servers: 11, service: {learn:"
          + " exponential}, patience: {exponential: {mean: 10m}}}}}";

  private static List<String> alerts(Bench bench, String kind, double from, double until)
      throws IOException {
    return bench.published(OutputTopic.ALERTS).stream()
        .filter(
            alert -> {
              double hour =
                  (Instant.parse(alert.get("at").asText()).getEpochSecond() - Plant.OPENING) / 3600;
              return alert.get("kind").asText().equals(kind) && hour > from && hour <= until;
            })
        .map(alert -> alert.get("name").asText() + " " + alert.get("state").asText())
        .toList();
  }

  @Test
  void eachScoreIsPublishedWithTheCountOfItsWindow() throws IOException {
    List<Event> events = Plant.events(PLANT, 4, 2);
    Bench bench = new Bench(TWIN).offer(events);
    assertThat(bench.published(OutputTopic.ALERTS)).isEmpty();
    List<JsonNode> scores = bench.published(OutputTopic.SCORES);
    assertThat(scores)
        .hasSize(5)
        .allSatisfy(
            score -> {
              long at = Event.micros(Instant.parse(score.get("at").asText()));
              assertThat(score.at("/metrics/agents.arrivals/actual").asLong())
                  .isEqualTo(
                      events.stream()
                          .filter(
                              event ->
                                  event.type() == EventType.ARRIVE
                                      && event.time() > at
                                      && event.time() <= at + Event.micros(3600))
                          .count());
            });
    assertThat(scores).allMatch(score -> score.at("/metrics/agents.mean_wait/covered").isBoolean());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "alerts: {a: {when: agents.wait > 2m}} | did you mean",
        "alerts: {a: {when: agents.mean_wait}} | is not a condition",
        "alerts: {a: {when: agents.mean_wait > 2m, chance: 70}} | from 0 to 1",
        "alerts: {a: {chance: 0.7}} | 'when' is missing",
        "forecasts: none, alerts: {a: {when: agents.lost > 0}} | take out",
        "forecasts: {every: 25m, horizon: 1h} | whole number of times",
        "sites: north | a list like",
        "sites: [a/b] | cannot name a site"
      })
  void aWrongKeyGetsItsMend(String keys, String fix) {
    assertThatThrownBy(
            () -> ModelFile.parse(PLANT.replace("name: desk", "name: desk, " + keys), "desk.yaml"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("desk.yaml, line 1")
        .hasMessageContaining(fix);
  }

  @Test
  void anAlertClearsOnceWhenTheModelNoLongerSchedulesForecasts() throws IOException {
    Bench before =
        new Bench(TWIN.replace("agents.mean_wait > 2m", "agents.arrivals > 0"))
            .offer(Plant.events(PLANT, 1, 1));
    assertThat(alerts(before, "rule", 0, 1)).containsExactly("long waits firing");
    String unwatched =
        TWIN.replaceAll("forecasts: \\{[^}]*}", "forecasts: none")
            .replaceAll("alerts: \\{[^}]*}},", "");
    Bench after = new Bench(unwatched, before.store);
    after.apply(new Entry.Skipped());
    assertThat(alerts(after, "rule", 0, 1)).containsExactly("long waits cleared");
    Bench again = new Bench(unwatched, after.store);
    again.apply(new Entry.Skipped());
    assertThat(again.published).isEmpty();
    assertThat(again.state().watch().alerts().firing()).isEmpty();
  }

  @Test
  void aRuleThatIsChangedOrRemovedWhileTheTwinIsStoppedIsStillPublished() throws IOException {
    String rule = "{long waits: {when: agents.arrivals > 0, chance: 0.7}}";
    String watchful = TWIN.replaceAll("\\{long waits: [^}]*}}", rule);
    List<Event> events = Plant.events(PLANT, 2, 1);
    Bench before = new Bench(watchful).offer(events.subList(0, 400));
    assertThat(alerts(before, "rule", 0, 2)).containsExactly("long waits firing");
    Bench after =
        new Bench(watchful.replace("long waits", "calls"), before.store)
            .offer(events.subList(400, events.size()));
    assertThat(alerts(after, "rule", 0, 2))
        .containsExactlyInAnyOrder("long waits cleared", "calls firing");
  }

  @Test
  void aRuleMayNameAPercentile() throws IOException {
    Bench bench =
        new Bench(TWIN.replace("agents.mean_wait > 2m", "agents.p99_wait > 5s"))
            .offer(Plant.events(PLANT, 4, 2));
    assertThat(alerts(bench, "rule", 0, 4)).contains("long waits firing");
  }
}
