package dev.gemel.connectors.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.decode.RecordReader.RowResult;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordReaderTest {
  private static final Event.Origin ORIGIN = new Event.Origin("offset ", 7);
  private static final String ARRIVAL = "{\"time\": 100, \"type\": \"arrive\", \"entity\": \"a\"}";

  @TempDir Path folder;

  /** Records like {@code batch north/100/arrive/a south/101/arrive/b}. */
  private static List<Row> batch(RawRecord record) {
    List<String> words = List.of(new String(record.value(), UTF_8).split(" ", -1));
    if (!words.get(0).equals("batch")) {
      throw new BadInputException("this is no batch");
    }
    List<String> names = List.of("site", "time", "type", "entity");
    return words.stream()
        .skip(1)
        .map(word -> new Row(0, names, List.of(word.split("/", -1)), null))
        .toList();
  }

  private static MappingRules rules(String keys) {
    return ModelFile.layout(keys, "log").rules("site");
  }

  private static List<RowResult> read(RecordDecoder decoder, String value) {
    return new RecordReader(decoder, rules("format: json"), ZoneOffset.UTC)
        .read(new RawRecord(value.getBytes(UTF_8)), ORIGIN, 0);
  }

  private static List<String> entities(List<RowResult> results) {
    return results.stream().flatMap(row -> row.events().stream()).map(Event::entity).toList();
  }

  @Test
  void eachRowOfARecordHasItsOwnSiteAndIsRejectedAlone() {
    List<RowResult> results =
        read(
            RecordReaderTest::batch,
            "batch north/100/arrive/a east/soon/arrive/b south/102/arrive/c");
    assertThat(results).extracting(RowResult::site).containsExactly("north", "east", "south");
    assertThat(entities(results)).containsExactly("a", "c");
    assertThat(results.get(1).fault()).startsWith("offset 7: 'soon' is not a time");
  }

  @Test
  void aRecordWithNoRowsIsSkipped() {
    assertThat(read(RecordReaderTest::batch, "batch"))
        .containsExactly(new RowResult("", List.of(), null));
  }

  @Test
  void plainJsonIsAcceptedBesideAnotherFormat() {
    assertThat(entities(read(RecordReaderTest::batch, ARRIVAL))).containsExactly("a");
    assertThat(read(RecordReaderTest::batch, "neither").get(0).fault())
        .isEqualTo("offset 7: this is no batch");
  }

  @Test
  void aBugInADecoderRejectsTheRecordAndDoesNotStopTheStream() {
    RecordDecoder broken =
        record -> {
          throw new IllegalStateException("bug");
        };
    assertThat(read(broken, "x").get(0).fault()).contains("bug", "please report it");
  }

  @Test
  void aFileIsReadByTheDecoderOnlyIfItIsInThatFormat() throws IOException {
    assertThat(rows("broken\n\nbatch n/1/arrive/a n/2/arrive/b\nbatch\nbatch n/3/end/a\n"))
        .containsExactly("1 this is no batch", "3 a", "3 b", "5 a");
    assertThat(rows("time,type,entity\n1,arrive,a\n")).containsExactly("2 a");
    assertThat(rows(ARRIVAL)).containsExactly("1 a");
  }

  private List<String> rows(String text) throws IOException {
    RecordDecoder decoder = RecordReaderTest::batch;
    Path file = Files.writeString(folder.resolve("log"), text);
    List<String> rows = new ArrayList<>();
    try (Table table = Table.open(file, null, "time"::equals, decoder, warning -> {})) {
      table.forEach(
          row ->
              rows.add(
                  row.line() + " " + (row.fault() == null ? row.cell("entity") : row.fault())));
    }
    return rows;
  }

  @Test
  void aFileAndATopicGiveTheSameEvents() throws IOException {
    List<String> records =
        List.of(
            ARRIVAL,
            "{\"entity\": \"b\", \"arrived\": 101, \"started\": 102, \"ended\": 103, \"server\":"
                + " \"s\"}",
            "{\"time\": \"1970-01-01T00:02:00\", \"type\": \"capacity\", \"value\": 3}");
    RecordReader reader = new RecordReader(rules("format: json"), ZoneOffset.UTC);
    Stream<Event> streamed =
        records.stream()
            .flatMap(
                record -> reader.read(new RawRecord(record.getBytes(UTF_8)), ORIGIN, 0).stream())
            .flatMap(row -> row.events().stream());
    Path file = Files.write(folder.resolve("log"), records);
    assertThat(json(streamed))
        .hasSize(5)
        .isEqualTo(
            json(LogReader.read(List.of(file), ZoneOffset.UTC, warning -> {}).events().stream()));
  }

  private static List<String> json(Stream<Event> events) {
    return events.map(event -> EventJson.write(event, false)).toList();
  }

  @Test
  void aSkipRuleCanTestANestedFieldOfARecord() {
    RecordReader reader = new RecordReader(rules("skip: [{meta.test: 'yes'}]"), ZoneOffset.UTC);
    String record = ARRIVAL.replace("}", ", \"meta\": {\"test\": \"yes\"}}");
    assertThat(reader.read(new RawRecord(record.getBytes(UTF_8)), ORIGIN, 0))
        .containsExactly(new RowResult("", List.of(), null));
  }

  @Test
  void anUnknownFormatIsRefusedWithTheKnownOnes() {
    assertThatThrownBy(() -> rules("format: morse"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("morse", "json");
  }
}
