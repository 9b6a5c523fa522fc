package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.kafka.Cluster;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * A bank's real call log (Guedj and Mandelbaum, "Anonymous Bank"), if -Dgemel.data names its
 * folder.
 */
@Timeout(900)
class BankIT {
  @TempDir Path folder;
  private Path model;
  private Path january;
  private Path february;

  @BeforeEach
  void findTheData() {
    String data = System.getProperty("gemel.data", "");
    if (data.isEmpty()) {
      System.err.println("The test on the bank's log is skipped: -Dgemel.data names no folder.");
    }
    assumeTrue(!data.isEmpty(), "-Dgemel.data names no folder");
    model = Path.of(data, "bank", "model.yaml");
    january = Path.of(data, "bank", "january.csv");
    february = Path.of(data, "bank", "february.csv");
  }

  @Test
  void sixPartitionsKeyedByEntityGiveTheForecastOfTheFiles() throws Exception {
    try (Admin admin = new Cluster(SharedKafka.ADDRESS).admin()) {
      admin.createTopics(List.of(new NewTopic("bank.events", 6, (short) 1))).all().get();
    }
    try (Served served = SharedKafka.serve(folder, model)) {
      JsonNode replay =
          Run.of(
                  "replay",
                  january,
                  february,
                  "--kafka",
                  served.kafka,
                  "--topic",
                  "bank.events",
                  "--json")
              .json();
      served.awaitAccepted("bank", replay.get("sent").asLong());
      assertThat(
              served.call(
                  "/api/twins/bank/forecast",
                  "{\"horizon\": \"12h\", \"seed\": 3, \"draws\": true, \"correction\": false}"))
          .isEqualTo(
              Run.of(
                      "forecast",
                      model,
                      january,
                      february,
                      "--horizon",
                      "12h",
                      "--seed",
                      3,
                      "--draws",
                      "--no-correction",
                      "--json")
                  .json());
    }
  }

  @Test
  void februaryIsForecastBetterThanByHistoryAndWithCalibratedIntervals() throws Exception {
    JsonNode report =
        Run.of("backtest", model, january, february, "--from", "1999-02-01", "--json").json();
    assertThat(report.at("/crps_ratio/history").asDouble()).isLessThan(0.95);
    assertThat(report.at("/crps_ratio/frozen").asDouble()).isLessThan(0.95);
    assertThat(report.get("metrics"))
        .hasSize(8)
        .allSatisfy(
            metric -> assertThat(metric.at("/gemel/coverage").asDouble()).isBetween(0.82, 0.96));
  }
}
