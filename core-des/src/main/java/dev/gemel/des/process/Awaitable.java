package dev.gemel.des.process;

import org.jspecify.annotations.Nullable;

/**
 * Something that a process can wait for: a signal, the grant of a claim, or the end of a process.
 */
public abstract sealed class Awaitable permits Signal, SimProcess, QueuedRequest {
  final Engine engine;
  boolean happened;
  private @Nullable IntrusiveList<Runnable> listeners;

  Awaitable(Engine engine) {
    this.engine = engine;
  }

  public final boolean hasHappened() {
    return happened;
  }

  /** Runs an action, as an event, when this next happens; at once if it has happened. */
  public final void then(Runnable action) {
    if (happened) {
      engine.clock.schedule(0, action);
    } else {
      listeners().add(() -> engine.clock.schedule(0, action));
    }
  }

  final IntrusiveList<Runnable> listeners() {
    if (listeners == null) {
      listeners = new IntrusiveList<>();
    }
    return listeners;
  }

  final void happen() {
    happened = true;
    if (listeners != null) {
      for (Runnable listener = listeners.poll(); listener != null; listener = listeners.poll()) {
        listener.run();
      }
    }
  }
}
