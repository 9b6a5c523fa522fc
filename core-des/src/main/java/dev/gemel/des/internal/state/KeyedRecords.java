package dev.gemel.des.internal.state;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Records by a key that each holds, oldest first. They are stored as a list, because keys such as
 * entity ids come from the feed and may be any text.
 */
public class KeyedRecords<T> extends Stateful<KeyedRecords<T>> {
  private final Class<T> type;
  private final Function<T, String> key;
  private Map<String, T> items = new LinkedHashMap<>();

  public KeyedRecords(Class<T> type, Function<T, String> key) {
    this.type = type;
    this.key = key;
  }

  public Collection<T> all() {
    return Collections.unmodifiableCollection(items.values());
  }

  public int size() {
    return items.size();
  }

  /** An empty collection is common, and spares hashing the key. */
  public @Nullable T get(String name) {
    return items.isEmpty() ? null : items.get(name);
  }

  public @Nullable T oldest() {
    return items.isEmpty() ? null : items.values().iterator().next();
  }

  /** Adds a record at the back, or replaces the one with its key in place. */
  public void put(T item) {
    items.put(key.apply(item), item);
  }

  public @Nullable T remove(String name) {
    return items.isEmpty() ? null : items.remove(name);
  }

  /** Drops the oldest records beyond this number. */
  public void limit(int maxSize) {
    while (items.size() > maxSize) {
      items.remove(items.keySet().iterator().next());
    }
  }

  /** Replaces each record by the function's result, or drops it if there is none. */
  public void update(Function<T, Optional<T>> function) {
    Collection<T> before = items.values();
    items = new LinkedHashMap<>();
    before.forEach(item -> function.apply(item).ifPresent(this::put));
  }

  @Override
  public KeyedRecords<T> copy() {
    KeyedRecords<T> copy = super.copy();
    copy.items = new LinkedHashMap<>(items);
    return copy;
  }

  @Override
  public Saved save() {
    return super.save().putAll("items", items.values(), StoredFields::save);
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    saved.parts("items").forEach(item -> put(StoredFields.read(type, item)));
  }
}
