package dev.gemel.connectors.model;

import dev.gemel.des.flow.Team;
import dev.gemel.des.flow.Teams;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.TeamSpec;
import dev.gemel.twin.model.TeamsSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a station's {@code teams}. */
record TeamKeys(List<String> classes) {
  private static final List<String> KEYS =
      List.of("servers", "serves", "after", "speed", "takes", "members", "add_servers");

  TeamsSpec teams(Node node) {
    if (node.is("learn")) {
      return new TeamsSpec(List.of());
    } else if (node.scalar() != null) {
      throw node.fault(
          "write learn, or each team under its name, like {sales: {servers: 2, serves: ["
              + classes.get(0)
              + "]}}");
    }
    List<TeamSpec> teams = new ArrayList<>();
    ModelKeys.named(node, Teams.MAX_TEAMS)
        .forEach((name, keys) -> teams.add(team(name, keys.allowing(KEYS))));
    return new TeamsSpec(teams);
  }

  /** The most that all have together; learned if any team's are. */
  static Servers total(TeamsSpec teams) {
    return teams.isLearned()
        ? Learned.FREELY
        : new Servers.Fixed(
            teams.given().stream()
                .mapToInt(team -> ((Servers.Planned) team.servers()).most())
                .sum());
  }

  private TeamSpec team(String name, Node node) {
    Node servers = node.get("servers", "2");
    if (servers.is("unlimited")) {
      throw servers.fault(
          "a team has a limited number of servers; write a number, a calendar or learn");
    }
    Map<String, Integer> indexes =
        IntStream.range(0, classes.size())
            .boxed()
            .collect(Collectors.toMap(classes::get, index -> index));
    List<String> served =
        node.find("serves")
            .map(
                list ->
                    list.items().stream()
                        .map(item -> classes.get(item.choice(indexes)))
                        .distinct()
                        .toList())
            .orElse(classes);
    if (served.isEmpty()) {
      throw node.get("serves", "")
          .fault("list the classes that it serves, like [" + classes.get(0) + "]");
    }
    return new TeamSpec(
        name,
        ServerKeys.servers(servers),
        served.stream()
            .map(
                source ->
                    new Team.Skill(
                        classes.indexOf(source),
                        forClass(node, "after", served, source).map(Node::seconds).orElse(0.0),
                        forClass(node, "speed", served, source).map(Node::positive).orElse(1.0)))
            .toList(),
        node.find("takes")
            .map(takes -> takes.choice(Map.of("in_order", false, "longest_wait", true)))
            .orElse(!node.has("serves")),
        node.find("members").stream()
            .flatMap(list -> list.items().stream())
            .map(Node::text)
            .toList(),
        node.find("add_servers").map(keys -> keys.whole(-Servers.MOST, Servers.MOST)).orElse(0));
  }

  /** One value for all its classes, or one for each. */
  private static Optional<Node> forClass(
      Node team, String key, List<String> served, String source) {
    return team.find(key)
        .flatMap(
            node -> node.scalar() != null ? Optional.of(node) : node.allowing(served).find(source));
  }
}
