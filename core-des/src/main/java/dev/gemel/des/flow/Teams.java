package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The teams of a station, in the order in which an arrival tries them.
 *
 * @param rota if not empty, the teams' own schedules do not count: the station's first server
 *     belongs to the first team in this list, and so on around it
 */
@Internal
public record Teams(List<Team> teams, List<Integer> rota) {
  /** A set of teams is one word of bits. */
  public static final int MAX_TEAMS = Long.SIZE;

  public Teams {
    if (teams.isEmpty() || teams.size() > MAX_TEAMS) {
      throw new IllegalArgumentException("a station has from 1 to " + MAX_TEAMS + " teams");
    }
  }

  /** One team of all the servers, for all classes. */
  public static Teams pooled(int sources) {
    List<Team.Skill> skills =
        IntStream.range(0, sources).mapToObj(source -> new Team.Skill(source, 0, 1)).toList();
    return new Teams(List.of(new Team("", Schedule.constant(0), skills, true)), List.of(0));
  }

  /** The sum of the teams' own schedules. */
  public Schedule total() {
    return teams.stream()
        .map(Team::servers)
        .reduce((a, b) -> a.combine(b, Double::sum))
        .orElseThrow();
  }
}
