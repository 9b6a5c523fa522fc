package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.wire.ProtoSchema;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * OpenTelemetry's spans, as OTLP's JSON or Protobuf. A span is a visit without a wait, at the
 * station of its service. Spans of calls and of inner steps would count the same work again, so
 * they are left out unless the model's rules mention {@code kind}.
 */
final class OtlpEnvelope implements Envelope {
  /**
   * The fields that are read, with their numbers in opentelemetry-proto and their names in its
   * JSON.
   */
  private static final ProtoSchema SCHEMA =
      new ProtoSchema(
          "OTLP",
          """
          syntax = "proto2";
          message Traces { repeated OfResource resourceSpans = 1; }
          message OfResource { optional Resource resource = 1; repeated OfScope scopeSpans = 2; }
          message Resource { repeated Pair attributes = 1; }
          message OfScope { repeated Span spans = 2; }
          message Span {
            optional bytes traceId = 1; optional bytes spanId = 2; optional bytes parentSpanId = 4;
            optional string name = 5; optional int32 kind = 6;
            optional fixed64 startTimeUnixNano = 7; optional fixed64 endTimeUnixNano = 8;
            repeated Pair attributes = 9;
          }
          message Pair { optional string key = 1; optional Any value = 2; }
          message Any {
            optional string stringValue = 1; optional bool boolValue = 2;
            optional int64 intValue = 3; optional double doubleValue = 4;
          }
          """,
          List.of());

  private static final List<String> KINDS =
      List.of("unspecified", "internal", "server", "client", "producer", "consumer");
  private static final int MAX_SHARED = 64;

  private final MappingRules rules;
  private final boolean allKinds;

  OtlpEnvelope(MappingRules rules) {
    this.rules = rules;
    allKinds = rules.namedColumns().anyMatch("kind"::equals);
  }

  /** Protobuf begins with the tag of its first field, which is also a line feed. */
  @Override
  public Optional<JsonNode> decodeBinary(byte[] value) {
    if (value.length == 0 || value[0] != '\n') {
      return Optional.empty();
    }
    try {
      return Optional.of(SCHEMA.decode(value));
    } catch (BadInputException e) {
      if (JsonDecoder.text(value).endsWith("}")) {
        return Optional.empty();
      }
      throw e;
    }
  }

  @Override
  public JsonNode open(JsonNode tree, RawRecord record) {
    if (!tree.has("resourceSpans")) {
      return tree;
    }
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    for (JsonNode resource : tree.get("resourceSpans")) {
      for (JsonNode scope : resource.path("scopeSpans")) {
        scope.path("spans").forEach(span -> rows.add(row(span, resource.path("resource"))));
      }
    }
    return rows;
  }

  private JsonNode row(JsonNode span, JsonNode resource) {
    String written = span.path("kind").asText("0");
    String kind =
        written.matches("[0-5]")
            ? KINDS.get(Integer.parseInt(written))
            : written.replace("SPAN_KIND_", "").toLowerCase(Locale.ROOT);
    if (!allKinds
        && !kind.equals("server")
        && !kind.equals("consumer")
        && !span.path("parentSpanId").asText("").isEmpty()) {
      return span.path("");
    }
    ObjectNode row = JsonNodeFactory.instance.objectNode().put("kind", kind);
    Stream.of("traceId", "spanId", "parentSpanId", "name", "startTimeUnixNano", "endTimeUnixNano")
        .forEach(key -> row.put(key, span.path(key).asText("")));
    Stream.concat(
            span.path("attributes").valueStream(),
            resource.path("attributes").valueStream().limit(MAX_SHARED))
        .forEach(
            pair ->
                row.putIfAbsent(
                    pair.path("key").asText(),
                    pair.path("value").valueStream().findFirst().orElse(null)));
    standIn(row, Field.ENTITY, "spanId");
    standIn(row, Field.STATION, "service.name");
    standIn(row, Field.ARRIVED, "startTimeUnixNano");
    standIn(row, Field.STARTED, "startTimeUnixNano");
    standIn(row, Field.ENDED, "endTimeUnixNano");
    return row;
  }

  private void standIn(ObjectNode row, Field field, String column) {
    if (!rules.columns().containsKey(field.label())) {
      row.set(field.label(), row.get(column));
    }
  }
}
