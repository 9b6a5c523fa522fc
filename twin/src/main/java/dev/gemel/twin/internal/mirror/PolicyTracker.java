package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.internal.policy.Guard;
import dev.gemel.des.internal.policy.Level;
import dev.gemel.des.internal.policy.LevelKind;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.plant.MachineTracker;
import dev.gemel.twin.model.Model;
import java.util.List;

/** Follows the model's rules on the real system's levels, and takes it that they are obeyed. */
public final class PolicyTracker extends Stateful<PolicyTracker> {
  private final Model model;
  private final Slots slots;
  @Stored private PolicyState state;
  @Stored private double reviewed = Double.NaN;

  /** Those in force when the stations were last told; -1 before that. */
  private int applied = -1;

  PolicyTracker(Model model) {
    this.model = model;
    slots = model.slots();
    state = new PolicyState().follow(model.policy().rules());
  }

  public PolicyState state() {
    return state;
  }

  /** The value of a level of the clock, at a time since the epoch. */
  public static double clock(Level level, Slots slots, double time) {
    double wall = slots.wallClock(time + Guard.TOLERANCE);
    long day = (long) Math.floor(wall / 86_400);
    return level.kind() == LevelKind.WEEKDAY
        ? Slots.weekday(day)
        : Math.max(0, wall - 86_400.0 * day - Guard.TOLERANCE);
  }

  /** Whether a rule in force sets a key of a station, whose usual value events then do not show. */
  public boolean overrides(int station, String key) {
    return applied > 0
        && model
            .policy()
            .values(applied, "stations." + model.stations().get(station).name() + "." + key)
            .findAny()
            .isPresent();
  }

  /** Takes the steps that fall due before a time. */
  void advance(double until, Mirror mirror) {
    while (!model.policy().isEmpty() && !Double.isNaN(reviewed)) {
      double next = state.nextReview((level, now) -> value(level, now, mirror), reviewed);
      if (next >= until) {
        return;
      }
      review(next, mirror);
    }
  }

  /** Rules that undo each other are left as they stand. A forecast reports them. */
  void review(double now, Mirror mirror) {
    if (!model.policy().isEmpty()) {
      apply(state.inForce(), now, mirror);
      state.review(
          (level, time) -> value(level, time, mirror),
          now,
          mask -> apply(mask, now, mirror),
          () -> 0);
      reviewed = now;
    }
  }

  private void apply(int mask, double now, Mirror mirror) {
    for (int i = 0; mask != applied && i < model.stations().size(); i++) {

      mirror.station(i).advance(now);
      mirror
          .station(i)
          .duty()
          .overrule((mask == 0 ? model : model.policy().under(mask)).stations().get(i), now);
    }
    applied = mask;
  }

  private double value(Level level, double now, Mirror mirror) {
    if (level.station() < 0) {
      return clock(level, slots, now);
    }
    StationMirror station = mirror.station(level.station());
    MachineTracker states = station.states();
    station.advance(now);
    double servers = station.duty().isKnown() ? station.duty().servers() : Double.NaN;
    int down = station.availability().down(now).size();
    int busy =
        states.reportsStates()
            ? states.count(MachineState.RUNNING) + states.count(MachineState.CHANGEOVER)
            : mirror.isSensed(level.station()) ? mirror.inService(level.station()) : station.busy();
    return switch (level.kind()) {
      case WAITING -> mirror.waiting(level.station());
      case PRESENT -> mirror.waiting(level.station()) + mirror.inService(level.station());
      case LONGEST_WAIT ->
          station.waiting().stream()
              .findFirst()
              .map(stay -> Math.max(0, now - stay.since()))
              .orElse(-1.0);
      case SERVERS -> servers;
      case BUSY -> busy;
      case IDLE ->
          states.reportsStates()
              ? states.count(MachineState.STARVED)
              : Math.max(0, servers - busy - down);
      case DOWN -> down;
      case BLOCKED -> states.count(MachineState.BLOCKED);
      default -> station.signals().values("", List.of(level.signal()), now)[0];
    };
  }
}
