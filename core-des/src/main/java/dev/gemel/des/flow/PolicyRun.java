package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.policy.Level;
import dev.gemel.des.internal.policy.LevelKind;
import dev.gemel.des.internal.policy.Levels;
import dev.gemel.des.internal.policy.PolicyState;
import java.util.Arrays;
import java.util.Optional;

/** Applies a network's rules during a run, and gives them its levels. */
final class PolicyRun implements Levels {
  final PolicyState state;
  private final RunState run;
  private FlowNetwork base;
  private NetworkPolicy policy;

  /** By station: those present at first, less what its totals said then. */
  private final long[] offsets;

  private double due = Double.POSITIVE_INFINITY;
  private boolean reviewing;

  /** The station where a service has just ended, and the next is yet to start; or -1. */
  private int ending = -1;

  PolicyRun(RunState run, FlowNetwork base, PolicyState initial) {
    this.run = run;
    this.base = base;
    policy = requireNonNull(base.policy());
    state = initial.copy().follow(policy.rules);
    offsets = new long[run.stations.length];
    Arrays.setAll(offsets, station -> -balance(run.stations[station]));
    Arrays.stream(run.entities.all())
        .filter(it -> it.id > 0 && it.isVisiting())
        .forEach(it -> offsets[it.station]++);
  }

  PolicyRun(RunState run, PolicyRun other) {
    this.run = run;
    base = other.base;
    policy = other.policy;
    state = other.state.copy();
    offsets = other.offsets;
    due = other.due;
  }

  /** The network as the rules in force make it. */
  FlowNetwork network() {
    int mask = state.inForce();
    return mask == 0 ? base : policy.under(mask);
  }

  /** Takes other inputs and rules, and returns the network to go on with. */
  FlowNetwork follow(FlowNetwork next) {
    base = next;
    policy = requireNonNull(next.policy());
    state.follow(policy.rules);
    return network();
  }

  /** A rule that a departure ends must take its server away before that starts new work. */
  void beforeDispatch(StationState at) {
    ending = at.index;
    review();
    ending = -1;
  }

  void review() {
    if (reviewing) {
      return;
    }
    reviewing = true;
    Optional<String> conflict =
        state.review(this, run.now, mask -> run.switchTo(network()), this::movements);
    if (conflict.isPresent()) {
      throw policy.fault.apply(conflict.orElseThrow());
    }
    reviewing = false;
    double next = state.nextReview(this, run.now);
    if (next < due || due <= run.now) {
      due = next;
      if (Double.isFinite(due)) {
        run.events.add(due, FlowEventQueue.REVIEW, 0);
      }
    }
  }

  @Override
  public double value(Level level, double now) {
    if (level.station() < 0 || level.kind() == LevelKind.SIGNAL) {
      return policy.outside.value(level, now);
    }
    StationState at = run.stations[level.station()];
    int free = Math.max(0, at.servers() - at.taken);
    int starting = at.index == ending ? Math.min(free, at.queue.size()) : 0;
    return switch (level.kind()) {
      case WAITING -> at.waiting();
      case PRESENT -> (double) (offsets[at.index] + balance(at));
      case LONGEST_WAIT -> longestWait(at);
      case SERVERS -> at.servers();
      case BUSY -> at.busy() + starting;
      case IDLE -> free - starting;
      case DOWN -> at.down;
      default -> Math.max(0, at.taken - at.busy() - at.down);
    };
  }

  @Override
  public double nextStep(double now) {
    return policy.outside.nextStep(now);
  }

  private double longestWait(StationState at) {
    if (at.queue.size() == 0) {
      return -1;
    }
    if (at.queue instanceof FifoQueue queue && at.rules.order() != Rules.Order.LAST_COME) {
      double longest = 0;
      for (int rank = run.ranks() - 1; rank >= 0; rank--) {
        Entity first = queue.firstOf(rank);
        longest = first == null ? longest : Math.max(longest, run.now - first.arrived);
      }
      return longest;
    }
    return Arrays.stream(run.entities.all())
        .filter(it -> it.state == Entity.WAITING && it.station == at.index)
        .mapToDouble(it -> run.now - it.arrived)
        .max()
        .orElse(-1);
  }

  private long balance(StationState at) {
    long sum = 0;
    for (int source = 0; source < run.sources.length; source++) {
      sum += at.accumulator(source).balance();
    }
    return sum;
  }

  private long movements() {
    long sum = 0;
    for (StationState at : run.stations) {
      for (int source = 0; source < run.sources.length; source++) {
        sum += at.accumulator(source).movements();
      }
    }
    return sum;
  }
}
