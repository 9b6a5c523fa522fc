package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The baseline of the release that is guarded. See docs/compatibility.md. */
final class Release {
  static final Path BASELINE = Run.ROOT.resolve(".ci/release");

  /** Whether the tests write the baseline before they read it, as .ci/record-release has them. */
  static final boolean RECORDING = Boolean.getBoolean("gemel.record");

  private Release() {}

  static String commit() throws IOException {
    return Files.readString(BASELINE.resolve("commit")).strip();
  }

  /** The release's own copy, which an edit of examples/ does not reach. */
  static Path example(String name) {
    return BASELINE.resolve("examples").resolve(name);
  }

  /** The lines of a file of the baseline. When recording, it is first written with these. */
  static List<String> recorded(String name, List<String> current) throws IOException {
    Path file = BASELINE.resolve(name);
    if (RECORDING) {
      Files.createDirectories(file.getParent());
      Files.write(file, current);
    }
    return Files.readAllLines(file);
  }

  /** A simulated log of a help desk whose service takes three times as long from hour 36 on. */
  static Path logWithAChange(Path folder) throws IOException {
    Path log = folder.resolve("calls.csv");
    Run.of(
            "simulate",
            example("plant.yaml"),
            "--for=2d",
            "--set=stations.agents.service.lognormal.mean=9m@36h",
            "--replications=1",
            "--log=" + log,
            "--json")
        .json();
    return log;
  }

  /**
   * Compares the {@code inputs} of two answers. Draws may differ between releases. The median of
   * 1,000 has a standard error of 0.04 sd, so 0.25 sd is 4.5 standard errors of a difference.
   */
  static void assertSamePosteriors(JsonNode actual, JsonNode released) {
    assertPosteriorsWithin(0.25, actual, released);
  }

  /** The same observations, and medians within so many posterior standard deviations. */
  static void assertPosteriorsWithin(double sds, JsonNode actual, JsonNode released) {
    assertThat(released).isNotEmpty();
    released.forEachEntry(
        (name, was) -> {
          JsonNode is = actual.path(name);
          assertThat(is.get("observations"))
              .as("the observations of " + name)
              .isEqualTo(was.get("observations"));
          assertSameMedian(sds, name, is.path("mean"), was.path("mean"));
          was.path("shares")
              .forEachEntry(
                  (target, share) ->
                      assertSameMedian(
                          sds, name + " " + target, is.path("shares").path(target), share));
        });
  }

  private static void assertSameMedian(
      double sds, String name, JsonNode actual, JsonNode released) {
    assertThat(actual.path("q50").asDouble())
        .as("the posterior median of " + name)
        .isCloseTo(released.path("q50").asDouble(), within(sds * spread(released) + 1e-9));
  }

  /** The sd of a normal with the same 90% interval. A long tail does not inflate it. */
  static double spread(JsonNode summary) {
    return (summary.path("q95").asDouble() - summary.path("q05").asDouble()) / 3.29;
  }
}
