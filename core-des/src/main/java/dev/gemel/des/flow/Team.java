package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.List;

/**
 * Servers with the same skills.
 *
 * @param skills the classes that they serve, the most preferred first
 * @param longestWait whether they ignore that order, and go by priority and then by the wait
 */
@Internal
public record Team(String name, Schedule servers, List<Skill> skills, boolean longestWait) {
  /**
   * One class that a team serves.
   *
   * @param after how long an entity must have waited before it overflows to this team
   * @param speed divides its service time
   */
  public record Skill(int source, double after, double speed) {}
}
