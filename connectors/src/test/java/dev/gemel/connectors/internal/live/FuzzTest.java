package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.decode.RecordReader;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Seeded damage to models and events. Each must be taken, or refused with a place and a reason. */
class FuzzTest {
  private static final int ROUNDS = Integer.getInteger("gemel.fuzz", 3000);
  private static final Pattern TOKEN = Pattern.compile("[\\w.+-]+|\\S");
  private static final List<String> ODD =
      List.of(
          "",
          "0",
          "-1",
          "1e999",
          "1e-320",
          "NaN",
          "-0",
          "99999999999999999999",
          "1000000",
          "0.5",
          "null",
          "true",
          "~",
          "learn",
          "exit",
          "none",
          "any",
          "unlimited",
          "0s",
          "1ms",
          "-5m",
          "99999d",
          "2099-01-01",
          "1970-01-01T00:00:00Z",
          "0000-00-00",
          "9999-12-31T23:59:59",
          "24:00",
          "[]",
          "{}",
          "[[1]]",
          "{a: b}",
          "{\"a\": {}}",
          "*x",
          "&x",
          "<<",
          "!!java.net.URL",
          "\"",
          "'",
          "\\",
          "\\ud800",
          "\0",
          "\n",
          "\t",
          "#",
          ":",
          ",",
          "@",
          "%s",
          "é😀",
          "x".repeat(1500),
          "[".repeat(1200));
  private static final String SERVED =
      """
      sites: {field: place.name, names: [north, south]}
      forecasts: {every: 15m, horizon: 1h, replications: 100}
      alerts: {idle: {when: system.throughput < 1, within: 2h, chance: 0.7}}
      events: {lateness: 1m, resolution: 1s, expire_after: 1d, idle_after: 2s, stale_after: 5m}
      log: {entity: id, time: [at, ts], values: {type: {IN: arrive}}, skip: {kind: TEST}, missing: ["-"]}
      """;

  private static String damaged(String text, Random random) {
    String result = text;
    for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
      List<MatchResult> tokens = TOKEN.matcher(result).results().toList();
      if (tokens.isEmpty()) {
        break;
      }
      MatchResult token = tokens.get(random.nextInt(tokens.size()));
      String other =
          random.nextInt(3) == 0
              ? tokens.get(random.nextInt(tokens.size())).group()
              : ODD.get(random.nextInt(ODD.size()));
      result =
          result.substring(0, token.start())
              + other
              + (random.nextInt(40) == 0 ? "" : result.substring(token.end()));
    }
    return result;
  }

  @Test
  void aDamagedModelIsTakenOrClearlyRefused() throws IOException {
    List<String> models = new ArrayList<>(List.of(StoredTwinTest.WORKS_TWIN));
    try (Stream<Path> examples = Files.list(Path.of("../examples"))) {
      for (Path example :
          examples.filter(path -> path.toString().endsWith(".yaml")).sorted().toList()) {
        models.add(Files.readString(example).replaceAll(" *#.*", "") + SERVED);
      }
    }
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String text = damaged(models.get(round % models.size()), random);
      try {
        new Bench(text);
      } catch (BadInputException e) {
        assertThat(e.getMessage())
            .as(text)
            .startsWith("model, line ")
            .doesNotContain("Exception", "dev.gemel")
            .hasSizeLessThan(4000);
        refused++;
      } catch (RuntimeException | StackOverflowError e) {
        throw new AssertionError(text, e);
      }
    }
    assertThat(refused).isBetween(ROUNDS / 2, ROUNDS - ROUNDS / 100);
  }

  @Test
  void aDamagedEventIsTakenOrClearlyRefusedAndTheTwinGoesOn() {
    Bench bench = new Bench(StoredTwinTest.WORKS_TWIN);
    RecordReader reader =
        new RecordReader(LogLayout.USUAL.rules("place.name"), ZoneId.of("Europe/Madrid"));
    Random random = new Random(2);
    List<Event> log = StoredTwinTest.works(ROUNDS / 50.0);
    int read = 0;
    for (Event event : log) {
      String time = '"' + Event.instant(event.time()).toString() + '"';
      String whole =
          switch (random.nextInt(20)) {
            case 0 ->
                "{\"time\": "
                    + event.time() / 1000
                    + ", \"type\": \"capacity\", \"station\": \"pack\", \"value\": 2, \"place\":"
                    + " {\"name\": \"x\"}}";
            case 1 ->
                "{\"time\": "
                    + time
                    + ", \"type\": \"reading\", \"station\": \"cut\", \"sensor\": \"waiting\","
                    + " \"value\": 2, \"id\": \"r"
                    + read
                    + "\"}";
            case 2 ->
                "{\"entity\": \"v"
                    + read
                    + "\", \"station\": \"pack\", \"arrived\": "
                    + time
                    + ", \"started\": "
                    + time
                    + ", \"ended\": "
                    + time
                    + "}";
            default -> EventJson.write(event, false);
          };
      String text = random.nextBoolean() ? whole : damaged(whole, random);
      RawRecord record = new RawRecord(text.getBytes(StandardCharsets.UTF_8));
      for (RecordReader.RowResult row : reader.read(record, new Event.Origin("offset ", 7), 0)) {
        row.events().forEach(each -> bench.apply(new Entry.Received(each)));
        read += row.events().size();
        assertThat(row.site()).hasSizeLessThanOrEqualTo(text.length());
        if (row.fault() != null) {
          assertThat(row.fault())
              .as(text)
              .startsWith("offset 7: ")
              .doesNotContain("Exception", "dev.gemel", "Gemel failed")
              .hasSizeLessThan(1000);
        }
      }
    }
    EventCounts counts = bench.state().twin().intake().counts();
    assertThat(counts.accepted() + counts.rejected() + counts.duplicate()).isEqualTo(read);
    assertThat(counts.accepted()).isGreaterThan(log.size() / 3);
    assertThat(bench.published).noneMatch(letter -> letter.json().contains("Gemel failed"));
    assertThat(new Bench(StoredTwinTest.WORKS_TWIN, bench.store).forecast().get("metrics"))
        .isEqualTo(bench.forecast().get("metrics"));
  }
}
