package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The built jar, in real processes with a real broker. */
@Timeout(600)
class JarIT {
  @TempDir Path folder;

  @Test
  void aReplayedLogGivesTheForecastOfTheFileAlsoAfterARestart() throws Exception {
    Path utc = folder.resolve("utc.csv");
    Run.of("simulate", Run.example("plant.yaml"), "--for", "2d", "--log", utc, "--json").json();
    // Local times, whose zone only the twin's model knows.
    Path log =
        Files.writeString(folder.resolve("calls.csv"), Files.readString(utc).replace("Z,", ","));
    Path model =
        Files.writeString(
            folder.resolve("desk.yaml"),
            Files.readString(Run.example("desk.yaml")) + "zone: Asia/Kolkata\n");
    JsonNode expected = Run.of("forecast", model, log, "--seed", 5, "--draws", "--json").json();
    long sent;
    try (Served served = new Served(model, folder.resolve("data"))) {
      sent =
          Run.of("replay", log, "--kafka", served.kafka, "--topic", "desk.events", "--json")
              .json()
              .get("sent")
              .asLong();
      served.awaitAccepted("desk", sent);
      assertThat(
              served.call(
                  "/api/twins/desk/forecast",
                  "{\"horizon\": \"1h\", \"seed\": 5, \"draws\": true}"))
          .isEqualTo(expected);
    }
    try (Served served = new Served(model, folder.resolve("data"))) {
      served.awaitAccepted("desk", sent);
      assertThat(served.call("/api/twins/desk/forecast", "{\"seed\": 5, \"draws\": true}"))
          .isEqualTo(expected);
    }
  }

  @Test
  void theDemoSaysThatItIsSimulatedAndItsTwinFollowsTheChange() throws Exception {
    Process demo =
        Served.java(
                "-jar",
                Files.copy(Served.JAR, folder.resolve("copy.jar")),
                "demo",
                "--for",
                "2s",
                "--port",
                0)
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String out = new String(demo.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(demo.waitFor()).isZero();
    assertThat(out).contains("is simulated", "the plant changes");
    for (String hour : List.of("11:00", "20:00")) {
      Matcher row = Pattern.compile("Mon " + hour + ".*? (\\d+)s +(\\d+)s \\(").matcher(out);
      assertThat(row.find()).as(out).isTrue();
      // Over a thousand calls with a coefficient of variation of 0.6: 4.5 standard errors are 9%.
      assertThat(Integer.parseInt(row.group(2)))
          .isCloseTo(Integer.parseInt(row.group(1)), withinPercentage(9));
    }
  }

  @Test
  void theNoticesNameEveryLibraryInTheJar() throws IOException {
    try (JarFile jar = new JarFile(Served.JAR.toFile())) {
      String notices =
          new String(
              jar.getInputStream(jar.getEntry("META-INF/THIRD-PARTY.md")).readAllBytes(),
              StandardCharsets.UTF_8);
      List<String> packages =
          Pattern.compile("`([\\w.]+)`")
              .matcher(notices + "`dev.gemel`")
              .results()
              .map(name -> name.group(1).replace('.', '/') + "/")
              .toList();
      assertThat(
              jar.stream()
                  .map(entry -> entry.getName().replaceFirst("^META-INF/versions/\\d+/", ""))
                  .filter(
                      name ->
                          name.endsWith(".class") && packages.stream().noneMatch(name::startsWith)))
          .isEmpty();
    }
  }

  @Test
  void theJarFitsAListFromStandardInput() throws Exception {
    Process fit = Served.start("fit", "-", "--family", "exponential", "--json");
    try (OutputStream in = new GZIPOutputStream(fit.getOutputStream())) {
      in.write("1.5 2.25 8.25".getBytes(StandardCharsets.UTF_8));
    }
    assertThat(new ObjectMapper().readTree(fit.getInputStream()).at("/fits/0/mle/mean").asDouble())
        .isCloseTo(4, within(1e-3));
    assertThat(fit.waitFor()).isZero();
  }
}
