package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs each of examples/java as its readers do. Tolerances are 3.5 standard errors. */
@Timeout(900)
class JavaExamplesIT {
  @TempDir Path folder;

  private static String run(String name) throws Exception {
    return Served.output(
        Jdk.newest()
            .java(
                "--add-exports=java.base/jdk.internal.vm=ALL-UNNAMED",
                "-cp",
                Served.JAR,
                Run.example("java/" + name + ".java")));
  }

  private static double figure(String output, String label) {
    return Double.parseDouble(
        output
            .lines()
            .filter(line -> line.startsWith(label + ": "))
            .findFirst()
            .orElseThrow()
            .substring(label.length() + 2));
  }

  @Test
  void variables() throws Exception {
    assertThat(run("Variables"))
        .contains(
            "tallied: n 4.0, sum 10.0, mean 2.5", "time-weighted: n 8.0, sum 22.0, mean 2.75");
  }

  /** Both statistics are skewed; their kurtosis is under 7. */
  @ParameterizedTest
  @CsvSource({"ClosedLoop, 1.11, 0.085", "OpenLoop, 7.52, 0.68"})
  void loops(String name, double mean, double variance) throws Exception {
    String output = run(name);
    assertThat(figure(output, "mean")).isCloseTo(mean, within(3.5 * Math.sqrt(variance / 1000)));
    assertThat(figure(output, "variance"))
        .isCloseTo(variance, within(3.5 * variance * Math.sqrt(6.0 / 1000)));
    assertThat(Files.readAllLines(Run.example("java/" + name + ".java")))
        .hasSizeLessThanOrEqualTo(30);
  }

  @Test
  void furnace() throws Exception {
    String output = run("Furnace");
    assertThat(figure(output, "largest error")).isPositive().isLessThan(1e-6);
    assertThat(figure(output, "mean delay by cooling")).isGreaterThan(0.1);
    assertThat(output).contains("east.heating", "west.pits.waiting");
  }

  /** The time average of M/M/1's length has the variance 2ρ(1 + ρ) / (μT(1 - ρ)⁴). */
  @Test
  void harbor() throws Exception {
    assertThat(figure(run("Harbor"), "mean ships"))
        .isCloseTo(1.5, within(3.5 * Math.sqrt(2 * 0.6 * 1.6 / (1.25e5 * Math.pow(0.4, 4)))));
  }

  /** The job shop's first-come mean is 7.5 by Jackson's theorem, with a standard error near 0.2. */
  @Test
  void knowledge() throws Exception {
    String output = run("Knowledge");
    assertThat(output)
        .contains(
            "moves for five rings: 31",
            "Gaia above Zeus: true",
            "Gaia above Athena: false",
            "supposing more: true");
    assertThat(figure(output, "first come")).isCloseTo(7.5, within(0.7));
    assertThat(figure(output, "shortest first")).isLessThan(figure(output, "first come"));
  }

  @Test
  void inventory() throws Exception {
    assertThat(run("Inventory"))
        .containsPattern("daily_cost .* [1-9]\\d% of the variance")
        .contains("best: middle");
  }

  @Test
  void theTemplateBuildsAndRuns() throws Exception {
    Served.output(Served.java("-jar", Served.JAR, "new", "java-model", folder));
    ProcessBuilder maven =
        new ProcessBuilder(
            Path.of(System.getProperty("maven.home"), "bin", "mvn").toString(),
            "-B",
            "-q",
            "-Dmaven.repo.local=" + System.getProperty("gemel.repository"),
            "compile",
            "exec:java");
    maven.environment().put("JAVA_HOME", Jdk.newest().home().toString());
    assertThat(Served.output(maven.directory(folder.toFile()))).contains("mean_wait", "{doctors=[");
  }
}
