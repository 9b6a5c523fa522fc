package dev.gemel.des.process;

import org.jspecify.annotations.Nullable;

/**
 * Units of a resource that have been asked for. Closing it gives them back, or leaves the queue.
 */
public final class Claim extends QueuedRequest implements AutoCloseable {
  final Resource resource;
  final int units;
  final boolean preempts;

  /** The process that is notified if it is preempted. */
  final @Nullable SimProcess owner;

  int held;
  IntrusiveList.@Nullable Link<Claim> link;
  private boolean closed;

  Claim(Resource resource, int units, int priority, boolean preempts) {
    super(resource.engine, priority);
    this.resource = resource;
    this.units = units;
    this.preempts = preempts;
    owner = engine.current;
  }

  /**
   * The units that it holds now: 0 while it waits, and after it has reneged, been preempted or been
   * closed.
   */
  public int held() {
    return held;
  }

  /** Whether it holds any. */
  public boolean isHeld() {
    return held > 0;
  }

  /** Gives back some of its units. */
  public void release(int count) {
    if (count < 1 || count > held) {
      throw new IllegalStateException(
          "cannot release " + count + " of " + resource + ": this claim holds " + held);
    }
    resource.takeBack(this, count);
    resource.queue.serve();
  }

  /** Gives back all its units, of which it must have some. */
  public void release() {
    release(Math.max(1, held));
    closed = true;
  }

  @Override
  public void close() {
    closed = true;
    if (held > 0) {
      release(held);
    } else {
      resource.queue.withdraw(this);
    }
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  boolean canBeGranted() {
    return resource.canGrant(this);
  }

  @Override
  void grant() {
    resource.grant(this);
  }

  @Override
  public String toString() {
    return units + " of " + resource + (happened ? "" : resource.occupancy());
  }
}
