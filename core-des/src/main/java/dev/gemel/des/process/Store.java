package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A buffer of items, first in, first out. Putting blocks while it is full, and getting while it is
 * empty.
 */
public final class Store<T> {
  private final Engine engine;
  private final int capacity;
  private final EntitySet<T> items;
  private final RequestQueue puts;
  private final RequestQueue gets;

  /** One that is never full. */
  public Store(Environment env, String name) {
    this(env, name, Integer.MAX_VALUE);
  }

  public Store(Environment env, String name, int capacity) {
    if (capacity < 1) {
      throw new IllegalArgumentException(
          "the capacity of " + name + " must be 1 or more, not " + capacity);
    }
    engine = env.engine;
    this.capacity = capacity;
    items = EntitySet.fifo(env, name);
    puts = new RequestQueue(env, name + ".put");
    gets = new RequestQueue(env, name + ".get");
  }

  public void put(T item) {
    offer(item, Double.POSITIVE_INFINITY);
  }

  /** Waits at most {@code patience} for room. Returns whether the item went in. */
  public boolean offer(T item, double patience) {
    requireNonNull(item, "an item cannot be null");
    return puts.submitAndAwait(
        new Transfer(
            engine,
            () -> "room in " + items,
            false,
            () -> items.size() < capacity,
            () -> {
              items.add(item);
              gets.serve();
            }),
        patience,
        "put");
  }

  public T get() {
    return poll(Double.POSITIVE_INFINITY).orElseThrow();
  }

  /** Gets the first item that passes the test. Others may be served while it waits. */
  public T get(Predicate<? super T> test) {
    return poll(test, Double.POSITIVE_INFINITY).orElseThrow();
  }

  /** Waits at most {@code patience} for an item. */
  public Optional<T> poll(double patience) {
    return take(item -> true, false, patience);
  }

  public Optional<T> poll(Predicate<? super T> test, double patience) {
    return take(test, true, patience);
  }

  public int size() {
    return items.size();
  }

  /** The number of items, over time. */
  public Variable sizes() {
    return items.sizes();
  }

  /** How long each item that has left had stayed. */
  public Variable stays() {
    return items.stays();
  }

  public Variable putWaits() {
    return puts.waits;
  }

  public Variable getWaits() {
    return gets.waits;
  }

  private Optional<T> take(Predicate<? super T> test, boolean filtered, double patience) {
    List<T> taken = new ArrayList<>(1);
    // The test also runs in the processes that put, but its exceptions belong to the getter.
    List<RuntimeException> thrown = new ArrayList<>();
    gets.submitAndAwait(
        new Transfer(
            engine,
            () -> "an item of " + items,
            filtered,
            () -> {
              try {
                return items.anyMatch(test);
              } catch (RuntimeException e) {
                return thrown.add(e);
              }
            },
            () -> {
              if (thrown.isEmpty()) {
                taken.add(items.removeFirst(test));
                puts.serve();
              }
            }),
        patience,
        "get");
    if (!thrown.isEmpty()) {
      throw thrown.get(0);
    }
    return taken.isEmpty() ? Optional.empty() : Optional.of(taken.get(0));
  }
}
