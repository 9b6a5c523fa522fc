package dev.gemel.connectors.internal.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.wire.AvroSchema;
import dev.gemel.connectors.internal.wire.ProtoSchema;
import dev.gemel.connectors.internal.wire.RegistryClient;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WireFormatsTest {
  private static final Event.Origin ORIGIN = new Event.Origin("offset ", 7);
  private static final Map<String, String> FORMATS =
      Map.of(
          "avro",
          "avro",
          "framed",
          "json",
          "protobuf",
          "protobuf",
          "cloudevents",
          "cloudevents",
          "sparkplug",
          "sparkplug",
          "otlp",
          "otlp");

  @TempDir Path folder;

  private static RecordReader reader(String keys, RegistryClient registry) {
    return new RecordReader(
        ModelFile.layout(keys, "log").rules(null),
        ZoneId.of("Asia/Tokyo"),
        DecodingContext.inMemory(registry));
  }

  private static List<String> read(RecordReader reader, List<RawRecord> records) {
    return records.stream()
        .flatMap(record -> reader.read(record, ORIGIN, 0).stream())
        .flatMap(
            row ->
                row.fault() != null
                    ? Stream.of(row.fault())
                    : row.events().stream().map(WireFormatsTest::text))
        .toList();
  }

  private static List<String> read(String keys, String... records) {
    return read(
        reader(keys, null),
        Stream.of(records)
            .map(text -> new RawRecord(text.replace('\'', '"').getBytes(UTF_8)))
            .toList());
  }

  private static String text(Event event) {
    return String.join(
            " ",
            Event.instant(event.time()).toString(),
            event.type().label(),
            event.entity(),
            event.station(),
            event.sensor(),
            Double.isNaN(event.value()) ? "" : "" + event.value())
        .replaceAll(" +", " ")
        .strip();
  }

  private List<String> readFile(String keys, byte[] bytes) throws IOException {
    return LogReader.read(
            List.of(Files.write(folder.resolve("log"), bytes)),
            ZoneId.of("Asia/Tokyo"),
            ModelFile.layout(keys, "log"),
            Conventions.UNSTATED,
            warning -> {})
        .events()
        .stream()
        .map(WireFormatsTest::text)
        .toList();
  }

  private static List<String> plain() {
    return read(reader("format: json", null), Encoded.records("plain"));
  }

  @Test
  void otherEncodersGiveTheEventsOfPlainJson() throws IOException {
    assertThat(plain()).hasSize(18);
    try (Encoded mock = new Encoded();
        RegistryClient registry = new RegistryClient(mock.url(), Map.of(), false, warning -> {})) {
      FORMATS.forEach(
          (name, format) ->
              assertThat(read(reader("format: " + format, registry), Encoded.records(name)))
                  .as(name)
                  .isEqualTo(plain()));
    }
    assertThat(readFile("format: json", Encoded.bytes(Encoded.ALL.get("parquet"))))
        .isEqualTo(plain());
  }

  @Test
  void withoutARegistryOnlyJsonCanBeRead() {
    assertThat(read(reader("format: json", null), Encoded.records("framed"))).isEqualTo(plain());
    assertThat(read(reader("format: json", null), Encoded.records("avro")))
        .hasSize(18)
        .allMatch(fault -> fault.endsWith("give --schema-registry"));
  }

  @Test
  void aRecordWaitsWhileTheRegistryIsAwayAndAnUnknownSchemaIsRejected() throws Exception {
    List<String> warnings = new CopyOnWriteArrayList<>();
    try (Encoded mock = new Encoded();
        RegistryClient registry =
            new RegistryClient(
                mock.url(),
                Map.of(),
                true,
                warning -> {
                  warnings.add(warning);
                  mock.status = 200;
                })) {
      mock.status = 503;
      assertThat(read(reader("format: avro", registry), Encoded.records("avro")))
          .isEqualTo(plain());
      assertThat(warnings).hasSize(2).noneMatch(warning -> warning.contains("s3cret"));
      assertThat(
              read(
                  reader("format: avro", registry),
                  List.of(new RawRecord(new byte[] {0, 0, 0, 0, 99, 1}))))
          .singleElement()
          .asString()
          .contains("has no /schemas/ids/99");
    }
  }

  @Test
  void debeziumsWallClockTimesAreInTheModelsZoneAndDeletionsAreNoEvents() {
    String keys =
        "format: debezium\nentity: id\ntime: changed\ntype: status\nvalues: {type: {NEW: arrive}}";
    String schema =
        "'schema': {'fields': [{'field': 'after', 'fields': [{'field': 'changed', 'name':"
            + " 'io.debezium.time.MicroTimestamp'}]}]}";
    String change =
        "{'op': 'c', 'before': null, 'after': {'id': 4, 'status': 'NEW', 'changed':"
            + " 1742198400000000}}";
    assertThat(
            read(
                keys,
                "{" + schema + ", 'payload': " + change + "}",
                "{'op': 'd', 'before': {'id': 4}, 'after': null}"))
        .containsExactly("2025-03-16T23:00:00Z arrive 4");
    assertThat(read(keys + "\ndates: local", change))
        .containsExactly("2025-03-16T23:00:00Z arrive 4");
    assertThat(reader(keys, null).read(null, ORIGIN, 0).get(0).fault()).isNull();
  }

  @Test
  void telegrafsJsonAndLineProtocolAgree() {
    String keys = "format: telegraf\nsensors: {made: completed}";
    List<String> expected = List.of("2025-03-17T08:00:00Z reading a b completed 12.0");
    assertThat(
            read(
                keys,
                "{'metrics': [{'name': 'm', 'tags': {'station': 'a b'}, 'fields': {'made': 12},"
                    + " 'timestamp': 1742198400}, {'name': 'cpu', 'fields': {'idle': 3},"
                    + " 'timestamp': 1742198400}]}"))
        .isEqualTo(expected);
    assertThat(
            read(
                keys,
                "# comment\nm,station=a\\ b made=12i,note='x, \\'y\\' z' 1742198400000000000\n"))
        .isEqualTo(expected);
    assertThat(read(keys, "m,station made=1"))
        .singleElement()
        .asString()
        .contains("line protocol at character 10");
  }

  @Test
  void aSparkplugAliasNeedsItsBirthAndKeepsItsSign() {
    List<RawRecord> records = Encoded.records("sparkplug");
    assertThat(read(reader("format: sparkplug", null), records.subList(1, 2)))
        .allMatch(fault -> fault.contains("rebirth"));
    assertThat(
            RecordReader.rows(
                ModelFile.layout("format: sparkplug", "log").rules(null),
                DecodingContext.inMemory(null),
                records))
        .allMatch(row -> row.cell("tilt").equals("-5"));
  }

  @Test
  void aRowsKeyIsNoEventsIdAndHeadersAreColumns() {
    RawRecord record =
        new RawRecord(
            "{\"id\": 4, \"time\": 9, \"type\": \"start\"}".getBytes(UTF_8),
            name -> name.equals(RawRecord.MQTT_TOPIC) ? "plant/mill/events".getBytes(UTF_8) : null);
    Event event =
        reader("entity: id\nstation: topic.2", null).read(record, ORIGIN, 0).get(0).events().get(0);
    assertThat(List.of(event.entity(), event.station(), event.id()))
        .containsExactly("4", "mill", "");
  }

  @Test
  void filesAndTopicsGiveTheSameEventsHoweverTheyAreWrapped() throws IOException {
    Map<String, UnaryOperator<String>> envelopes =
        Map.of(
            "json",
            row -> row,
            "connect",
            row -> "{'schema': null, 'payload': " + row + "}",
            "debezium",
            row -> "{'op': 'u', 'after': " + row + "}",
            "cloudevents",
            row -> "{'specversion': '1.0', 'data': " + row + "}",
            "telegraf",
            row -> "{'name': 'm', 'fields': " + row + "}");
    List<String> formats = List.copyOf(new TreeSet<>(envelopes.keySet()));
    Random random = new Random(1);
    for (int world = 0; world < 60; world++) {
      String format = formats.get(world % formats.size());
      List<String> rows = new ArrayList<>();
      List<String> expected = new ArrayList<>();
      for (int i = 0, time = 1_742_198_400;
          i < 3 * (1 + world % 9);
          i++, time += 1 + random.nextInt(99)) {
        String type = List.of("arrive", "start", "end").get(i % 3);
        rows.add(
            envelopes
                .get(format)
                .apply(
                    "{'time': "
                        + time
                        + ", 'type': '"
                        + type
                        + "', 'entity': 'e"
                        + i / 3
                        + "', 'extra': [{'a': 1}]}"));
        expected.add(Instant.ofEpochSecond(time) + " " + type + " e" + i / 3);
      }
      List<String> records = new ArrayList<>();
      for (int from = 0, to; from < rows.size(); from = to) {
        to = Math.min(rows.size(), from + 1 + random.nextInt(4));
        String list = rows.subList(from, to).toString();
        records.add(
            switch (random.nextInt(format.equals("json") ? 3 : 2)) {
              case 0 -> String.join("", rows.subList(from, to));
              case 1 -> list;
              default -> "{'id': 7, 'events': " + list + "}";
            });
      }
      assertThat(read("format: " + format, records.toArray(String[]::new)))
          .as(format)
          .isEqualTo(expected);
      assertThat(
              readFile(
                  "format: " + format,
                  String.join("\n", records).replace('\'', '"').getBytes(UTF_8)))
          .as(format)
          .isEqualTo(expected);
    }
  }

  @Test
  void damagedRecordsAreRejectedInTheirOwnWords() throws IOException {
    Random random = new Random(2);
    try (Encoded mock = new Encoded();
        RegistryClient registry = new RegistryClient(mock.url(), Map.of(), false, warning -> {})) {
      for (String name : new TreeSet<>(FORMATS.keySet())) {
        List<RawRecord> records = Encoded.records(name);
        for (String format : List.of(FORMATS.get(name), "telegraf", "debezium")) {
          RecordReader reader = reader("format: " + format, registry);
          for (int i = 0; i < 600; i++) {
            RawRecord record = records.get(i % records.size());
            byte[] value =
                Arrays.copyOf(
                    record.value(),
                    Math.max(
                        6,
                        record.value().length
                            - random.nextInt(2) * random.nextInt(record.value().length)));
            random
                .ints(1 + random.nextInt(3), 5, value.length)
                .forEach(at -> value[at] = (byte) random.nextInt(256));
            assertThat(read(reader, List.of(new RawRecord(value, record.header()))))
                .noneMatch(result -> result.contains("please report"));
          }
        }
      }
    }
  }

  @Test
  void sizeAndNestingHaveLimits() {
    assertThat(read("format: debezium", "[".repeat(5000) + "]".repeat(5000)))
        .singleElement()
        .asString()
        .contains("not valid JSON");
    assertThat(read("format: otlp", "{'a': '" + "x".repeat(600_000) + "'}"))
        .singleElement()
        .asString()
        .contains("over the limit");
    AvroSchema nulls =
        new AvroSchema(
            org.apache.avro.Schema.createArray(
                org.apache.avro.Schema.create(org.apache.avro.Schema.Type.NULL)));
    assertThatThrownBy(
            () -> nulls.decode(new java.io.ByteArrayInputStream(new byte[] {-2, -1, -1, 127, 0})))
        .hasMessageContaining("at most");
    assertThatThrownBy(() -> new ProtoSchema("deep", "message A {".repeat(99), List.of()))
        .hasMessageContaining("the limit");
  }
}
