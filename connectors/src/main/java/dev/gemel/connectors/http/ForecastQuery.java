package dev.gemel.connectors.http;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.model.Setting;
import dev.gemel.connectors.text.Spans;
import dev.gemel.connectors.text.Timestamp;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Suggestion;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The body of a request for a forecast. */
record ForecastQuery(
    Request request,
    @Nullable Instant at,
    boolean draws,
    List<Setting> settings,
    Questions questions,
    List<String> conditions,
    boolean waits) {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  static final List<String> KEYS =
      List.of(
          "horizon",
          "replications",
          "seed",
          "at",
          "draws",
          "set",
          "chance",
          "bands",
          "entity",
          "wait");

  static ForecastQuery parse(String body, ZoneId zone, Request usual) {
    JsonNode json;
    try {
      json = JSON.readTree(body.isBlank() ? "{}" : body);
    } catch (JsonProcessingException e) {
      json = JSON.nullNode();
    }
    if (!json.isObject()) {
      throw new BadInputException(
          "the body is not a JSON object; send one like {\"horizon\": \"1h\"}");
    }
    for (Map.Entry<String, JsonNode> entry : json.properties()) {
      if (!KEYS.contains(entry.getKey())) {
        throw new BadInputException(
            "unknown key " + quote(entry.getKey()) + "; " + Suggestion.of(entry.getKey(), KEYS));
      }
    }
    Request request =
        new Request(
            read(json, "horizon", ForecastQuery::seconds).orElse(usual.horizon()),
            0,
            read(
                    json,
                    "replications",
                    value -> (int) Math.max(-1, Math.min(Integer.MAX_VALUE, whole(value))))
                .orElse(usual.replications()),
            read(json, "seed", ForecastQuery::whole).orElse(usual.seed()),
            usual.threads());
    return new ForecastQuery(
        request,
        read(json, "at", value -> Timestamp.parse(value.asText()).in(zone)).orElse(null),
        read(json, "draws", ForecastQuery::flag).orElse(false),
        read(json, "set", ForecastQuery::settings).orElse(List.of()),
        new Questions(
            read(json, "bands", ForecastQuery::seconds).orElse(0.0),
            read(json, "entity", JsonNode::asText).orElse(null)),
        read(
                json,
                "chance",
                all ->
                    (all.isArray() ? all.valueStream() : Stream.of(all))
                        .map(JsonNode::asText)
                        .distinct()
                        .toList())
            .orElse(List.of()),
        read(json, "wait", ForecastQuery::flag).orElse(true));
  }

  private static double seconds(JsonNode value) {
    return value.isNumber() ? value.asDouble() : Spans.parse(value.asText());
  }

  private static <T> Optional<T> read(JsonNode json, String key, Function<JsonNode, T> reader) {
    try {
      return json.hasNonNull(key) ? Optional.of(reader.apply(json.get(key))) : Optional.empty();
    } catch (BadInputException e) {
      throw e.at(key);
    }
  }

  private static long whole(JsonNode value) {
    if (!value.canConvertToExactIntegral() || !value.canConvertToLong()) {
      throw new BadInputException(
          quote(value.toString()) + " is not a whole number; send one, without quotes");
    }
    return value.asLong();
  }

  private static boolean flag(JsonNode value) {
    if (!value.isBoolean()) {
      throw new BadInputException(
          quote(value.toString()) + " is neither true nor false; send one of them, without quotes");
    }
    return value.asBoolean();
  }

  /** An object of paths and values, or {@code PATH=VALUE} texts as on the command line. */
  private static List<Setting> settings(JsonNode set) {
    if (set.size() > 1000) {
      throw new BadInputException("the limit is 1000 settings; send fewer");
    }
    if (set.isObject()) {
      return set.propertyStream()
          .map(
              entry ->
                  new Setting(
                      entry.getKey(),
                      entry.getValue().isTextual()
                          ? entry.getValue().asText()
                          : entry.getValue().toString()))
          .toList();
    }
    return (set.isArray() ? set.valueStream() : Stream.of(set))
        .map(text -> Setting.parse(text.asText()))
        .toList();
  }
}
