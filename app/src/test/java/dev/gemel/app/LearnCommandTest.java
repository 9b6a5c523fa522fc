package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LearnCommandTest {
  @TempDir Path folder;

  @Test
  void aStoredTwinAndTheRestOfALogEqualTheUnbrokenRun() throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("desk.yaml"),
"""
version: 1
name: desk
sources: {calls: {arrivals: learn}}
stations: {agents: {servers: 2, service: {learn: gamma}}}
""");
    Random random = new Random(1);
    List<String> visits = new ArrayList<>();
    double free = 0;
    // One server does the work, so the record has something to correct.
    for (double time = 1.7e9;
        time < 1.7e9 + 20 * 86_400;
        time -= 900 * Math.log(random.nextDouble())) {
      double start = Math.max(time, free);
      free = start - 300 * Math.log(random.nextDouble() * random.nextDouble());
      visits.add(
          String.format(Locale.ROOT, "c%d,%.0f,%.0f,%.0f", visits.size(), time, start, free));
    }
    Path whole = write("whole.csv", visits);
    Path twin = folder.resolve("desk.twin");
    Run.of("learn", model, write("first.csv", visits.subList(0, 1000)), "--save", twin, "--json")
        .json();
    Path rest = write("rest.csv", visits.subList(1000, visits.size()));
    JsonNode unbroken = Run.of("forecast", model, whole, "--json").json();
    assertThat(unbroken)
        .isNotEqualTo(Run.of("forecast", model, whole, "--no-correction", "--json").json());
    assertThat(Run.of("forecast", model, rest, "--twin", twin, "--json").json())
        .isEqualTo(unbroken);

    Run.of("learn", model, rest, "--twin", twin, "--save", twin, "--json").json();
    assertThat(Run.of("forecast", model, "--twin", twin, "--json").json()).isEqualTo(unbroken);
    for (List<String> command :
        List.of(
            List.of("backtest", "--from", "2023-12-04", "--replications", "50"),
            List.of("analyze", "--for", "1h", "--metric", "agents.mean_wait"))) {
      assertThat(
              Run.of(
                      Stream.concat(command.stream(), Stream.of(model, "--twin", twin, "--json"))
                          .toArray())
                  .json())
          .isEqualTo(
              Run.of(Stream.concat(command.stream(), Stream.of(model, whole, "--json")).toArray())
                  .json());
    }

    byte[] bytes = Files.readAllBytes(twin);
    for (int at = 0; at < bytes.length; at += bytes.length / 20) {
      byte[] damaged = bytes.clone();
      damaged[at] ^= 0x55;
      for (byte[] each : List.of(damaged, Arrays.copyOf(bytes, at))) {
        Run run = Run.of("forecast", model, "--twin", Files.write(twin, each));
        assertThat(run.exit()).as(run.err()).isEqualTo(2);
      }
    }
    String asText = new String(bytes, StandardCharsets.ISO_8859_1).replace("\n", "\r\n");
    Files.writeString(twin, asText, StandardCharsets.ISO_8859_1);
    assertThat(Run.of("forecast", model, "--twin", twin).err()).contains("as binary");
  }

  @Test
  void aLogOfWhichMostIsRejectedIsRefused() throws IOException {
    Run run = Run.of("init", write("log.csv", List.of("a,1,2,3", "b,soon,2,3", "c,later,2,3")));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("line 3", "2 rows cannot be read");
  }

  private Path write(String name, List<String> visits) throws IOException {
    return Files.writeString(
        folder.resolve(name), "entity,arrived,started,ended\n" + String.join("\n", visits));
  }
}
