package dev.gemel.benchmarks.engine;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.Team;
import dev.gemel.des.flow.Teams;
import dev.gemel.des.flow.Totals;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Events a second of skill-based routing, beside a plain queue with as many servers and that load.
 */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(QueueBenchmark.EVENTS)
public class TeamsBenchmark {
  private static final int TEAMS = 30;
  private static final int TEAM_SIZE = 3;
  private static final double LOAD = 0.9;

  /** {@code plain}, or how many of the 30 classes each of the 30 teams serves. */
  @Param("plain")
  public String contender = "";

  private long seed;

  @Benchmark
  public Totals simulate() {
    int classes = contender.equals("plain") ? 1 : TEAMS;
    Station station =
        new Station(
            "agents",
            Schedule.constant(TEAMS * TEAM_SIZE),
            Durations.of(new Exponential(LOAD * TEAMS * TEAM_SIZE)),
            Routes.to(Routes.EXIT));
    List<Source> sources =
        Collections.nCopies(
            classes, new Source("calls", Arrivals.of(new Exponential(classes)), 0, Routes.to(0)));
    FlowRun run =
        new FlowRun(
            new FlowNetwork(
                sources,
                List.of(
                    classes == 1
                        ? station
                        : station.withTeams(teams(Integer.parseInt(contender))))),
            ++seed);
    run.runUntil(QueueBenchmark.EVENTS / 2.0);
    return run.totals(0);
  }

  /** Each team prefers its own class, and serves the next ones too. */
  private static Teams teams(int skills) {
    return new Teams(
        IntStream.range(0, TEAMS)
            .mapToObj(
                team ->
                    new Team(
                        "team" + team,
                        Schedule.constant(TEAM_SIZE),
                        IntStream.range(team, team + skills)
                            .mapToObj(source -> new Team.Skill(source % TEAMS, 0, 1))
                            .toList(),
                        false))
            .toList(),
        List.of());
  }
}
