package dev.gemel.des.knowledge;

import org.jspecify.annotations.Nullable;

/** One statement of a fact. A fact that has changed gets a new one, and so is matched afresh. */
record Assertion(long number, Object fact) {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Assertion assertion && number == assertion.number;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(number);
  }
}
