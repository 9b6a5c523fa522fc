package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.wire.RegistryClient;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What decoding a topic needs beyond the model.
 *
 * @param recall gives a text that {@code remember} was given, also before a restart; null if none
 */
public record DecodingContext(
    @Nullable RegistryClient registry,
    Function<String, @Nullable String> recall,
    BiConsumer<String, String> remember) {
  /** For a reader that begins at the start, and stores nothing. */
  public static DecodingContext inMemory(@Nullable RegistryClient registry) {
    Map<String, String> memory = new HashMap<>();
    return new DecodingContext(registry, memory::get, memory::put);
  }
}
