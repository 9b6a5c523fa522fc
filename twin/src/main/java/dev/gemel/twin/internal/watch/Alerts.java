package dev.gemel.twin.internal.watch;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The alerts that are firing, and the latest that fired or cleared. */
public final class Alerts {
  private static final int MAX_LOGGED = 50;

  private final List<Alert> firing = new ArrayList<>();
  private final ArrayDeque<Alert> log = new ArrayDeque<>();

  Alerts() {}

  Alerts(Alerts other) {
    firing.addAll(other.firing);
    log.addAll(other.log);
  }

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

  /** Takes how an alert stands now, and passes it on if that is news. */
  void report(Alert alert, Consumer<Alert> news) {
    if (alert.firing() == isFiring(alert.kind(), alert.subject())) {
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
    news.accept(alert);
  }

  Saved save() {
    return new Saved().putAll("firing", firing, Alert::save).putAll("log", log, Alert::save);
  }

  void restore(Saved saved) {
    saved.parts("firing").forEach(each -> firing.add(Alert.restore(each)));
    saved.parts("log").forEach(each -> log.add(Alert.restore(each)));
  }
}
