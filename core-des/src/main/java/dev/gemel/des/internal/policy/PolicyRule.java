package dev.gemel.des.internal.policy;

import java.util.stream.Stream;

/**
 * When a rule comes into force, and when it ends. All times are seconds.
 *
 * @param hold how long {@code when} must hold before the rule is triggered
 * @param delay from then until it is in force; it is cancelled if it ends meanwhile
 * @param endHold how long {@code until} must hold before it ends
 */
public record PolicyRule(
    String name, Guard when, double hold, double delay, Guard until, double endHold) {
  public Stream<Level> levels() {
    return Stream.of(when, until)
        .flatMap(guard -> guard.thresholds().stream())
        .map(Guard.Threshold::level);
  }
}
