package dev.gemel.connectors.internal.decode;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A record as its transport delivers it.
 *
 * @param header gives the value of a header, such as a schema's id, or null if there is none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too frequent to copy.
public record RawRecord(byte[] value, Function<String, byte @Nullable []> header) {
  /** A record without headers. */
  public RawRecord(byte[] value) {
    this(value, name -> null);
  }
}
