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
 * @param truth the true mean of an input at a time, if the plant is simulated; otherwise null
 */
public record Dashboard(
    Map<String, String> files, @Nullable BiFunction<String, Instant, OptionalDouble> truth) {
  public static final Dashboard NONE = new Dashboard(Map.of(), null);
}
