package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** The alerts that are firing, and the latest that fired or cleared. */
public final class Alerts extends Stateful<Alerts> {
  private static final int MAX_LOGGED = 50;

  @Stored private List<Alert> firing = new ArrayList<>();
  @Stored private Deque<Alert> log = new ArrayDeque<>();

  public List<Alert> firing() {
    return List.copyOf(firing);
  }

  /** Earliest first. */
  public List<Alert> log() {
    return List.copyOf(log);
  }

  boolean isFiring(AlertKind kind, String subject) {
    return firing.stream()
        .anyMatch(alert -> alert.kind() == kind && alert.subject().equals(subject));
  }

  /** Takes an alert's current state, and passes it on if it has just fired or cleared. */
  void report(Alert alert, Consumer<Alert> listener) {
    if (alert.firing() == isFiring(alert.kind(), alert.subject())) {
      // One that goes on keeps the time at which it fired, and says how things stand now.
      firing.replaceAll(
          old ->
              old.kind() == alert.kind() && old.subject().equals(alert.subject())
                  ? new Alert(old.kind(), old.subject(), true, old.at(), alert.message())
                  : old);
      return;
    }
    firing.removeIf(
        other -> other.kind() == alert.kind() && other.subject().equals(alert.subject()));
    if (alert.firing()) {
      firing.add(alert);
    }
    log.add(alert);
    if (log.size() > MAX_LOGGED) {
      log.removeFirst();
    }
    listener.accept(alert);
  }
}
