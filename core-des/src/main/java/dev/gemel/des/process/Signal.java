package dev.gemel.des.process;

/** A flag that processes wait for. Once fired it lets everyone pass, until it is reset. */
public final class Signal extends Awaitable {
  private final String name;

  public Signal(Environment env, String name) {
    super(env.engine);
    this.name = env.pathTo(name);
  }

  public void fire() {
    if (engine.trace != null) {
      engine.note(name, "fires");
    }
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
