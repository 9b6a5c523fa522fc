package dev.gemel.des.process;

/** A request in a {@link RequestQueue}. It happens when it is granted. */
abstract sealed class QueuedRequest extends Awaitable permits Claim, Transfer {
  final int priority;

  /** Orders the requests of one priority; 0 until it is submitted. */
  long sequence;

  double since;

  QueuedRequest(Engine engine, int priority) {
    super(engine);
    this.priority = priority;
  }

  abstract boolean canBeGranted();

  abstract void grant();

  /** Whether those behind it must wait as long as it does. */
  boolean blocksOthers() {
    return true;
  }
}
