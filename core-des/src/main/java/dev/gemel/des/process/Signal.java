package dev.gemel.des.process;

/** A flag that processes wait for. Once fired, it blocks nobody until it is reset. */
public final class Signal extends Awaitable {
  private final String name;

  public Signal(Environment env, String name) {
    super(env.engine);
    this.name = env.pathTo(name);
  }

  public void fire() {
    engine.note(name, "fires");
    happen();
  }

  public void reset() {
    happened = false;
  }

  /** Wakes those who wait now, and nobody later. */
  public void pulse() {
    fire();
    reset();
  }

  @Override
  public String toString() {
    return name;
  }
}
