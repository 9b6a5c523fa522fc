package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.TotalsAccumulator;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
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

  @Stored(optional = true)
  ServerRoster roster;

  private int busy;

  /** By source. */
  private int[] queued;

  /** Those who joined the queue in the current instant and are still in it. */
  private int newcomers;

  Occupants(Model model, StationSpec spec) {
    totals = Stream.generate(TotalsAccumulator::new).limit(model.sources().size()).toList();
    queued = new int[totals.size()];
    roster = new ServerRoster(model, spec);
  }

  @Override
  public Occupants copy() {
    Occupants copy = super.copy();
    copy.queued = queued.clone();
    return copy;
  }

  /** Whether anyone of these classes waits. */
  boolean anyWaiting(IntPredicate classes) {
    for (int source = 0; source < queued.length; source++) {
      if (queued[source] > 0 && classes.test(source)) {
        return true;
      }
    }
    return false;
  }

  /** The servers that hold work. */
  int busy() {
    return busy;
  }

  void enqueue(Stay stay, double now) {
    waiting.put(stay);
    totals.get(stay.source()).changeWaiting(now, 1);
    queued[stay.source()]++;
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
      changeBusy(stay, 1, now);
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

  /** Takes out a service whose end was lost. Returns false if it was not there. */
  boolean giveUp(String entity, double now) {
    Stay stay = serving.giveUp(entity);
    if (stay != null) {
      release(serving, stay, now);
    }
    return stay != null;
  }

  private void release(Stays phase, Stay stay, double now) {
    if (phase.equals(waiting)) {
      totals.get(stay.source()).changeWaiting(now, -1);
      queued[stay.source()]--;
      newcomers -= stay.since() == now && newcomers > 0 ? 1 : 0;
    } else if (stay.holdsServer()) {
      changeBusy(stay, -1, now);
    }
  }

  private void changeBusy(Stay stay, int sign, double now) {
    busy += sign * stay.history().units();
    totals.get(stay.source()).changeBusy(now, sign * stay.history().units());
    roster.changeLoad(stay, sign, now);
  }

  void renumber(Renumbering renumbering) {
    waiting.renumber(renumbering);
    serving.renumber(renumbering);
    totals = renumbering.bySource(totals::get, TotalsAccumulator::new);
    busy =
        serving.all().stream()
            .filter(Stay::holdsServer)
            .mapToInt(stay -> stay.history().units())
            .sum();
    waiting.all().forEach(stay -> queued[stay.source()]++);
    IntUnaryOperator teams = roster.renumber(renumbering);
    serving.update(
        stay -> {
          Assignment old = stay.history().assignment();
          return Optional.of(
              old == null
                  ? stay
                  : stay.with(
                      stay.history()
                          .with(
                              new Assignment(
                                  teams.applyAsInt(old.team()),
                                  old.units(),
                                  old.speed(),
                                  old.workBefore()))));
        });
  }

  Stays phaseOf(String entity) {
    return waiting.get(entity) != null ? waiting : serving;
  }

  /** Reports a wait or a service that is over, if both its times are known. */
  void observeDuration(
      int station, Phase phase, Stay stay, Observation o, boolean ended, MirrorListener listener) {
    if (stay.timed() && !o.event().timeIsGuessed()) {
      Stays stays = phase == Phase.SERVICE ? serving : waiting;
      // A late event keeps its duration, though it ends at the present.
      double from = Math.min(o.seconds(), stay.since() + (o.seconds() - o.happened()));
      stays.addDuration(o.seconds() - from);
      listener.durationObserved(phase, station, stay.history(), from, o.seconds(), ended);
    }
  }
}
