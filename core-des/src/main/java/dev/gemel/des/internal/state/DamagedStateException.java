package dev.gemel.des.internal.state;

import org.jspecify.annotations.Nullable;

/** Stored state does not have the form that its version promises. */
public final class DamagedStateException extends IllegalArgumentException {
  public DamagedStateException(String message) {
    this(message, null);
  }

  public DamagedStateException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
