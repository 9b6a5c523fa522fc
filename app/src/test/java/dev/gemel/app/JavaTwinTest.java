package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.statistics.Tally;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JavaTwinTest {
  @TempDir static Path folder;
  private static Path jar;

  @BeforeAll
  static void compile() throws IOException {
    jar = SoakingPit.jar(Run.example("java/FurnaceTwin.java"), "name: pit\n", folder);
  }

  /** Each forecast is made an hour after an ingot went in. */
  @Test
  @Tag("long")
  void theIntervalsForWhenAnIngotIsReadyCover() {
    ModelFile file = ModelFile.load(jar, warning -> {});
    Tally held = new Tally();
    for (int world = 0; world < 10 * Sensed.EFFORT; world++) {
      SoakingPit pit = new SoakingPit(5, 0, world);
      Twin twin = new Twin(file.model());
      Deque<Event> events = new ArrayDeque<>(pit.events);
      pit.ready.forEach(
          (charged, ready) -> {
            double at = charged + 3600;
            while (Event.seconds(events.getFirst().time()) <= at) {
              twin.offer(events.removeFirst());
            }
            Forecast forecast =
                twin.snapshot(Event.instant(Event.micros(at)))
                    .forecast(new Request(86_400, 400, 1));
            held.add(forecast.metric("time_to_ready").draws().covers(ready - at, 0.9) ? 1 : 0);
          });
    }
    Sensed.assertCovers("when an ingot is ready", held);
  }

  @Test
  void forecastLoadsAJarAndTakesWhatIfs() throws IOException {
    SoakingPit pit = new SoakingPit(8, 0, 1);
    Path log = Sensed.write(folder.resolve("pit.jsonl"), pit.events);
    Instant at = Event.instant(Event.micros(pit.ready.lastKey() + 1800));
    JsonNode json =
        Run.of(
                "forecast",
                jar,
                log,
                "--at",
                at,
                "--horizon",
                "12h",
                "--set",
                "burner=1450",
                "--chance",
                "time_to_ready<3h",
                "--json")
            .json();

    assertThat(json.at("/differences/time_to_ready/q95").asDouble()).isNegative();
    assertThat(json.at("/inputs/crane/observations").asInt()).isEqualTo(7);
    assertThat(json.at("/metrics/time_to_ready/epistemic_variance").asDouble()).isPositive();
    assertThat(Run.of("forecast", jar, log, "--at", at, "--horizon", "12h").out())
        .contains("state: heating", "time_to_mill");
    assertThat(Run.of("forecast", jar, log, "--at", at, "--horizon", "10m").err())
        .contains("reached the horizon");
    assertThat(Run.of("forecast", jar, log, "--set", "burnr=1").err()).contains("burner");
    assertThat(Run.of("backtest", jar, log).err()).contains("needs a model file");
    assertThat(Run.of("check", jar).out()).contains("crane.factor");
    assertThat(
            Run.of(
                    "compare",
                    jar,
                    log,
                    "--at",
                    at,
                    "--horizon",
                    "12h",
                    "--scenario",
                    "hot: burner=1450",
                    "--minimize",
                    "time_to_ready",
                    "--json")
                .json()
                .toString())
        .contains("hot");
  }

  @Test
  void theLibraryLoadsNoCode() {
    assertThatThrownBy(() -> ModelFile.read(jar, warning -> {}))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void aFileThatIsNoJarIsNamed() throws IOException {
    Run run = Run.of("check", Files.writeString(folder.resolve("text.jar"), "version: 1"));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("text.jar", "cannot be read as a jar");
  }
}
