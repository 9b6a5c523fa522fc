package dev.gemel.twin.internal.input;

import static dev.gemel.twin.Plants.CONSTANT_EXPONENTIAL;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.station;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.twin.Plants;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.metric.MetricSet;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InputNamesTest {
  /** A station with one server, at which the second class has a service time of its own. */
  private static StationSpec withOwnService(String name, Timing usual, Timing own, Routing to) {
    return new StationSpec(
        name,
        new Servers.Fixed(1),
        Map.of(Phase.SERVICE, ByClass.all(usual).with(1, own)),
        ByClass.all(to),
        Rules.USUAL,
        null,
        true);
  }

  private static Model support(Timing atSupport, Timing ofVip, Timing atVipDesk) {
    return Plants.model(
        List.of(
            new SourceSpec("plain", exponential(300), 0, Routing.to(0)),
            new SourceSpec("vip", exponential(300), 0, Routing.to(0))),
        withOwnService("support", atSupport, ofVip, Routing.to(1)),
        station("support.vip", 1, atVipDesk, Routing.EXIT));
  }

  @Test
  void aClassAtAStationAndAStationWithItsNameAreKeptApart() {
    Model truth = support(exponential(30), exponential(90), exponential(10));
    Model model = support(exponential(30), CONSTANT_EXPONENTIAL, CONSTANT_EXPONENTIAL);
    Snapshot snapshot = Plants.twin(model, Plants.log(truth, 2 * Plants.DAY, 1)).snapshot();

    // 576 services give a standard error of 4.2%.
    assertThat(snapshot.inputs().get("support[vip].service").mean().mean())
        .isCloseTo(90, within(4 * 0.042 * 90));
    assertThat(snapshot.inputs().get("support.vip.service").mean().mean())
        .isCloseTo(10, within(4 * 0.042 * 10));
    assertThat(new MetricSet(model).names())
        .doesNotHaveDuplicates()
        .contains("support[vip].mean_wait", "support.vip.mean_wait", "support.plain.mean_wait");
  }

  @Test
  void inputsWhoseNamesShareAHashCodeAreDrawnIndependently() {
    assertThat("AP.service".hashCode()).isEqualTo("B1.service".hashCode());
    Posteriors posteriors =
        new Posteriors(
            Plants.model(
                exponential(60),
                station("AP", 1, CONSTANT_EXPONENTIAL, Routing.to(1)),
                station("B1", 1, CONSTANT_EXPONENTIAL, Routing.EXIT)));
    DurationInput service = InputRegistry.duration(Phase.SERVICE);
    assertThat(posteriors.streamKey(service.id(0), true))
        .isNotEqualTo(posteriors.streamKey(service.id(1), true));
  }

  @Test
  void theRegistryHasEveryInputThatAModelLeavesToBeLearned() {
    Model model = Plants.unknownDesk();
    List<String> learned = new ArrayList<>();
    InputRegistry.forEach(
        model,
        (kind, owner) ->
            kind.forEach(
                model,
                owner,
                (id, spec) -> {
                  if (InputKind.isLearned(spec)) {
                    learned.add(id.name(model));
                  }
                }));
    assertThat(learned)
        .containsExactlyInAnyOrderElementsOf(model.learnedInputs().keySet())
        .hasSize(4);
  }
}
