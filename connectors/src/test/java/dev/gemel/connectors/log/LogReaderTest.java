package dev.gemel.connectors.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.flow.Visit;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogReaderTest {
  private static final String VISITS =
      """
      entity,station,arrived,started,ended,outcome,server
      a,café,2024-01-01T10:00:00,2024-01-01T10:00:05,2024-01-01T10:01:00,served,A1
      b,café,2024-01-01T10:00:02,,2024-01-01T10:00:30,abandoned,
      c,café,2024-01-01T10:00:40,,,,
      """;

  private static final String EVENTS =
      """
      {"time": "2024-01-01T10:01:00", "type": "end", "entity": "a", "station": "café", "server": "A1"}
      {"time": 1704103200, "type": "arrive", "entity": "a", "station": "café", "extra": {"nested": [1]}}
      {"time": "2024-01-01T10:00:02Z", "type": "arrive", "entity": "b", "station": "café", "server": null}
      {"time": "2024-01-01T10:00:05", "type": "start", "entity": "a", "station": "café", "server": "A1"}
      {"time": "2024-01-01T10:00:30", "type": "abandon", "entity": "b", "station": "café"}
      {"time": "2024-01-01T10:00:40", "type": "arrive", "entity": "c", "station": "café"}
      """;

  @TempDir Path folder;

  private Log read(byte[] content, ZoneId zone) throws IOException {
    return LogReader.read(
        List.of(Files.write(folder.resolve("log"), content)), zone, warning -> {});
  }

  private Log read(String content) throws IOException {
    return read(content.getBytes(StandardCharsets.UTF_8), ZoneOffset.UTC);
  }

  private static List<String> meaning(Log log) {
    assertThat(log.reasons()).isEmpty();
    return log.events().stream().map(event -> EventJson.write(event, false)).toList();
  }

  @Test
  void aVisitLogMeansTheEventsThatItImplies() throws IOException {
    assertThat(meaning(read(VISITS))).hasSize(6).isEqualTo(meaning(read(EVENTS)));
  }

  static Stream<String> asPeopleSaveIt() {
    return Stream.of(
        "\uFEFF" + VISITS.replace("\n", "\r\n"),
        VISITS.replace('\n', '\r'),
        VISITS.replace("é", "e\u0301"),
        VISITS.replace("2024-01-01T", "1/1/24 "),
        VISITS.replace("2024-01-01T", "Mon 1 Jan 2024 "),
        "[\n" + EVENTS.strip().replace("}\n", "},\n") + "\n]",
        "sep=;\n" + VISITS.replace(',', ';'),
        "Calls, by visit\n\n" + VISITS.replace(',', '\t') + "\t\t\t\n\n",
        VISITS.replace(",", " , ").replace("entity", "\"Entity\"").replace("café", "\"café\""),
        VISITS.replace(",,", ",NULL,").replace("T10", " 10"),
        VISITS
            .replace("c,café", "entity,station,arrived,started,ended,outcome,server\nc,café")
            .replace(",,,,", ""));
  }

  @ParameterizedTest
  @MethodSource("asPeopleSaveIt")
  void aFileAsPeopleSaveItGivesTheCleanResult(String text) throws IOException {
    assertThat(meaning(read(text))).isEqualTo(meaning(read(VISITS)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void theEncodingIsFound(String encoding) throws IOException {
    assertThat(meaning(read(EVENTS.getBytes(Charset.forName(encoding)), ZoneOffset.UTC)))
        .isEqualTo(meaning(read(VISITS)));
  }

  @Test
  void badRowsAreCountedWithTheirLinesAndSkipped() throws IOException {
    Log csv =
        read(
            "Title\n"
                + VISITS
                + "d,café,soon,,,,\n"
                + "e,café,2024-01-01T10:05:00,2024-01-01T10:04:00,,,\n"
                + ",café,0,,,,\n");
    assertThat(csv.events()).hasSize(6);
    assertThat(csv.reasons())
        .satisfiesExactly(
            reason -> assertThat(reason).contains("line 6", "'soon' is not a time"),
            reason -> assertThat(reason).contains("line 7", "'started'"),
            reason -> assertThat(reason).contains("line 8", "'entity' is missing"));
    Log json =
        read(
            "{\"time\": \n"
                + EVENTS
                + "\n[1]\n{\"time\": 1, \"type\": \"arive\"}\n"
                + "x".repeat(2 * JsonRows.MAX_LENGTH));
    assertThat(json.events()).hasSize(6);
    assertThat(json.reasons())
        .satisfiesExactly(
            reason -> assertThat(reason).contains("line 1", "not valid JSON"),
            reason -> assertThat(reason).contains("line 9", "not a JSON object"),
            reason -> assertThat(reason).contains("line 10", "did you mean 'arrive'?"),
            reason -> assertThat(reason).contains("line 11", "limit"));
  }

  @Test
  void aFileThatCannotBeUsedIsRefusedWithTheMend() {
    assertThatThrownBy(() -> read(VISITS.replace("started", "begun")))
        .hasMessageContainingAll("line 1", "no column 'started'", "'log' in the model");
    assertThatThrownBy(() -> read(VISITS.replace("2024-01-01T", "3/4/2024 ")))
        .hasMessageContainingAll("line 2", "day or the month", "--dates dmy");
    assertThatThrownBy(() -> read(VISITS.replace("a,café", "a,\"café")))
        .hasMessageContainingAll("line 2", "quote");
    assertThatThrownBy(() -> read("[\n{},\n{]"))
        .hasMessageContainingAll("line 3", "not valid JSON");
    assertThatThrownBy(() -> read("PK\u0003\u0004...")).hasMessageContaining("save it again");
    assertThatThrownBy(
            () ->
                LogReader.read(List.of(folder.resolve("none.csv")), ZoneOffset.UTC, warning -> {}))
        .hasMessageContaining("none.csv: no such file");
  }

  @Test
  void aClockChangeAddsNoFalseHourAndItsAmbiguityIsMarked() throws IOException {
    String log =
        """
        entity,arrived,started,ended
        spring,2024-03-31T01:58:00,2024-03-31T01:58:00,2024-03-31T03:01:00
        autumn,2024-10-27T02:58:00,2024-10-27T02:58:00,2024-10-27T02:01:00
        second pass,2024-10-27T02:10:00,2024-10-27T02:59:00,2024-10-27T03:02:00
        """;
    List<Event> events =
        read(log.getBytes(StandardCharsets.UTF_8), ZoneId.of("Europe/Madrid")).events();
    for (String entity : List.of("spring", "autumn", "second pass")) {
      List<Event> own = events.stream().filter(event -> event.entity().equals(entity)).toList();
      assertThat(Event.seconds(own.get(2).time() - own.get(1).time())).as(entity).isEqualTo(180);
      assertThat(own.get(1).timeIsGuessed()).isEqualTo(!entity.equals("spring"));
    }
  }

  @Test
  void aWrittenLogReadsBackAndKeepsNamesFromBecomingFormulas() throws IOException {
    Model model =
        ModelFile.parse(
                "{version: 1, name: x, sources: {c: {arrivals: learn}}, stations: {'=1+1, \"q\"':"
                    + " {servers: 1, service: learn}}}",
                "m")
            .model();
    Visit visit = new Visit(7, 0, 0, 0, 1.5, 2, Double.NaN, Visit.Outcome.UNFINISHED);
    Path path = folder.resolve("written.csv");
    try (VisitLogWriter writer =
        new VisitLogWriter(path, model, Instant.ofEpochSecond(100), code -> "")) {
      writer.write(visit);
    }
    assertThat(Files.readString(path)).contains("'=1+1");
    assertThat(meaning(read(Files.readString(path))))
        .isEqualTo(
            Event.of(visit, model, 100).stream()
                .map(event -> EventJson.write(event, false))
                .toList());
  }

  @Test
  void aLaterRowSettlesHowDatesAreWritten() throws IOException {
    String log = "time,type,entity\n%s,arrive,a\n%s,arrive,b";
    List<String> clean = meaning(read(log.formatted("2024-04-03T12:00:00", "2024-04-13T10:00:05")));
    assertThat(meaning(read(log.formatted("03/04/2024 12:00", "13/04/2024 10:00:05"))))
        .isEqualTo(clean);
    assertThat(meaning(read(log.formatted("4/3/2024 12:00 PM", "4/13/2024 10:00:05 AM"))))
        .isEqualTo(clean);
    assertThat(meaning(read(log.formatted("45385.5", "45395.416725")))).isEqualTo(clean);
    assertThat(meaning(read(log.formatted("45385.5", "145395.416725"))).get(0))
        .contains("1970-01-01T12:36:25.5");
    assertThat(read(log.formatted("13/04/2024 12:00", "4/13/2024 10:00")).reasons())
        .singleElement()
        .asString()
        .contains("line 3", "day first");
  }
}
