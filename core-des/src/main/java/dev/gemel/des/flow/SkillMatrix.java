package dev.gemel.des.flow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** A station's teams as arrays, by team and by class. Immutable. */
final class SkillMatrix {
  final Teams teams;

  /** By team: the classes that it serves, in order of preference. */
  final int[][] preferences;

  final boolean[] longestWait;

  /** By team and class. */
  final double[][] after;

  final double[][] speed;

  /** By class, as bits: the teams that serve it, and those that do so without a wait. */
  final long[] servedBy;

  final long[] servedAtOnceBy;

  /** By class: the waits after which it overflows to further teams. */
  final double[][] overflows;

  SkillMatrix(Teams teams, int sources) {
    this.teams = teams;
    int size = teams.teams().size();
    preferences = new int[size][];
    longestWait = new boolean[size];
    after = new double[size][sources];
    speed = new double[size][sources];
    servedBy = new long[sources];
    servedAtOnceBy = new long[sources];
    overflows = new double[sources][0];
    for (int team = 0; team < size; team++) {
      List<Team.Skill> skills = teams.teams().get(team).skills();
      preferences[team] = skills.stream().mapToInt(Team.Skill::source).toArray();
      longestWait[team] = teams.teams().get(team).longestWait();
      Arrays.fill(speed[team], 1);
      for (Team.Skill skill : skills) {
        add(team, skill);
      }
    }
  }

  private void add(int team, Team.Skill skill) {
    int source = skill.source();
    after[team][source] = skill.after();
    speed[team][source] = skill.speed();
    servedBy[source] |= 1L << team;
    if (skill.after() == 0) {
      servedAtOnceBy[source] |= 1L << team;
    } else {
      overflows[source] =
          DoubleStream.concat(Arrays.stream(overflows[source]), DoubleStream.of(skill.after()))
              .distinct()
              .toArray();
    }
  }

  /** Each team's servers at a time, when the station has so many in all. */
  int[] servers(int total, double now) {
    int[] servers = new int[preferences.length];
    List<Integer> rota = teams.rota();
    if (rota.isEmpty()) {
      Arrays.setAll(servers, team -> (int) teams.teams().get(team).servers().at(now));
    }
    for (int place = 0; place < rota.size(); place++) {
      servers[rota.get(place)] += total / rota.size() + (place < total % rota.size() ? 1 : 0);
    }
    return servers;
  }

  double nextChange(double now) {
    return teams.teams().stream()
        .mapToDouble(team -> team.servers().nextChange(now))
        .min()
        .orElseThrow();
  }
}
