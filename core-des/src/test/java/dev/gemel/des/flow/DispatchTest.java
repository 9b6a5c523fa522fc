package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.distribution.Constant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/**
 * Small cases that can be followed by hand. An entity's attributes are its length and its units.
 */
class DispatchTest {
  private static final Durations AS_STATED =
      new Durations(
          new Constant(1), Schedule.constant(1), (entity, start) -> entity.attribute(0), null);

  private static Station station(int servers) {
    return new Station("station", Schedule.constant(servers), AS_STATED, Routes.to(Routes.EXIT));
  }

  /** Each arrival is its time, class, length and units. The visits come in that order. */
  private static List<Visit> visits(Station station, double[]... arrivals) {
    Source none = new Source("none", Arrivals.none(), 0, Routes.to(0));
    InitialState initial = new InitialState();
    for (int i = 0; i < arrivals.length; i++) {
      initial.add(
          new InitialState.Booking(
              arrivals[i][0],
              (int) arrivals[i][1],
              i + 1,
              List.of(arrivals[i][2], arrivals[i][3]),
              false));
    }
    FlowRun run = new FlowRun(new FlowNetwork(List.of(none, none), List.of(station)), initial, 1);
    List<Visit> visits = new ArrayList<>();
    run.logVisits(visits::add);
    run.runUntil(1000);
    return visits.stream().sorted(Comparator.comparingLong(Visit::entity)).toList();
  }

  @Test
  void backfillingPassesTheHeadOnlyWhereThatCannotDelayIt() {
    double[][] jobs = {{0, 0, 10, 3}, {1, 0, 10, 4}, {2, 0, 20, 2}, {3, 0, 5, 2}, {9, 0, 50, 1}};
    Function<Boolean, List<Visit>> under =
        backfill ->
            visits(station(5).with(Rules.builder().units(new Units(1, 1, backfill, 0, 1))), jobs);
    assertThat(under.apply(false))
        .extracting(Visit::started)
        .containsExactly(0.0, 10.0, 20.0, 20.0, 20.0);
    // The fourth ends before the head's turn, and the fifth takes the server that the head leaves
    // over.
    assertThat(under.apply(true))
        .extracting(Visit::started)
        .containsExactly(0.0, 10.0, 20.0, 3.0, 9.0);
  }

  @Test
  void aClassOverflowsAfterItsWaitAndIsServedAtThatTeamsSpeed() {
    Teams teams =
        new Teams(
            List.of(
                new Team("own", Schedule.constant(1), List.of(new Team.Skill(0, 0, 1)), false),
                new Team(
                    "spare",
                    Schedule.constant(1),
                    List.of(new Team.Skill(1, 0, 1), new Team.Skill(0, 4, 0.5)),
                    false)),
            List.of());
    assertThat(
            visits(
                station(1).withTeams(teams),
                new double[] {0, 0, 30, 1},
                new double[] {1, 0, 3, 1},
                new double[] {2, 0, 3, 1},
                new double[] {8, 1, 2, 1}))
        .extracting(visit -> visit.server() + " " + visit.started() + " " + visit.ended())
        .containsExactly(
            "own-1 0.0 30.0", "spare-1 5.0 11.0", "spare-1 13.0 19.0", "spare-1 11.0 13.0");
  }

  @Test
  void aSecondServiceSlowsTheFirstOnlyWhileItLasts() {
    assertThat(
            visits(
                station(1).with(Rules.builder().concurrency(List.of(1.0, 0.5))),
                new double[] {0, 0, 10, 1},
                new double[] {2, 0, 3, 1}))
        .extracting(Visit::ended)
        .containsExactly(13.0, 8.0);
  }
}
