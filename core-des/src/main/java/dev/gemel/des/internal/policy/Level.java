package dev.gemel.des.internal.policy;

/**
 * Something that a rule can read at any moment.
 *
 * @param station -1 for the clock
 * @param signal empty unless it is one
 */
public record Level(LevelKind kind, int station, String signal) {
  public static final Level TIME = new Level(LevelKind.TIME, -1, "");
  public static final Level WEEKDAY = new Level(LevelKind.WEEKDAY, -1, "");
}
