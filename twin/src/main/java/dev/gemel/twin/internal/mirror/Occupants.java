package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.TotalsAccumulator;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who waits and who is served at a mirrored station. It keeps the totals in step with them. */
final class Occupants extends Stateful<Occupants> {
  @Stored Stays waiting = new Stays();
  @Stored Stays serving = new Stays();

  /** By source. */
  @Stored("ledgers")
  List<TotalsAccumulator> totals;

  private int busy;

  /** Those who joined the queue in the current instant and are still in it. */
  private int newcomers;

  Occupants(int sources) {
    totals = Stream.generate(TotalsAccumulator::new).limit(sources).toList();
  }

  /** The servers that hold work. */
  int busy() {
    return busy;
  }

  void enqueue(Stay stay) {
    waiting.put(stay);
    totals.get(stay.source()).changeWaiting(stay.since(), 1);
    newcomers++;
  }

  /** Returns how many joined the queue in the instant that is ending. */
  int takeNewcomers() {
    int count = newcomers;
    newcomers = 0;
    return count;
  }

  void serve(Stay stay, double now) {
    serving.put(stay);
    if (stay.holdsServer()) {
      busy++;
      totals.get(stay.source()).changeBusy(now, 1);
    }
  }

  /** Takes an entity out of {@link #waiting} or {@link #serving}; null if it was not there. */
  @Nullable Stay remove(Stays phase, String entity, double now) {
    Stay stay = phase.remove(entity);
    if (stay != null) {
      release(phase, stay, now);
    }
    return stay;
  }

  /** Takes the overdue stays out of a phase, and returns how many there were. */
  int expire(Stays phase, double now, Predicate<Stay> overdue) {
    int expired = 0;
    for (Stay stay = phase.expire(overdue); stay != null; stay = phase.expire(overdue)) {
      release(phase, stay, now);
      expired++;
    }
    return expired;
  }

  private void release(Stays phase, Stay stay, double now) {
    if (phase.equals(waiting)) {
      totals.get(stay.source()).changeWaiting(now, -1);
      newcomers -= stay.since() == now && newcomers > 0 ? 1 : 0;
    } else if (stay.holdsServer()) {
      busy--;
      totals.get(stay.source()).changeBusy(now, -1);
    }
  }

  void renumber(Renumbering renumbering) {
    waiting.renumber(renumbering);
    serving.renumber(renumbering);
    totals = renumbering.bySource(totals::get, TotalsAccumulator::new);
    busy = (int) serving.all().stream().filter(Stay::holdsServer).count();
  }
}
