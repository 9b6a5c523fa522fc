package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;

/**
 * Infers that a service's end was lost, because its server has started another, or the station
 * would be over its capacity.
 *
 * <p>In some logs one name does several things at once, or the model has too few servers. So such a
 * service is only a suspect at first, and is given up once many later ones have ended before it.
 * When suspects have proved to be lost and seldom end, or named servers have never overlapped, each
 * is given up at once.
 */
final class LostEnds extends Stateful<LostEnds> {
  private static final int OUTLASTED = 20;
  private static final int MAX_KEPT = 2000;

  /** {@code ends} counts the station's when the suspicion fell. */
  private record Suspect(String entity, long ends) {}

  private record Holder(String server, String entity) {}

  private final boolean applies;
  @Stored private KeyedRecords<Holder> holders = new KeyedRecords<>(Holder.class, Holder::server);

  @Stored
  private KeyedRecords<Suspect> suspects = new KeyedRecords<>(Suspect.class, Suspect::entity);

  @Stored
  private KeyedRecords<Suspect> givenUp = new KeyedRecords<>(Suspect.class, Suspect::entity);

  @Stored private long ends;
  @Stored private long lost;
  @Stored private long cleared;

  /** Within the current instant, in which the end may yet come. */
  @Stored private List<String> superseded = new ArrayList<>(0);

  private boolean started;

  LostEnds(StationSpec spec) {
    Rules rules = spec.rules();
    applies =
        rules.batch() == null
            && rules.kit() == null
            && rules.units() == null
            && !rules.interrupts()
            && rules.concurrency().size() == 1;
  }

  void started(Stay stay) {
    started = applies;
    suspects.remove(stay.entity());
    if (applies && !stay.server().isEmpty()) {
      Holder before = holders.get(stay.server());
      if (before != null && !before.entity.equals(stay.entity())) {
        superseded.add(before.entity);
      }
      holders.put(new Holder(stay.server(), stay.entity()));
      holders.limit(MAX_KEPT);
    }
  }

  void ended(Stay stay) {
    ends++;
    Holder holder = holders.get(stay.server());
    if (holder != null && holder.entity.equals(stay.entity())) {
      holders.remove(stay.server());
    }
    if (givenUp.remove(stay.entity()) != null) {
      lost--;
      cleared++;
    } else if (suspects.remove(stay.entity()) != null) {
      cleared++;
    }
  }

  /** Closes an instant, and returns how many services it has given up. */
  int settle(double now, int servers, Occupants occupants) {
    Stays serving = occupants.serving;
    if (!superseded.isEmpty()) {
      superseded.stream().filter(entity -> serving.get(entity) != null).forEach(this::suspect);
      superseded.clear();
    }
    // Where servers have names, those tell more than the count does.
    if (started
        && holders.size() == 0
        && suspects.size() < OUTLASTED
        && occupants.busy() - suspects.size() > servers) {
      serving.all().stream()
          .filter(stay -> suspects.get(stay.entity()) == null)
          .findFirst()
          .ifPresent(stay -> suspect(stay.entity()));
    }
    started = false;
    int count = 0;
    for (Suspect suspect = suspects.oldest();
        suspect != null && isDue(suspect);
        suspect = suspects.oldest()) {
      suspects.remove(suspect.entity);
      if (occupants.giveUp(suspect.entity, now)) {
        givenUp.put(suspect);
        givenUp.limit(MAX_KEPT / 10);
        lost++;
        count++;
      }
    }
    return count;
  }

  private void suspect(String entity) {
    if (suspects.get(entity) == null) {
      suspects.put(new Suspect(entity, ends));
      suspects.limit(MAX_KEPT);
    }
  }

  private boolean isDue(Suspect suspect) {
    boolean neverOverlapped = cleared == 0 && ends >= 3 * OUTLASTED && holders.size() > 0;
    return neverOverlapped
        || (lost >= 3 && lost > 3 * cleared)
        || (ends - suspect.ends >= OUTLASTED + holders.size() * 3L
            && cleared <= 2 * lost + (holders.size() == 0 ? 2 : 0));
  }
}
