package dev.gemel.twin.model;

import dev.gemel.des.flow.Team;
import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.Optional;

/**
 * Servers with the same skills.
 *
 * @param longestWait whether they go by priority and wait, and not by the order of their skills
 * @param members the ids that events give its servers, as far as they are listed
 * @param added servers beyond its own; it may be negative
 */
@Internal
public record TeamSpec(
    String name,
    Servers servers,
    List<Team.Skill> skills,
    boolean longestWait,
    List<String> members,
    int added) {
  public Optional<Team.Skill> skill(int source) {
    return skills.stream().filter(skill -> skill.source() == source).findFirst();
  }

  /** Whether a server is listed, or is named after the team, like {@code sales-2}. */
  public boolean claims(String server) {
    return members.contains(server)
        || (server.startsWith(name)
            && (server.length() == name.length()
                || !Character.isLetterOrDigit(server.charAt(name.length()))));
  }
}
