package dev.gemel.twin.internal.mirror;

import static dev.gemel.twin.Plants.exponential;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.twin.Plants;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RouteTrackerTest {
  @Test
  void anOverlappingStepWithoutAClassFollowsTheRoutesOfItsEntitysClass() {
    Model model =
        Plants.model(
            List.of(
                new SourceSpec("plain", exponential(60), 0, Routing.to(0)),
                new SourceSpec("vip", exponential(60), 0, Routing.to(0))),
            new StationSpec(
                "desk",
                new Servers.Fixed(1),
                Map.of(Phase.SERVICE, ByClass.all(exponential(9))),
                ByClass.all(Routing.EXIT).with(1, Routing.to(1)),
                Rules.USUAL,
                null,
                true),
            Plants.station("lounge", 1, exponential(9), Routing.EXIT));
    Mirror mirror = new Mirror(model);
    Intake.inOrder(
        model,
        List.of(
            Event.of(1, EventType.ARRIVE, "a", "desk", "vip"),
            Event.of(2, EventType.START, "a", "desk", ""),
            Event.of(3, EventType.ARRIVE, "a", "lounge", "")),
        instant -> mirror.apply(instant, MirrorListener.IGNORED));

    assertThat(mirror.totals(1, 1, 4).arrivals()).isEqualTo(1);
    assertThat(mirror.totals(1, 0, 4).arrivals()).isZero();
  }
}
