package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.des.internal.state.Saved;
import java.util.List;
import java.util.function.Consumer;

/**
 * Brings a checkpoint of any released version to the current one. A migration rewrites the tree
 * alone and uses none of today's classes, so it stays right however those change.
 */
public final class Migrations {
  /** The first turns version 1 into 2, and so on. */
  private static final List<Consumer<Saved>> STEPS = List.of(Format1::upgrade);

  public static final int VERSION = STEPS.size() + 1;

  private static final String KEY = "version";

  private Migrations() {}

  /** Marks a checkpoint as one of the current version. */
  public static Saved stamp(Saved checkpoint) {
    return checkpoint.put(KEY, VERSION);
  }

  /** Changes the tree in place, and returns it. Version 1 has no mark. */
  public static Saved upgrade(Saved checkpoint) {
    int version = checkpoint.values().containsKey(KEY) ? checkpoint.integer(KEY) : 1;
    if (version < 1 || version > VERSION) {
      throw new DamagedStateException("the checkpoint has the unknown version " + version);
    }
    STEPS.subList(version - 1, STEPS.size()).forEach(step -> step.accept(checkpoint));
    return stamp(checkpoint);
  }
}
