package dev.gemel.des.internal.state;

/**
 * A mutable object that is copied, saved and restored by its {@link Stored} fields, so that it
 * lists them only where it declares them.
 *
 * <p>A stored field may be a number, flag, text, enum, random stream or record; another stateful
 * object; an immutable value with {@code Saved save()} and {@code static restore(Saved)}; or an
 * array, list, deque or map by name or index of those. It cannot be final. All other fields are
 * shared between copies, so they must be immutable, or the subclass must override {@link #copy}.
 *
 * @param <T> the subclass
 */
public abstract class Stateful<T extends Stateful<T>> implements Cloneable {
  /** An independent copy. */
  @SuppressWarnings("unchecked")
  public T copy() {
    try {
      T copy = (T) super.clone();
      StoredFields.unshare(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  public Saved save() {
    return StoredFields.save(this);
  }

  /**
   * Restores saved state. A stateful part is restored in place if it exists, and is otherwise made
   * by its constructor without arguments.
   *
   * @throws DamagedStateException if a key is missing or has the wrong type
   */
  public void restore(Saved saved) {
    StoredFields.restore(this, saved);
  }
}
