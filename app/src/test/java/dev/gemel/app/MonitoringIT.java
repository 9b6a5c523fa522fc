package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A served twin with a real Prometheus, the shipped rules and dashboard, and a webhook. */
@Timeout(600)
class MonitoringIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path DEPLOY = Run.ROOT.resolve("deploy");

  @TempDir static Path folder;
  private static HttpServer webhook;
  private static Served served;
  private static final BlockingQueue<JsonNode> posted = new LinkedBlockingQueue<>();

  @BeforeAll
  static void serve() throws Exception {
    AtomicInteger calls = new AtomicInteger();
    webhook = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    webhook.createContext(
        "/hook",
        exchange -> {
          posted.add(JSON.readTree(exchange.getRequestBody()));
          exchange.sendResponseHeaders(calls.getAndIncrement() == 0 ? 503 : 204, -1);
          exchange.close();
        });
    webhook.start();
    Path log = folder.resolve("calls.csv");
    Run.of("simulate", Run.example("plant.yaml"), "--for", "3h", "--log", log, "--json").json();
    Path model =
        Files.writeString(
            folder.resolve("desk.yaml"),
            Files.readString(Run.example("desk.yaml"))
                + "forecasts: {every: 15m, horizon: 15m}\n"
                + "alerts: {<busy>: {when: agents.arrivals >= 0}}\n");
    served =
        SharedKafka.serve(
            folder,
            model,
            "--webhook",
            "http://127.0.0.1:" + webhook.getAddress().getPort() + "/hook");
    Run.of(
            "replay",
            log,
            "--kafka",
            served.kafka,
            "--topic",
            "desk.events",
            "--speed",
            2000,
            "--json")
        .json();
    served.call("/api/twins/desk/forecast", "{}");
  }

  @AfterAll
  static void stop() {
    served.close();
    webhook.stop(0);
  }

  @Test
  void anAlertIsPostedAgainUntilTheWebhookTakesIt() throws Exception {
    JsonNode first = posted.take();
    assertThat(posted.take()).isEqualTo(first);
    assertThat(first.get("twin").asText()).isEqualTo("desk");
    assertThat(first.get("name").asText()).isEqualTo("<busy>");
    assertThat(first.get("text").asText()).startsWith("desk, &lt;busy&gt; (firing): the chance of");
  }

  @Test
  void prometheusHasThePublishedForecastAndFillsEveryPanel() throws Exception {
    Path promtool = Programs.find("promtool");
    Path scrape = Files.writeString(folder.resolve("scrape"), served.send("/metrics", null).body());
    Served.output(
        new ProcessBuilder(promtool.toString(), "check", "metrics").redirectInput(scrape.toFile()));

    Path config =
        Files.writeString(
            folder.resolve("prometheus.yaml"),
            "{global: {scrape_interval: 1s, evaluation_interval: 1s}, rule_files: ['%s'], scrape_configs: [{job_name: gemel, static_configs: [{targets: ['%s']}]}]}"
                .formatted(
                    DEPLOY.resolve("prometheus/rules.yaml"),
                    URI.create(served.url).getAuthority()));
    String address;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = "127.0.0.1:" + free.getLocalPort();
    }
    Process prometheus =
        new ProcessBuilder(
                Programs.find("prometheus").toString(),
                "--config.file=" + config,
                "--web.listen-address=" + address,
                "--storage.tsdb.path=" + folder.resolve("tsdb"))
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("prometheus.log").toFile())
            .start();
    try {
      assertThat(
              await(address, "ALERTS{alertname='GemelTroubleAhead'}").at("/metric/rule").asText())
          .isEqualTo("<busy>");
      List<Topics.Published> forecasts = new Topics(served.kafka).read("desk.forecasts");
      JsonNode latest = forecasts.get(forecasts.size() - 1).value();
      assertThat(
              await(address, "gemel_forecast_value{metric='agents.mean_wait', percentile='95'}")
                  .at("/value/1")
                  .asDouble())
          .isCloseTo(latest.at("/metrics/agents.mean_wait/q95").asDouble(), withinPercentage(0.01));
      assertThat(
              await(address, "gemel_posterior{input='agents.service', percentile='50'}")
                  .at("/value/1")
                  .asDouble())
          .isCloseTo(
              latest.at("/inputs/agents.service/mean/q50").asDouble(), withinPercentage(0.01));
      List<String> queries =
          JSON.readTree(DEPLOY.resolve("grafana/dashboards/gemel.json").toFile())
              .findValuesAsText("expr");
      assertThat(queries).hasSizeGreaterThan(8);
      for (String query : queries) {
        await(
            address,
            query
                .replace("$twin", "desk")
                .replace("$metric", "agents.mean_wait")
                .replace("$input", "agents.service")
                .replace("$__rate_interval", "1m"));
      }
    } finally {
      prometheus.destroy();
      prometheus.waitFor();
    }
  }

  /** The first series of a query, as soon as it has one. */
  private static JsonNode await(String address, String query) throws InterruptedException {
    URI uri =
        URI.create(
            "http://"
                + address
                + "/api/v1/query?query="
                + URLEncoder.encode(query, StandardCharsets.UTF_8));
    String last = "";
    for (int tries = 0; tries < 200; tries++) {
      try (InputStream in = uri.toURL().openStream()) {
        JsonNode answer = JSON.readTree(in);
        if (!answer.at("/data/result/0").isMissingNode()) {
          return answer.at("/data/result/0");
        }
        last = answer.toString();
      } catch (IOException e) {
        last = e.toString();
      }
      Thread.sleep(300);
    }
    throw new AssertionError(query + " has no series: " + last);
  }
}
