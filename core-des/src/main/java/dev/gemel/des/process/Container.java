package dev.gemel.des.process;

/**
 * An amount of something, such as fuel. Putting blocks until there is room for all of it, and
 * getting until all is there.
 */
public final class Container {
  /** Sums of fractions are inexact, and ten gets of 0.1 must empty a level of 1. */
  private static final double TOLERANCE = 1e-9;

  private final Engine engine;
  private final String name;
  private final double capacity;
  private final Variable level;
  private final RequestQueue puts;
  private final RequestQueue gets;

  /** The capacity may be infinite. */
  public Container(Environment env, String name, double capacity, double initial) {
    if (!(initial >= 0 && initial <= capacity && capacity > 0)) {
      throw new IllegalArgumentException(
          name
              + " needs a capacity above 0 and a level within it, not "
              + initial
              + " of "
              + capacity);
    }
    engine = env.engine;
    this.name = env.pathTo(name);
    this.capacity = capacity;
    level = Variable.timeWeighted(env, name + ".level", initial);
    puts = new RequestQueue(env, name + ".put");
    gets = new RequestQueue(env, name + ".get");
  }

  public void put(double amount) {
    offer(amount, Double.POSITIVE_INFINITY);
  }

  /** Waits at most {@code patience} for room. Returns whether the amount went in. */
  public boolean offer(double amount, double patience) {
    requireAmount(amount);
    return puts.submitAndAwait(
        new Transfer(
            engine,
            () -> "room for " + amount + " in " + this,
            false,
            () -> level() + amount <= capacity * (1 + TOLERANCE),
            () -> {
              level.set(Math.min(capacity, level() + amount));
              gets.serve();
            }),
        patience,
        "put");
  }

  public void get(double amount) {
    poll(amount, Double.POSITIVE_INFINITY);
  }

  /** Waits at most {@code patience} for the amount. Returns whether it got it. */
  public boolean poll(double amount, double patience) {
    requireAmount(amount);
    return gets.submitAndAwait(
        new Transfer(
            engine,
            () -> amount + " of " + this,
            false,
            () -> amount <= level() * (1 + TOLERANCE),
            () -> {
              level.set(Math.max(0, level() - amount));
              puts.serve();
            }),
        patience,
        "get");
  }

  public double level() {
    return level.get();
  }

  /** The level over time. */
  public Variable levels() {
    return level;
  }

  public Variable putWaits() {
    return puts.waits;
  }

  public Variable getWaits() {
    return gets.waits;
  }

  @Override
  public String toString() {
    return name + " (level " + level() + ")";
  }

  private void requireAmount(double amount) {
    if (!(amount >= 0 && amount <= capacity) || Double.isInfinite(amount)) {
      throw new IllegalArgumentException(
          "an amount of "
              + name
              + " lies from 0 to its capacity of "
              + capacity
              + ", not "
              + amount);
    }
  }
}
