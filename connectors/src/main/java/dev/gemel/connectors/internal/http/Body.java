package dev.gemel.connectors.internal.http;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The JSON object that a request sent. A fault names its key. */
final class Body {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final int MAX_TEXTS = 1000;

  private final JsonNode json;

  /** It may have only these keys. */
  Body(String text, List<String> keys) {
    json = parse(text);
    if (!json.isObject()) {
      throw new BadInputException(
          "the body is not a JSON object; send one like {\"horizon\": \"1h\"}");
    }
    for (Map.Entry<String, JsonNode> entry : json.properties()) {
      if (!keys.contains(entry.getKey())) {
        throw new BadInputException(
            "unknown key " + quote(entry.getKey()) + "; " + Suggestion.of(entry.getKey(), keys));
      }
    }
  }

  Optional<String> text(String key) {
    return read(key, JsonNode::asText);
  }

  /** The text of a file, or an object as JSON. */
  Optional<String> document(String key) {
    return read(key, value -> value.isTextual() ? value.asText() : value.toString());
  }

  Optional<Instant> time(String key, ZoneId zone) {
    return read(key, value -> Timestamp.parse(value.asText()).in(zone));
  }

  Optional<Double> seconds(String key) {
    return read(
        key, value -> value.isNumber() ? value.asDouble() : DurationText.parse(value.asText()));
  }

  Optional<Double> number(String key) {
    return read(
        key, value -> require(value, value.isNumber(), "is not a number; send one").asDouble());
  }

  Optional<Long> whole(String key) {
    return read(
        key,
        value ->
            require(
                    value,
                    value.canConvertToExactIntegral() && value.canConvertToLong(),
                    "is not a whole number; send one")
                .asLong());
  }

  /** One that is out of range stays so. */
  Optional<Integer> count(String key) {
    return whole(key).map(value -> (int) Math.max(-1, Math.min(Integer.MAX_VALUE, value)));
  }

  Optional<Boolean> flag(String key) {
    return read(
        key,
        value ->
            require(value, value.isBoolean(), "is neither true nor false; send one of them")
                .asBoolean());
  }

  /** A text or a list of them. An object gives each entry as {@code KEY=VALUE}. */
  List<String> texts(String key) {
    return read(
            key,
            all -> {
              if (all.size() > MAX_TEXTS) {
                throw new BadInputException("the limit is " + MAX_TEXTS + "; send fewer");
              }
              return all.isObject()
                  ? all.propertyStream()
                      .map(
                          entry ->
                              entry.getKey()
                                  + "="
                                  + (entry.getValue().isTextual()
                                      ? entry.getValue().asText()
                                      : entry.getValue().toString()))
                      .toList()
                  : (all.isArray() ? all.valueStream() : Stream.of(all))
                      .map(JsonNode::asText)
                      .toList();
            })
        .orElse(List.of());
  }

  /** A list of objects, each as JSON. */
  List<String> rows(String key) {
    return read(
            key,
            all -> {
              if (!all.isArray() || !all.valueStream().allMatch(JsonNode::isObject)) {
                throw new BadInputException(
                    "send a list of objects, like [{\"entity\": \"A1\", \"arrived\":"
                        + " \"2026-03-02T09:00\"}]");
              }
              return all.valueStream().map(JsonNode::toString).toList();
            })
        .orElse(List.of());
  }

  private <T> Optional<T> read(String key, Function<JsonNode, T> reader) {
    try {
      return json.hasNonNull(key) ? Optional.of(reader.apply(json.get(key))) : Optional.empty();
    } catch (BadInputException e) {
      throw e.at(key);
    }
  }

  private static JsonNode require(JsonNode value, boolean sound, String otherwise) {
    if (!sound) {
      throw new BadInputException(quote(value.toString()) + " " + otherwise + ", without quotes");
    }
    return value;
  }

  private static JsonNode parse(String text) {
    try {
      return JSON.readTree(text.isBlank() ? "{}" : text);
    } catch (JsonProcessingException e) {
      return JSON.nullNode();
    }
  }
}
