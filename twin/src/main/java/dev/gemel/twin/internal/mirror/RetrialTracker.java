package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Recognises the entities that come to a station again, after leaving it served or unserved. */
public final class RetrialTracker extends Stateful<RetrialTracker> {
  private static final int MAX_AWAY = 100_000;

  /** An entity that has left, under the key by which it would be known again. */
  public record Absence(String key, EntityHistory history, double since) {}

  private final FollowUp.Kind kind;
  private final int station;
  private final @Nullable FollowUp spec;
  private final List<Attribute> attributes;
  @Stored private KeyedRecords<Absence> away = new KeyedRecords<>(Absence.class, Absence::key);
  @Stored private long departures;
  @Stored private long recognised;

  RetrialTracker(FollowUp.Kind kind, Model model, int station) {
    this.kind = kind;
    this.station = station;
    spec = kind.at(model, station);
    attributes = model.attributes();
  }

  /** Those who may still come, the earliest to leave first. */
  public Collection<Absence> away() {
    return away.all();
  }

  /** Whether many should have come again by the model, and none was recognised. */
  public boolean findsNone() {
    return spec != null
        && recognised == 0
        && (double) (departures - away.size()) * (spec.isLearned() ? 0.1 : spec.chance()) >= 10;
  }

  void left(String entity, EntityHistory history, double now) {
    String key =
        spec == null ? null : spec.same() < 0 ? entity : key(history.attribute(spec.same()));
    if (key != null) {
      away.remove(key);
      away.put(new Absence(key, history, now));
      away.limit(MAX_AWAY);
      departures++;
    }
  }

  /** The history of an arrival that has been here before; otherwise null. */
  @Nullable EntityHistory comeBack(Observation o, MirrorListener listener) {
    if (spec == null) {
      return null;
    }
    expire(o.seconds(), listener);
    String key =
        spec.same() < 0 ? o.entity() : key(Traits.of(o.event(), attributes).attribute(spec.same()));
    Absence absence = key == null ? null : away.remove(key);
    if (absence == null) {
      return null;
    }
    recognised++;
    listener.followedUp(kind, station, absence.since, o.seconds() - absence.since, o.seconds());
    return absence.history.reentering(
        o.source() < 0 ? absence.history.source() : o.source(), o.seconds());
  }

  void expire(double now, MirrorListener listener) {
    for (Absence first = away.oldest();
        first != null && spec != null && now - first.since > spec.within();
        first = away.oldest()) {
      away.remove(first.key);
      listener.followedUp(
          kind, station, first.since, Double.POSITIVE_INFINITY, first.since + spec.within());
    }
  }

  void renumber(Renumbering renumbering) {
    away.update(
        old ->
            old.history
                .renumbered(renumbering)
                .filter(kept -> spec != null)
                .map(kept -> new Absence(old.key, kept, old.since)));
  }

  private static @Nullable String key(double attribute) {
    return Double.isNaN(attribute) ? null : Long.toHexString(Double.doubleToLongBits(attribute));
  }
}
