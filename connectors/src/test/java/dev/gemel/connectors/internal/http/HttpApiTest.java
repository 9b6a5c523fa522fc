package dev.gemel.connectors.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests, good and bad, to a server with a token. */
@Timeout(300)
class HttpApiTest {
  private static final String TOKEN = "a-token-for-this-test";
  private static final String FORECAST = "/api/twins/desk/forecast";

  @TempDir static Path folder;
  private static EmbeddedKafka kafka;
  private static Server server;

  @BeforeAll
  static void start() throws Exception {
    kafka = new EmbeddedKafka(folder, 0);
    server =
        new Server(
            new Cluster(kafka.address()),
            new Access("127.0.0.1", TOKEN, List.of("twin.example")),
            10,
            StreamsTest.model("desk", ""),
            StreamsTest.model("empty", ""));
    server.json(
        "/api/twins/desk/events",
        StreamsTest.arrival(-5, "z") + "\n" + StreamsTest.arrival(0, "a"),
        200);
  }

  /** The last test of all, since it takes the broker away. */
  @AfterAll
  static void aLostBrokerShowsInHealthAndInForecasts() throws Exception {
    kafka.close();
    try (Server stranded = server) {
      Server.await(() -> stranded.call("/health", null).statusCode() == 503);
      assertThat(stranded.json(FORECAST, "{}", 200).get("warnings").toString())
          .contains("does not answer");
      assertThat(stranded.json("/health", null, 503).get("status").asText())
          .contains("does not answer");
      stranded.json("/health/live", null, 200);
      assertThat(
              stranded.json("/api/twins/desk/events", StreamsTest.arrival(1, "b"), 503).toString())
          .contains("send them again");
    }
  }

  @Test
  void theOpenApiDocumentHasExactlyTheRoutesAndKeys() throws Exception {
    JsonNode document = Server.JSON.readTree(server.call("/openapi.json", null).body());
    assertThat(
            document
                .get("paths")
                .propertyStream()
                .flatMap(
                    path ->
                        path.getValue()
                            .propertyStream()
                            .map(
                                method ->
                                    method.getKey().toUpperCase(Locale.ROOT)
                                        + " "
                                        + path.getKey())))
        .containsExactlyInAnyOrderElementsOf(server.api.routes());
    Map.of("Query", ForecastQuery.KEYS, "Goal", OptimizeQuery.KEYS, "RosterGoal", RosterQuery.KEYS)
        .forEach(
            (schema, keys) ->
                assertThat(
                        document.at("/components/schemas/" + schema + "/properties").fieldNames())
                    .toIterable()
                    .as(schema)
                    .containsExactlyInAnyOrderElementsOf(keys));
    for (String route : server.api.routes()) {
      String[] parts = route.split(" ", 2);
      boolean open =
          document
              .get("paths")
              .get(parts[1])
              .get(parts[0].toLowerCase(Locale.ROOT))
              .has("security");
      assertThat(server.raw(route.replace("{name}", "desk"), "Host: localhost"))
          .as(route)
          .startsWith(open ? "HTTP/1.1 200" : "HTTP/1.1 401");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.1:80, , 200", "localhost, http://localhost, 200", "[::1]:80, , 200",
        "Twin.Example, , 200", "127.0.0.1:80, https://twin.example, 200",
    "rebound.example, , 403", "127.0.0.1.example, , 403", "localhost:80, http://other.example, 403",
        "localhost:80, http://localhost:81, 403", "localhost, null, 403"
  })
  void hostAndOriginAreChecked(String host, String origin, int status) throws IOException {
    assertThat(
            server.raw(
                "GET /api/twins",
                "Host: " + host,
                "Authorization: Bearer " + TOKEN,
                origin == null ? "Accept: */*" : "Origin: " + origin))
        .startsWith("HTTP/1.1 " + status)
        .contains("Content-Security-Policy: default-src 'self'")
        .doesNotContain("Access-Control");
  }

  @Test
  void onlyLoopbackGoesWithoutAToken() throws IOException {
    assertThat(
            server.raw("GET /metrics", "Host: localhost", "Authorization: Bearer " + TOKEN + "x"))
        .startsWith("HTTP/1.1 401");
    assertThatThrownBy(() -> new Access("0.0.0.0", null, List.of()))
        .hasMessageContaining("GEMEL_TOKEN");
    assertThatThrownBy(() -> new Access("127.0.0.1.example", null, List.of()))
        .hasMessageContaining("GEMEL_TOKEN");
    assertThatThrownBy(() -> new Access("0.0.0.0", "hunter2", List.of()))
        .hasMessageContaining("16")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{\"horizn\": \"1h\"} | did you mean 'horizon'?",
        "{\"horizon\": \"1\"} | no unit",
        "{\"horizon\": \"9999d\"} | at most 3660d",
        "{\"replications\": 1e12} | from 1 to 1000000",
        "{\"set\": {\"stations.x.servers\": 1}} | agents",
        "{\"horizon\": \"3000d\", \"set\": \"sources.calls.arrivals={constant: 10s}\"} | limit for"
            + " one request",
        "{\"entity\": \"b\"} | not in the system",
        "[ | not a JSON object"
      })
  void aWrongForecastGetsItsMend(String body, String fix) throws Exception {
    assertThat(server.json(FORECAST, body, 400).get("error").asText()).contains(fix);
  }

  @Test
  void aWrongRequestGetsItsMend() throws Exception {
    assertThat(server.json("/api/twins/empty/forecast", "{}", 400).toString())
        .contains("no event yet");
    assertThat(server.json("/api/twins/dsk", null, 404).toString())
        .contains("did you mean 'desk'?");
    assertThat(server.json("/api/twins/desk@north", null, 404).toString()).contains("has no sites");
    assertThat(server.json(FORECAST, null, 405).toString()).contains("openapi");
    assertThat(server.json("/api/twins/empty/history", null, 200).at("/past/ends")).isEmpty();
  }

  @Test
  void aPlanComesWithTheSettingsThatForecastIt() throws Exception {
    String path = "/api/twins/desk/optimize";
    String known =
        "\"sources.calls.arrivals={exponential: {mean: 1m}}\","
            + " \"stations.agents.service={exponential: {mean: 3m}}\"";
    JsonNode plan =
        server.json(
            path,
            "{\"target\": \"agents.mean_wait<=30s\", \"period\": \"30m\", \"replications\": 100,"
                + " \"set\": ["
                + known
                + "]}",
            200);
    assertThat(plan.get("met").asBoolean()).isTrue();
    assertThat(plan.at("/plan/stations.agents.servers")).hasSize(2);
    JsonNode forecast =
        server.json(
            FORECAST,
            "{\"replications\": 1000, \"chance\": \"agents.mean_wait<=30s\", \"set\": ["
                + known
                + ", "
                + plan.get("set").toString().substring(1)
                + "}",
            200);
    assertThat(forecast.at("/chances/agents.mean_wait<=30s").asDouble())
        .isGreaterThan(0.9 - 3 * Math.sqrt(0.09 / 1000));
    assertThat(server.json(path, "{}", 400).toString()).contains("'target' is missing");
    assertThat(server.json(path, "{\"target\": \"agents.service_level>0.8\"}", 400).toString())
        .contains("service_level=20s");
    assertThat(
            server
                .json(path, "{\"target\": \"agents.lost<1\", \"replications\": 100000}", 400)
                .toString())
        .contains("too large");
  }

  @Test
  void aRequestMayAskForMoreThanTheMetrics() throws Exception {
    JsonNode forecast =
        server.json(
            FORECAST,
            """
            {"replications": 8, "bands": "30m", "entity": "a", "chance": "agents.lost<=0", "set": {"stations.agents.servers": "3@30m"}, "draws": true}
            """,
            200);
    assertThat(forecast.at("/bands/metrics/agents.mean_queue")).hasSize(2);
    assertThat(forecast.at("/chances/agents.lost<=0").asDouble()).isEqualTo(1);
    assertThat(forecast.at("/entity/id").asText()).isEqualTo("a");
    assertThat(forecast.at("/differences/agents.lost/mean").isNumber()).isTrue();
  }

  @Test
  void whatIsOverALimitIsRefusedUnreadAndEventsGoOn() throws Exception {
    String head =
        "POST "
            + FORECAST
            + " HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer "
            + TOKEN
            + "\r\nContent-Length: 2\r\n\r\n{";
    assertThat(
            server.raw(
                "POST /api/twins/desk/events",
                "Host: localhost",
                "Authorization: Bearer " + TOKEN,
                "Content-Length: 99999999",
                "Expect: 100-continue"))
        .startsWith("HTTP/1.1 413");
    // Two requests that never finish their bodies take both places.
    try (Socket one = new Socket(InetAddress.getLoopbackAddress(), server.api.port());
        Socket two = new Socket(InetAddress.getLoopbackAddress(), server.api.port())) {
      one.getOutputStream().write(head.getBytes(StandardCharsets.UTF_8));
      two.getOutputStream().write(head.getBytes(StandardCharsets.UTF_8));
      Thread.sleep(1000);
      Server.await(() -> server.call(FORECAST, "[").statusCode() == 503);
      assertThat(server.call(FORECAST, "{}").headers().firstValue("Retry-After")).isPresent();
      assertThat(
              server
                  .json("/api/twins/desk/events", StreamsTest.arrival(0, "a"), 200)
                  .at("/events/duplicate")
                  .asInt())
          .isEqualTo(1);
    }
    Server.await(
        () ->
            server.call("/metrics", null).body().contains("gemel_requests_refused_total")
                && server.call(FORECAST, "{}").statusCode() == 200);
  }

  @Test
  void aForecastTakesPercentilesOrdersAndATrace() throws Exception {
    JsonNode answer =
        server.json(
            FORECAST,
            """
            {"until": "23:00", "replications": 20, "metric": "agents.p95_wait", "reach": "agents.completed>=2", "arriving": "calls",
             "set": ["stations.agents.servers=9", "stations.agents.service={constant: 1m}"],
             "trace": [{"time": "2020-01-01T00:00"}, {"time": "2020-01-01T00:10"}],
             "orders": [{"entity": "A1", "arrived": 1700000600, "due": 1700000700}]}
            """,
            200);
    assertThat(answer.at("/metrics/agents.arrivals/mean").asDouble()).isEqualTo(3);
    assertThat(answer.at("/metrics/agents.p95_wait/mean").asDouble()).isLessThan(5.001);
    assertThat(answer.at("/orders/A1/on_time").asDouble()).isEqualTo(1);
    assertThat(answer.at("/orders/A1/leaves_after/q50").asDouble()).isEqualTo(660);
    assertThat(answer.get("reach").get("agents.completed>=2").at("/after/q50").asDouble())
        .isEqualTo(60);
    assertThat(
            server
                .json(
                    FORECAST,
                    "{\"orders\": [{\"entity\": \"A1\", \"arrived\": 1700000600, \"due\":"
                        + " 1700000000}]}",
                    400)
                .toString())
        .contains("orders, item 1: the order 'A1' is due before its release");
  }

  @Test
  void aRosterIsAsTheDocumentSays() throws Exception {
    String body =
        """
        {"target": "agents.mean_wait<=1m", "horizon": "2h", "from": "08:00",
         "set": ["sources.calls.arrivals={rate: 10/h}", "stations.agents.service={constant: 5m}"],
         "shifts": {"shifts": {"day": {"start": "08:00", "length": "%s"}}}}
        """;
    assertThat(server.json("/api/twins/desk/roster", body.formatted("2h"), 200).get("periods"))
        .hasSize(4);
    assertThat(server.json("/api/twins/desk/roster", body.formatted("long"), 400).toString())
        .contains("length");
  }
}
