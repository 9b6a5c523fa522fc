package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Two instances with TLS and three tokens, seen by programs and in the dashboard. */
@Timeout(600)
class SecuredInstancesIT extends InBrowser {
  @TempDir Path folder;

  private static String token(String right) {
    return "the-token-to-" + right;
  }

  private static String[] as(String right) {
    return new String[] {"Authorization", "Bearer " + token(right)};
  }

  private Path tokenFile(String right) throws IOException {
    return Files.writeString(folder.resolve(right), token(right));
  }

  private Path model(String name) throws IOException {
    return Files.writeString(
        folder.resolve(name + ".yaml"),
        "{version: 1, name: "
            + name
            + ", zone: America/New_York, sources: {calls: {arrivals: {rate: 1/h}}}, stations:"
            + " {agents: {servers: 1, service: {exponential: {mean: 1h}}}}}");
  }

  @Test
  void eachAnswersForTheOtherEvenWithKafkaAway() throws Exception {
    SelfSigned tls = SelfSigned.in(folder, "own");
    EmbeddedKafka kafka = new EmbeddedKafka(folder.resolve("broker"), 0);
    Object[] args = {
      model("east"),
      model("west"),
      "--kafka",
      kafka.address(),
      "--data",
      folder,
      "--tls-cert",
      tls.certificate(),
      "--tls-key",
      tls.key(),
      "--token-file",
      tokenFile("administer"),
      "--read-token-file",
      tokenFile("read"),
      "--send-token-file",
      tokenFile("send")
    };
    try (Served first = new Served(args);
        Served second = new Served(args)) {
      assertThat(first.url).startsWith("https://");
      assertThatThrownBy(() -> first.send("/health", null))
          .isInstanceOf(javax.net.ssl.SSLException.class);
      first.client = tls.client();
      second.client = tls.client();
      while (Stream.of("east", "west").filter(twin -> has(second, twin)).count() != 1
          || Stream.of("east", "west").filter(twin -> has(first, twin)).count() != 1) {
        Thread.sleep(300);
      }
      String orders =
          """
          {"time": "2024-01-05T15:00:00Z", "type": "arrive", "entity": "c1"}
          {"time": "2024-01-05T15:00:00Z", "type": "order", "entity": "rush", "arrived": "2024-01-05T15:01:00Z", "due": "2024-01-05T15:02:00Z"}
          """;
      for (String twin : List.of("/api/twins/east", "/api/twins/west")) {
        assertThat(first.send(twin, null).statusCode()).isEqualTo(401);
        assertThat(first.send(twin + "/events", orders, as("read")).statusCode()).isEqualTo(403);
        assertThat(first.send(twin + "/events", orders, as("send")).statusCode()).isIn(200, 202);
        assertThat(first.send(twin + "/forecast", "{}", as("send")).statusCode()).isEqualTo(403);
        assertThat(
                first
                    .call(twin + "/forecast", "{}", as("read"))
                    .at("/state/agents/waiting")
                    .asInt())
            .isEqualTo(1);
        assertThat(first.send(twin + "/state", null, as("read")).statusCode()).isEqualTo(403);
        assertThat(first.send(twin + "/state", null, as("administer")).statusCode()).isEqualTo(200);
      }
      assertThat(first.send("/metrics", null, as("send")).statusCode()).isEqualTo(403);
      assertThat(first.send("/metrics", null, as("read")).statusCode()).isEqualTo(200);

      page.navigate(first.url);
      page.fill("#token", token("send"));
      page.click("#login button");
      expect("#notice").containsText("needs the token to read");
      page.fill("#token", token("read"));
      page.click("#login button");
      expect("#summary").containsText("of 2 twins");
      for (String twin : List.of("east", "west")) {
        page.selectOption("#twin", twin);
        page.waitForURL("**/#twin=" + twin + "&station=agents*");
        expect("#clock").containsText("10:00 America/New_York");
        expect("#orders-summary").containsText("At risk: 1 of 1 order");
        expect("#network .station").isVisible();
      }

      kafka.close();
      expect("#status").hasText("behind");
      expect("#notice").containsText("Kafka");
      page.click("#whatif [type=submit]");
      expect("#comparison").containsText("With 1 server more at agents from now");
      assertUsableByAll("kafka-away");
      second.kill();
      page.click("h1 a");
      expect("#notice").containsText("does not answer, so its twins are missing");
      first.kill();
    } finally {
      kafka.close();
    }
  }

  private static boolean has(Served served, String twin) {
    return assertDoesNotThrow(
        () ->
            served
                .call(
                    "/api/twins/" + twin,
                    null,
                    "Gemel-Forwarded",
                    "1",
                    "Authorization",
                    "Bearer " + token("read"))
                .has("events"));
  }
}
