package dev.gemel.connectors.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;

/**
 * Holds answers against the OpenAPI document: each key is declared, has its type, and is there if
 * required.
 */
final class OpenApi {
  static final JsonNode DOCUMENT = read();

  private OpenApi() {}

  static void check(String path, String method, int status, JsonNode answer) {
    JsonNode responses =
        DOCUMENT
            .get("paths")
            .path(path.replaceFirst("(?<=/api/twins/)[^/]+", "{name}"))
            .path(method)
            .path("responses");
    JsonNode response =
        responses.has("" + status) || status < 300
            ? responses.path("" + status)
            : DOCUMENT.at("/components/responses/Error");
    check(response.at("/content/application~1json/schema"), answer, path);
  }

  private static void check(JsonNode given, JsonNode value, String place) {
    JsonNode schema =
        given.has("$ref") ? DOCUMENT.at(given.get("$ref").asText().substring(1)) : given;
    String type = value.getNodeType().name().toLowerCase(Locale.ROOT);
    assertThat(schema.path("type").toString())
        .as(place)
        .containsAnyOf(type, value.isIntegralNumber() ? "integer" : type);
    schema
        .path("required")
        .forEach(key -> assertThat(value.has(key.asText())).as(place + " has " + key).isTrue());
    value.forEachEntry(
        (key, inner) ->
            check(
                schema.path("properties").has(key)
                    ? schema.get("properties").get(key)
                    : schema.path("additionalProperties"),
                inner,
                place + "/" + key));
    if (value.isArray()) {
      value.forEach(item -> check(schema.path("items"), item, place + "/*"));
    }
  }

  private static JsonNode read() {
    try {
      return Server.JSON.readTree(HttpApi.class.getResourceAsStream("openapi.json"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
