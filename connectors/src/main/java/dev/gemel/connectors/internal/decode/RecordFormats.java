package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.table.RecordParser;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The wire formats of records, by the names that {@code log.format} takes. */
public final class RecordFormats {
  public static final String DEFAULT = "json";
  private static final String SPARKPLUG = "sparkplug";

  /** What a decoder is made from. */
  private record Parts(MappingRules rules, JsonRows rows, DecodingContext context) {
    RecordDecoder in(Envelope envelope) {
      return new JsonDecoder(rows, envelope, context.registry());
    }
  }

  /** A schema's id tells Avro and Protobuf apart, so their names only say what to expect. */
  private static final Map<String, Function<Parts, RecordDecoder>> DECODERS =
      Map.of(
          DEFAULT,
          parts -> parts.in(Envelope.NONE),
          "avro",
          parts -> parts.in(Envelope.NONE),
          "protobuf",
          parts -> parts.in(Envelope.NONE),
          "connect",
          parts -> parts.in((tree, record) -> ConnectEnvelope.payload(tree)),
          "debezium",
          parts -> parts.in(new DebeziumEnvelope()),
          "cloudevents",
          parts -> parts.in(new CloudEventsEnvelope(parts.rules)),
          "telegraf",
          parts -> new TelegrafDecoder(parts.rows, parts.in(TelegrafDecoder::open)),
          "influx",
          parts -> new TelegrafDecoder(parts.rows, parts.in(TelegrafDecoder::open)),
          "otlp",
          parts -> parts.in(new OtlpEnvelope(parts.rules)),
          SPARKPLUG,
          parts -> new SparkplugDecoder(parts.rules, parts.rows, parts.context));

  private RecordFormats() {}

  public static Set<String> names() {
    return DECODERS.keySet();
  }

  /** Whether its decoder must remember something of earlier records. */
  public static boolean needsMemory(String format) {
    return format.equals(SPARKPLUG);
  }

  /** For the records of a file, in which any inner field may be guessed to be a column. */
  public static RecordParser parser(MappingRules rules) {
    return decoder(rules.format(), rules, true, DecodingContext.inMemory(null));
  }

  static RecordDecoder decoder(
      String format, MappingRules rules, boolean flattens, DecodingContext context) {
    JsonRows rows =
        new JsonRows(
            flattens
                || !format.equals(DEFAULT)
                || rules.namedColumns().anyMatch(name -> name.contains(".")),
            rules::recognises);
    return requireNonNull(DECODERS.get(format), format).apply(new Parts(rules, rows, context));
  }
}
