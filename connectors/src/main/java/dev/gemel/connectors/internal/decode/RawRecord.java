package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.text.TextFile;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A record as its transport delivers it.
 *
 * @param header gives the value of a header, such as a schema's id, or null if there is none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too frequent to copy.
public record RawRecord(byte[] value, Function<String, byte @Nullable []> header) {
  /** The header under which a record has the MQTT topic that it was published to. */
  public static final String MQTT_TOPIC = "mqtt.topic";

  private static final int MAX_HEADER = 2000;

  /** A record without headers. */
  public RawRecord(byte[] value) {
    this(value, name -> null);
  }

  /** A header as text, cut short if it is longer than any name. */
  public Optional<String> text(String name) {
    return Optional.ofNullable(header.apply(name))
        .map(
            bytes ->
                TextFile.clean(
                    new String(
                        bytes, 0, Math.min(bytes.length, MAX_HEADER), StandardCharsets.UTF_8)));
  }
}
