package dev.gemel.des.process;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A request to put something into a store or container, or to get something out. */
final class Transfer extends QueuedRequest {
  private final Supplier<String> description;
  private final BooleanSupplier possible;
  private final Runnable move;
  private final boolean filtered;

  /** Other requests may overtake a {@code filtered} one, which accepts only some items. */
  Transfer(
      Engine engine,
      Supplier<String> description,
      boolean filtered,
      BooleanSupplier possible,
      Runnable move) {
    super(engine, 0);
    this.description = description;
    this.filtered = filtered;
    this.possible = possible;
    this.move = move;
  }

  @Override
  boolean canBeGranted() {
    return possible.getAsBoolean();
  }

  @Override
  void grant() {
    move.run();
  }

  @Override
  boolean blocksOthers() {
    return !filtered;
  }

  @Override
  public String toString() {
    return description.get();
  }
}
