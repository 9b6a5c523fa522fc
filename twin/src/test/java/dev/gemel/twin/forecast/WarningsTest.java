package dev.gemel.twin.forecast;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.inference.score.Draws;
import dev.gemel.inference.score.VarianceSplit;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WarningsTest {
  @Test
  void thoseThatDifferOnlyInTheirSubjectBecomeOne() {
    Model model =
        new Model(
            "line",
            ZoneOffset.UTC,
            List.of(new SourceSpec("parts", Learned.FREELY, 0, Routing.EXIT)),
            Stream.of("cut", "cut 2", "pack")
                .map(
                    name ->
                        new StationSpec(
                            name, new Servers.Fixed(1), Learned.FREELY, null, Routing.EXIT))
                .toList(),
            Feed.USUAL);
    assertThat(
            Warnings.grouped(
                model,
                List.of(
                    "cut.service: left out: 2",
                    "pack is overloaded",
                    "cut 2.service: left out: 17",
                    "cut is overloaded",
                    "pack.service: left out: 3")))
        .containsExactly(
            "cut.service: left out: 2 (likewise cut 2.service, pack.service)",
            "pack is overloaded",
            "cut is overloaded");
  }

  @Test
  void thoseOfTheInputsThatMatterMostComeFirst() {
    Forecast.Outcome wait =
        new Forecast.Outcome(
            new Draws(new double[] {1, 2}),
            new VarianceSplit(1, 3),
            Map.of("cut.service", 2.5, "parts.arrivals", 0.5));
    assertThat(
            Warnings.ranked(
                List.of(
                    "events were mended", "parts.arrivals: silences", "cut.service has no data"),
                List.of(wait)))
        .containsExactly(
            "cut.service has no data", "parts.arrivals: silences", "events were mended");
  }
}
