package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gemel.inference.score.Draws;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Sizing from real requests (Microsoft, Azure LLM inference traces 2023), if -Dgemel.data names
 * them.
 */
@Timeout(600)
class RequestsIT {
  @TempDir Path folder;

  /** By a plain FIFO loop. Each request is its time and its length. */
  static double p99Wait(List<double[]> requests, int servers) {
    PriorityQueue<Double> free =
        new PriorityQueue<>(Collections.nCopies(servers, Double.NEGATIVE_INFINITY));
    double[] waits = new double[requests.size()];
    for (int i = 0; i < waits.length; i++) {
      double start = Math.max(requests.get(i)[0], free.remove());
      waits[i] = start - requests.get(i)[0];
      free.add(start + requests.get(i)[1]);
    }
    return new Draws(waits).quantile(0.99);
  }

  static int fewest(List<double[]> requests, double limit) {
    return IntStream.iterate(1, servers -> servers + 1)
        .filter(servers -> p99Wait(requests, servers) <= limit)
        .findFirst()
        .orElseThrow();
  }

  @Test
  void theFewestServersAreWithinATenthOfWhatAReplayNeeds() throws IOException {
    String data = System.getProperty("gemel.data", "");
    if (data.isEmpty()) {
      System.err.println("The test on real requests is skipped: -Dgemel.data names no folder.");
    }
    assumeTrue(!data.isEmpty());
    Path log = Path.of(data, "sensors", "requests-conv.csv");
    int replay =
        fewest(
            Files.readAllLines(log).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .map(
                    cells ->
                        new double[] {
                          LocalTime.parse(cells[0].substring(11)).toNanoOfDay() / 1e9,
                          0.1
                              + 0.0002 * Double.parseDouble(cells[1])
                              + 0.03 * Double.parseDouble(cells[2])
                        })
                .toList(),
            1);
    Path model =
        Files.writeString(
            folder.resolve("model.yaml"),
            """
            version: 1
            name: requests
            attributes: {ContextTokens: number, GeneratedTokens: number}
            events: {logged: arrivals}
            sources: {requests: {arrivals: {learn: auto, drift: none}}}
            stations: {gpu: {servers: 40, service: {constant: 100ms, plus: {ContextTokens: 0.2ms, GeneratedTokens: 30ms}}}}
            """);
    String target = "--target=gpu.p99_wait<=1s";
    String plan = "/plan/stations.gpu.servers/0";
    assertThat(
            Run.of(
                    "optimize",
                    model,
                    "--trace",
                    log,
                    target,
                    "--for=58m",
                    "--replications=20",
                    "--json")
                .json()
                .at(plan)
                .asInt())
        .isEqualTo(replay);
    assertThat(
            Run.of("optimize", model, log, target, "--for=58m", "--replications=100", "--json")
                .json()
                .at(plan)
                .asInt())
        .isCloseTo(replay, withinPercentage(10));
  }
}
