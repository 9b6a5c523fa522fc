package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A value that may differ by class of entity.
 *
 * @param usual for all other classes; null if they have none
 * @param own by the index of the class's source
 */
public record ByClass<T>(@Nullable T usual, Map<Integer, T> own) {
  public static <T> ByClass<T> all(T value) {
    return new ByClass<>(value, Map.of());
  }

  public @Nullable T of(int source) {
    return own.isEmpty() ? usual : own.getOrDefault(source, usual);
  }

  public ByClass<T> with(int source, T value) {
    Map<Integer, T> more = new TreeMap<>(own);
    more.put(source, value);
    return new ByClass<>(usual, more);
  }

  /** The usual value first. */
  public Stream<T> values() {
    return Stream.concat(Stream.ofNullable(usual), own.values().stream());
  }

  @Internal
  public boolean anyMatch(Predicate<T> test) {
    return (usual != null && test.test(usual))
        || (!own.isEmpty() && own.values().stream().anyMatch(test));
  }

  public <U> ByClass<U> map(Function<T, U> function) {
    Map<Integer, U> mapped = own.isEmpty() ? Map.of() : new TreeMap<>();
    own.forEach((source, value) -> mapped.put(source, function.apply(value)));
    return new ByClass<>(usual == null ? null : function.apply(usual), mapped);
  }
}
