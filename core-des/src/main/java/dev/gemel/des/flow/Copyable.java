package dev.gemel.des.flow;

/** A part of a run's state that is copied field by field, so that it lists its fields only once. */
abstract class Copyable<T extends Copyable<T>> implements Cloneable {
  /** A copy that shares all objects with this one. The caller replaces the mutable ones. */
  @SuppressWarnings("unchecked")
  final T shallowCopy() {
    try {
      return (T) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
