package dev.gemel.des.internal.state;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The state of an object as a tree of named values. Each is a whole number, a number, a flag, a
 * text, an array of numbers, whole numbers or bytes, a further tree, or a list of trees or of
 * texts.
 */
public final class Saved {
  private final Map<String, Object> values = new LinkedHashMap<>();

  public Saved put(String name, long value) {
    return set(name, value);
  }

  public Saved put(String name, double value) {
    return set(name, value);
  }

  public Saved put(String name, boolean value) {
    return set(name, value);
  }

  public Saved put(String name, String value) {
    return set(name, value);
  }

  public Saved put(String name, double[] array) {
    return set(name, array.clone());
  }

  public Saved put(String name, long[] array) {
    return set(name, array.clone());
  }

  public Saved put(String name, byte[] bytes) {
    return set(name, bytes.clone());
  }

  public Saved put(String name, Saved part) {
    return set(name, part);
  }

  /** Null is left out. */
  public <T> Saved putIfAny(String name, @Nullable T value, Function<T, Saved> save) {
    return value == null ? this : set(name, save.apply(value));
  }

  public <T> Saved putAll(String name, Collection<T> items, Function<T, Saved> save) {
    return set(name, items.stream().map(save).toList());
  }

  public Saved putTexts(String name, Collection<String> texts) {
    return set(name, List.copyOf(texts));
  }

  public long whole(String name) {
    return get(name, Long.class);
  }

  public int integer(String name) {
    return Math.toIntExact(whole(name));
  }

  public double number(String name) {
    return get(name, Double.class);
  }

  public boolean flag(String name) {
    return get(name, Boolean.class);
  }

  public String text(String name) {
    return get(name, String.class);
  }

  public double[] numbers(String name) {
    return get(name, double[].class).clone();
  }

  public long[] wholes(String name) {
    return get(name, long[].class).clone();
  }

  public byte[] bytes(String name) {
    return get(name, byte[].class).clone();
  }

  public Saved part(String name) {
    return get(name, Saved.class);
  }

  public Optional<Saved> find(String name) {
    return values.containsKey(name) ? Optional.of(part(name)) : Optional.empty();
  }

  public List<Saved> parts(String name) {
    return list(name, Saved.class);
  }

  public List<String> texts(String name) {
    return list(name, String.class);
  }

  /** Everything in it, in the order in which it was put. */
  public Map<String, Object> values() {
    return Collections.unmodifiableMap(values);
  }

  /** For a reader of stored trees. The value is not copied. */
  public Saved set(String name, Object value) {
    values.put(name, value);
    return this;
  }

  /** For migrations. Returns what the key held. */
  public Object remove(String name) {
    Object value = get(name, Object.class);
    values.remove(name);
    return value;
  }

  private <T> List<T> list(String name, Class<T> type) {
    List<?> items = get(name, List.class);
    return items.stream().map(type::cast).toList();
  }

  private <T> T get(String name, Class<T> type) {
    Object value = values.get(name);
    if (!type.isInstance(value)) {
      throw new DamagedStateException(
          "the saved state has no " + type.getSimpleName() + " '" + name + "'");
    }
    return type.cast(value);
  }
}
