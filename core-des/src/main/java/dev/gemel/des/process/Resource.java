package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Units that processes hold for a while, such as servers. Requests are granted by priority and then
 * in order, and none overtakes a larger one.
 *
 * <pre>{@code
 * try (Claim teller = tellers.acquire()) {
 *   env.hold(service);
 * }
 * }</pre>
 */
public final class Resource {
  public static final int UNLIMITED = Integer.MAX_VALUE;

  private static final int MAX_NAMED = 3;

  final Engine engine;
  final RequestQueue queue;
  private final String name;
  private final Variable inUse;
  private final Variable onDuty;
  private final Variable preempted;
  private final IntrusiveList<Claim> holders = new IntrusiveList<>();
  private int capacity;
  private long used;

  public Resource(Environment env, String name, int capacity) {
    engine = env.engine;
    this.name = env.pathTo(name);
    this.capacity = requireCapacity(capacity);
    inUse = Variable.timeWeighted(env, name + ".in_use", 0);
    onDuty = Variable.timeWeighted(env, name + ".on_duty", capacity == UNLIMITED ? 0 : capacity);
    queue = new RequestQueue(env, name);
    preempted = Variable.tallied(env, name + ".preempted");
  }

  /** Blocks until it has one unit. */
  public Claim acquire() {
    return acquire(1);
  }

  /** Blocks until it has this many units, which it gets all at once. */
  public Claim acquire(int units) {
    return request().units(units).acquire();
  }

  /** Acquires one unit, holds it for a time, and gives it back. */
  public void use(double duration) {
    request().use(duration);
  }

  /** Begins a request with a priority, patience or other terms. */
  public ResourceRequest request() {
    return new ResourceRequest(this);
  }

  public int capacity() {
    return capacity;
  }

  /**
   * Changes the capacity. If more units are held than there are now, their holders finish first.
   */
  public void setCapacity(int units) {
    capacity = requireCapacity(units);
    updateStatistics();
    queue.serve();
  }

  /** Preempts holders, the lowest priority and latest first, until the rest fit the capacity. */
  public void preemptExcess() {
    victims(used - capacity, Long.MAX_VALUE).forEach(this::evict);
    queue.serve();
  }

  /** The units that are held, over time. */
  public Variable inUse() {
    return inUse;
  }

  /** The number of requests that wait, over time. */
  public Variable waiting() {
    return queue.waiting;
  }

  /** The wait of each request that was granted. */
  public Variable waits() {
    return queue.waits;
  }

  /** The wait of each request that left without its units. */
  public Variable reneged() {
    return queue.reneged;
  }

  /** The units of each claim that was preempted. */
  public Variable preempted() {
    return preempted;
  }

  /** Time in use over time on duty; 0 if there was none, or the capacity is unlimited. */
  public double utilization() {
    return capacity == UNLIMITED || onDuty.sum() == 0 ? 0 : inUse.sum() / onDuty.sum();
  }

  @Override
  public String toString() {
    return name;
  }

  String occupancy() {
    List<Claim> all = holders.toList();
    return " ("
        + used
        + " of "
        + capacity
        + " in use"
        + all.stream()
            .limit(MAX_NAMED)
            .map(claim -> claim.owner == null ? ", by an event" : ", by " + claim.owner)
            .collect(Collectors.joining())
        + (all.size() > MAX_NAMED ? ", ...)" : ")");
  }

  boolean canGrant(Claim claim) {
    return shortage(claim) <= 0
        || (claim.preempts && !victims(shortage(claim), claim.priority).isEmpty());
  }

  void grant(Claim claim) {
    if (shortage(claim) > 0) {
      victims(shortage(claim), claim.priority).forEach(this::evict);
    }
    claim.held = claim.units;
    claim.link = holders.add(claim);
    used += claim.units;
    if (engine.trace != null) {
      engine.note(claim.owner, "gets " + claim);
    }
    updateStatistics();
  }

  void takeBack(Claim claim, int units) {
    if (engine.trace != null) {
      engine.note(claim.owner, "gives back " + units + " of " + name);
    }
    claim.held -= units;
    used -= units;
    if (claim.held == 0) {
      holders.remove(requireNonNull(claim.link));
    }
    updateStatistics();
  }

  private long shortage(Claim claim) {
    return capacity == UNLIMITED ? 0 : used + claim.units - capacity;
  }

  /** A minimal set of holders below a priority that frees the needed units; empty if none does. */
  private List<Claim> victims(long needed, long below) {
    List<Claim> candidates = holders.toList();
    Collections.reverse(candidates);
    candidates.removeIf(claim -> claim.priority >= below);
    candidates.sort(Comparator.comparingInt(claim -> claim.priority));
    List<Claim> victims = new ArrayList<>();
    long spare = -needed;
    for (int i = 0; i < candidates.size() && spare < 0; i++) {
      victims.add(candidates.get(i));
      spare += candidates.get(i).held;
    }
    for (int i = victims.size() - 1; i >= 0; i--) {
      spare -= victims.get(i).held <= spare ? victims.remove(i).held : 0;
    }
    return spare < 0 ? List.of() : victims;
  }

  private void evict(Claim claim) {
    engine.note(claim.owner, "is preempted");
    int units = claim.held;
    takeBack(claim, units);
    if (claim.owner != null) {
      claim.owner.onPreempted(claim);
    }
    preempted.set(units);
  }

  /** A unit that is held after the capacity has fallen is still on duty. */
  private void updateStatistics() {
    double duty = (double) (capacity == UNLIMITED ? 0 : Math.max(capacity, used));
    if (duty != onDuty.get()) {
      onDuty.set(duty);
    }
    inUse.set((double) used);
  }

  private int requireCapacity(int units) {
    if (units < 0) {
      throw new IllegalArgumentException(
          "the capacity of " + name + " must be 0 or more, not " + units);
    }
    return units;
  }
}
