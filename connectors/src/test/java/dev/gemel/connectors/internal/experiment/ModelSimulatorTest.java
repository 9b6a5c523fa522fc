package dev.gemel.connectors.internal.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.experiment.Range;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How goals and ranges, as users write them, become experiments on a model file. */
class ModelSimulatorTest {
  private static final String MODEL =
      """
      version: 1
      name: q
      sources:
        calls: {arrivals: {rate: {daily: {"00:00": 30/h, "01:00": 150/h, "02:00": 60/h}}}}
      stations:
        desk: {servers: 1, service_level: 20s, service: {exponential: {mean: 120s}}}
      """;

  private final ModelSimulator simulator =
      Setup.fromEmpty(ModelFile.parse(MODEL, "q"), 3 * 3600, 0).simulator();

  @Test
  void aPlanByPeriodIsTheWhatIfThatItNames() {
    Optimum optimum =
        new Goal(List.of("desk.service_level>=0.8"), List.of(), 0.9, 0, 0)
            .in(new Lab(simulator), simulator)
            .run();
    assertThat(optimum.met()).isTrue();
    assertThat(optimum.plan().get("stations.desk.servers")).hasSize(3);
    Trial trial = new Trial(1, 0, Trial.Sampling.INDEPENDENT);
    int queue = optimum.runs().metrics().indexOf("desk.mean_queue");
    assertThat(simulator.scenario(Variant.of(Goal.settings(optimum, 0))).run(trial).values()[queue])
        .isCloseTo(
            simulator
                .scenario(new Variant(List.of(), optimum.plan(), 3600))
                .run(trial)
                .values()[queue],
            within(1e-9));
  }

  @Test
  void aRangeIsInOneUnitAndIsWholeWhereTheModelTakesNoFractions() {
    String mean = "stations.desk.service.exponential.mean";
    assertThat(
            Stream.of(
                    mean + "=20s..1m",
                    "stations.desk.servers=2..3",
                    "stations.desk.service_level=10s..30s")
                .map(text -> Ranges.parse(text, simulator)))
        .containsExactly(
            new Range(mean, 20, 60, "s", false),
            Range.ofWhole("stations.desk.servers", 2, 3),
            new Range("stations.desk.service_level", 10, 30, "s", false));
  }
}
