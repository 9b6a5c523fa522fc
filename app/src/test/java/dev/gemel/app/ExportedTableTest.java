package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A simulated log as another tool exports it: its own names, and the date apart from the times. */
class ExportedTableTest {
  private static final Object[] SPAN = {"--from", "Called", "--to", "Done", "--json"};

  @TempDir Path folder;

  /** Visits over three days. One runs past midnight, and the last has not ended. */
  private Path table(String extraName, String extraValue, boolean apart) throws IOException {
    StringBuilder text = new StringBuilder("Card,Room,Called,Done" + extraName + "\n");
    Function<LocalDateTime, String> cell =
        time ->
            (apart ? DateTimeFormatter.ISO_LOCAL_TIME : DateTimeFormatter.ISO_LOCAL_DATE_TIME)
                .format(time);
    for (int i = 0; i < 50; i++) {
      LocalDateTime from = LocalDateTime.parse("2025-03-03T13:59:00").plusHours(i);
      LocalDateTime to = from.plus(100 + 200 * (i % 2) + 7 * (i % 5), ChronoUnit.SECONDS);
      text.append(
          String.join(
                  ",",
                  "c" + i,
                  i % 2 == 0 ? "east" : "west",
                  cell.apply(from),
                  i == 49 ? "" : cell.apply(to))
              + extraValue.replace("DATE", from.toLocalDate().toString())
              + "\n");
    }
    return Files.writeString(Files.createTempFile(folder, "visits", ".csv"), text);
  }

  private static Run run(Object[] last, Object... first) {
    return Run.of(Stream.concat(Stream.of(first), Stream.of(last)).toArray());
  }

  @Test
  void aColumnOfDatesGivesTheResultOfWholeTimes() throws IOException {
    Path whole = table("", "", false);
    Path apart = table(",Visit day", ",DATE", true);
    JsonNode expected = run(SPAN, "fit", whole, "--family", "gamma").json().get("fits");
    Run dated = run(SPAN, "fit", apart, "--family", "gamma");
    assertThat(dated.json().get("fits")).isEqualTo(expected);
    assertThat(dated.err()).contains("take their date from 'Visit day'");
    assertThat(run(SPAN, "drivers", apart, "--ignore", "Card").json().get("dependence"))
        .isEqualTo(run(SPAN, "drivers", whole, "--ignore", "Card").json().get("dependence"));
    assertThat(
            Run.of(
                    "fit",
                    apart,
                    "--column",
                    "Called",
                    "--as",
                    "arrivals",
                    "--family",
                    "exponential",
                    "--json")
                .json()
                .get("fits"))
        .isEqualTo(
            Run.of("fit", whole, "--column", "Called", "--family", "exponential", "--json")
                .json()
                .get("fits"));

    Path two = table(",Visit day,Born", ",DATE,1970-01-02", true);
    assertThat(run(SPAN, "fit", two).err()).contains("'Born'", "choose with --date");
    assertThat(run(SPAN, "fit", two, "--family", "gamma", "--date", "Visit day").json().get("fits"))
        .isEqualTo(expected);
  }

  @Test
  void withNoDatesAnOpenVisitIsPointedOut() throws IOException {
    Path undated = table("", "", true);
    assertThat(run(SPAN, "fit", undated, "--family", "gamma", "--skip-bad").err())
        .contains("line 51: this has not ended", "--date");
    assertThat(
            run(SPAN, "drivers", undated, "--ignore", "Card")
                .json()
                .at("/importance/Room")
                .asDouble())
        .isGreaterThan(0.9);
  }

  @Test
  void initLeadsToTheMappingStepByStep() throws IOException {
    Path log = table(",Visit day", ",DATE", true);
    assertThat(Run.of("init", log).err()).contains("'Card', 'Room', 'Called'", "--map");
    Object[] times = {"--map", "started=Called", "--map", "ended=Done"};
    assertThat(run(times, "init", log).err()).contains("'13:59:00' has no date", "--map date=");
    assertThat(run(times, "init", log, "--map", "date=Visit day").err())
        .contains("if one of 'Card', 'Room' does");
    Run mapped = run(times, "init", log, "--map", "date=Visit day", "--map", "entity=Card");
    assertThat(mapped.exit()).isZero();
    assertThat(mapped.err()).doesNotContain("warning");
  }

  @Test
  void fieldsOfInnerObjectsAreColumns() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("events.jsonl"),
            """
            {"at": "2025-03-17T09:00:00", "step": "arrive", "ticket": {"no": 1}}
            {"at": "2025-03-17T09:01:00", "step": "start", "ticket": {"no": 1}}
            {"at": "2025-03-17T09:02:00", "step": "arrive", "ticket": {}}
            """);
    Path model =
        Files.writeString(
            folder.resolve("desk.yaml"),
            Files.readString(Run.example("queue.yaml"))
                + "\nlog: {time: at, type: step, entity: ticket.no, station: none}\n");
    Run run =
        Run.of("forecast", model, log, "--at", "17/03/2025 09:03", "--replications", 8, "--json");
    assertThat(run.json().get("at").asText()).isEqualTo("2025-03-17T09:03:00Z");
    assertThat(run.json().at("/state/desk/in_service").asInt()).isOne();
    assertThat(run.err()).contains("line 3: 'ticket.no' is missing", "log.entity");
  }

  @Test
  void typosGetASuggestion() throws IOException {
    Path queue = Run.example("queue.yaml");
    assertThat(Run.of("simulate", queue, "--for", "1h", "--set", "desk.servers=3").err())
        .contains("write 'stations.desk.servers'");
    assertThat(Run.of("optimize", queue, "--for", "1h", "--target", "desk.utilization<80").err())
        .contains("from 0 to 1");
    assertThat(Run.of("init", "log.csv", "--zone", "new york").err()).contains("America/New_York");
    assertThat(Run.of("fit", table("", "", false), "--as", "service").err())
        .contains("--from and --to");
  }

  @Test
  void similarSpellingsOfACategoryAreReportedAndAccentsAreNormalised() throws IOException {
    Path table = table("", "", false);
    String clean = Files.readString(table).replace("east", "caf\u00e9");
    JsonNode expected = run(SPAN, "drivers", Files.writeString(table, clean)).json();
    assertThat(
            run(SPAN, "drivers", Files.writeString(table, clean.replaceFirst("\u00e9", "e\u0301")))
                .json())
        .isEqualTo(expected);
    assertThat(
            run(SPAN, "drivers", Files.writeString(table, clean.replaceFirst("west", "West")))
                .err())
        .contains("'West' and 'west' count as two values");
  }
}
