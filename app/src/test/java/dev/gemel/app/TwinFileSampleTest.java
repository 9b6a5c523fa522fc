package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each format of a twin's file has a simulated sample, which never changes once it is released. */
class TwinFileSampleTest {
  @ParameterizedTest
  @ValueSource(ints = 1)
  void aSampleGivesWhatItsLogGives(int format) throws IOException {
    Path folder = Path.of("src/test/resources/twin-file/v" + format);
    Path model = folder.resolve("model.yaml");
    JsonNode stored =
        Run.of(
                "forecast",
                model,
                "--twin",
                folder.resolve("desk.twin"),
                "--replications",
                8,
                "--json")
            .json();
    JsonNode learned =
        Run.of("forecast", model, folder.resolve("calls.csv"), "--replications", 8, "--json")
            .json();
    assertThat(stored.get("at")).isEqualTo(learned.get("at"));
    assertThat(stored.get("state")).isEqualTo(learned.get("state"));
    assertThat(stored.findValues("observations"))
        .hasSize(4)
        .isEqualTo(learned.findValues("observations"));
    JsonNode service = learned.at("/inputs/agents.service/mean");
    assertThat(stored.at("/inputs/agents.service/mean/q50").asDouble())
        .isBetween(service.get("q05").asDouble(), service.get("q95").asDouble());
  }
}
