package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Team;
import dev.gemel.des.flow.Teams;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.ServerRoster;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Infers who serves what from the classes that each named server has served. A server has a skill
 * that it has shown. It has one that it has not shown with the posterior probability that its
 * services so far missed that class by chance. Servers with the same skills form a team.
 */
final class SkillLearner extends InputLearner {
  private static final int MAX_SERVERS = 500;

  private final InputId<TeamsInput.Staffed> id;

  SkillLearner(Model model, InputId<TeamsInput.Staffed> id) {
    super(model, id, "skills");
    this.id = id;
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    List<ServerRoster.Server> servers =
        mirror.station(id.owner()).roster().servers().stream()
            .filter(ServerRoster.Server::isNamed)
            .sorted(
                Comparator.comparing((ServerRoster.Server server) -> server.load() == 0)
                    .thenComparingDouble(server -> -server.lastActive()))
            .limit(MAX_SERVERS)
            .toList();
    double[][] chances = new double[servers.size()][model.sources().size()];
    for (int source = 0; source < model.sources().size(); source++) {
      int own = source;
      List<ServerRoster.Server> skilled =
          servers.stream().filter(server -> server.hasServed(own)).toList();
      double prior = (skilled.size() + 1.0) / (servers.size() + 2);
      double share =
          skilled.stream().mapToDouble(server -> server.served()[own]).sum()
              / skilled.stream().mapToDouble(SkillLearner::services).sum();
      for (int i = 0; i < servers.size(); i++) {
        double missed = prior * Math.pow(1 - share, services(servers.get(i)));
        chances[i][source] =
            skilled.isEmpty() || servers.get(i).hasServed(source)
                ? 1
                : missed / (missed + 1 - prior);
      }
    }
    into.put(
        id,
        Posterior.of(
            "skills",
            Math.round(servers.stream().mapToDouble(SkillLearner::services).sum()),
            horizon -> random -> teams(chances, random::uniform),
            horizon -> teams(chances, () -> 0.5)));
  }

  private static double services(ServerRoster.Server server) {
    return Arrays.stream(server.served()).sum();
  }

  private TeamsInput.Staffed teams(double[][] chances, DoubleSupplier uniform) {
    int classes = model.sources().size();
    List<List<Integer>> skills =
        Arrays.stream(chances)
            .map(
                own ->
                    IntStream.range(0, classes)
                        .filter(source -> uniform.getAsDouble() < own[source])
                        .boxed()
                        .toList())
            .toList();
    Map<String, Double> counts = new LinkedHashMap<>();
    for (int source = 0; source < classes && !skills.isEmpty(); source++) {
      int own = source;
      counts.put(
          "serve " + model.sources().get(source).name(),
          (double) skills.stream().filter(each -> each.contains(own)).count());
    }
    if (skills.isEmpty()) {
      return new TeamsInput.Staffed(Teams.pooled(classes), counts);
    }
    List<List<Integer>> rota = covering(skills);
    // Beyond the limit on teams, the servers that come on duty last count as serving all.
    List<Integer> everything = IntStream.range(0, classes).boxed().toList();
    Set<List<Integer>> kept =
        rota.stream().distinct().limit(Teams.MAX_TEAMS - 1).collect(Collectors.toSet());
    rota.replaceAll(each -> kept.contains(each) ? each : everything);
    // An arrival tries the specialists first.
    List<List<Integer>> sets =
        rota.stream().distinct().sorted(Comparator.comparingInt(List::size)).toList();
    List<Team> teams =
        sets.stream()
            .map(
                set ->
                    new Team(
                        "team" + (sets.indexOf(set) + 1),
                        Schedule.constant(0),
                        set.stream().map(source -> new Team.Skill(source, 0, 1)).toList(),
                        true))
            .toList();
    return new TeamsInput.Staffed(
        new Teams(teams, rota.stream().map(sets::indexOf).toList()), counts);
  }

  /**
   * The same order, but led by a greedy set cover, so that a small shift still serves every class.
   */
  private static List<List<Integer>> covering(List<List<Integer>> skills) {
    List<List<Integer>> rest = new ArrayList<>(skills);
    List<List<Integer>> rota = new ArrayList<>();
    Set<Integer> uncovered =
        skills.stream().flatMap(List::stream).collect(Collectors.toCollection(HashSet::new));
    while (!uncovered.isEmpty()) {
      List<Integer> best =
          Collections.max(
              rest,
              Comparator.comparingLong(each -> each.stream().filter(uncovered::contains).count()));
      rest.remove(best);
      rota.add(best);
      best.forEach(uncovered::remove);
    }
    rota.addAll(rest);
    return rota;
  }
}
