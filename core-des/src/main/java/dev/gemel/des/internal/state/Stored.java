package dev.gemel.des.internal.state;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a field of a {@link Stateful} object as part of its checkpoint. Every component of a record
 * is stored, and needs this only to change a default.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Stored {
  /** The key in the checkpoint; by default the field's name in snake case. */
  String value() default "";

  /**
   * Whether older checkpoints may lack the key. The field then keeps its initial value, and a
   * record's component is zero, false or empty. A null field is always left out.
   */
  boolean optional() default false;

  /** Stores a collection of flat records as one array for each component, which is far smaller. */
  boolean columns() default false;
}
