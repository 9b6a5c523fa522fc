package dev.gemel.twin.internal.discovery;

import static dev.gemel.twin.Plants.DAY;
import static dev.gemel.twin.Plants.HOUR;
import static dev.gemel.twin.Plants.constant;
import static dev.gemel.twin.Plants.desk;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.station;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.PoolSpec;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The outline of a simulated log is the structure of the model that made it. */
class DiscoveryTest {
  private static Outline outline(Model truth, double days) {
    return Discovery.outline(new LogSurvey(log(truth, days * DAY, 1), ZoneOffset.UTC), true);
  }

  private static Outline.StationOutline find(Outline outline, String name) {
    return outline.stations().stream()
        .filter(each -> each.name().equals(name))
        .findAny()
        .orElseThrow();
  }

  @Test
  void serversPatienceTransportAndRoutesAreFound() {
    Routing split =
        new Routing(List.of(1, Routes.EXIT), List.of(0.7, 0.3), Routing.Kind.GIVEN, true);
    Outline outline =
        outline(
            model(
                exponential(300),
                station("desk", 3, exponential(720), split)
                    .with(Phase.PATIENCE, exponential(HOUR))
                    .with(Phase.TRANSPORT, constant(120)),
                station("pack", Station.UNLIMITED, exponential(900), Routing.EXIT)),
            7);

    Outline.StationOutline desk = find(outline, "desk");
    assertThat(desk.servers()).isEqualTo(new Servers.Fixed(3));
    assertThat(desk.keys()).containsOnlyKeys("service", "patience", "transport");
    assertThat(desk.to()).extracting(Outline.FlowCount::station).containsExactly("pack", null);
    double served = desk.to().stream().mapToDouble(Outline.FlowCount::count).sum();
    assertThat(desk.to().get(0).count() / served)
        .isCloseTo(0.7, within(3.5 * Math.sqrt(0.21 / served)));
    assertThat(outline.longestTransfer()).isCloseTo(120, within(1e-3));
    assertThat(find(outline, "pack").servers()).isEqualTo(new Servers.Fixed(Station.UNLIMITED));
    assertThat(find(outline, "pack").keys()).containsOnlyKeys("service");
  }

  @Test
  void aClassThatOvertakesGetsThePriority() {
    Outline outline =
        outline(
            model(
                List.of(
                    new SourceSpec("usual", exponential(360), 0, Routing.to(0)),
                    new SourceSpec("urgent", exponential(1200), 1, Routing.to(0))),
                station("desk", 3, exponential(720), Routing.EXIT)),
            7);

    assertThat(outline.sources())
        .extracting(source -> source.name() + " " + source.priority())
        .containsExactlyInAnyOrder("urgent 1", "usual 0");
    assertThat(outline.sources()).noneMatch(source -> source.batches());
  }

  @Test
  void arrivalsThatFindTheQueueFullShowItsLimit() {
    Model truth =
        model(
            exponential(100),
            station("desk", 1, exponential(90), Routing.EXIT).with(Rules.builder().queueLimit(4)));

    assertThat(find(outline(truth, 1), "desk").keys().get("queue_limit").text()).isEqualTo("4");
  }

  @Test
  void queuesThatOnlyShiftsExplainGiveTheirCalendar() {
    Servers shifts =
        new Servers.Shifts(
            Calendar.daily(
                new TreeMap<>(Map.of(LocalTime.of(6, 0), 2.0, LocalTime.of(18, 0), 0.0))));
    Model truth = desk(exponential(360), shifts, constant(240), null);

    assertThat(find(outline(truth, 14), "desk").servers()).isEqualTo(shifts);
  }

  @Test
  void stationsThatWaitForEachOtherShareAPool() {
    Routing either = new Routing(List.of(0, 1), List.of(0.5, 0.5), Routing.Kind.GIVEN, true);
    Model truth =
        new Model(
            "shop",
            ZoneOffset.UTC,
            List.of(new SourceSpec("jobs", exponential(360), 0, either)),
            Stream.of("drill", "lathe")
                .map(
                    name ->
                        station(name, 2, exponential(600), Routing.EXIT)
                            .with(Rules.builder().pool(0)))
                .toList(),
            List.of(new PoolSpec("crew", new Servers.Fixed(2))),
            Feed.USUAL);
    Outline outline = outline(truth, 14);

    assertThat(outline.pools()).isEqualTo(Map.of("workers", 2));
    assertThat(outline.stations())
        .extracting(each -> each.keys().get("needs").text())
        .containsExactly("workers", "workers");
  }

  @Test
  void aLogWithoutArrivalsIsRefused() {
    assertThatThrownBy(() -> Discovery.outline(new LogSurvey(List.of(), ZoneOffset.UTC), true))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no entity arrives");
  }
}
