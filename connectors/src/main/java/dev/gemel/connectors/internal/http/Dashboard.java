package dev.gemel.connectors.internal.http;

import java.time.Instant;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the server shows in a browser.
 *
 * @param files the resource on the class path for each path
 * @param demo null unless the plant is simulated
 */
public record Dashboard(Map<String, String> files, @Nullable Demo demo) {
  public static final Dashboard NONE = new Dashboard(Map.of(), null);

  /** A simulated plant. {@code truth} is the true mean of an input at a time. */
  public record Demo(BiFunction<String, Instant, OptionalDouble> truth, Playback playback) {}

  BiFunction<String, Instant, OptionalDouble> truth() {
    return demo == null ? (input, time) -> OptionalDouble.empty() : demo.truth;
  }
}
