package dev.gemel.des.internal.state;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Saves and restores the {@link Stored} fields of an object, or the components of a record. */
public final class StoredFields {
  private static final ClassValue<List<Slot>> SLOTS =
      new ClassValue<>() {
        @Override
        protected List<Slot> computeValue(Class<?> type) {
          return findSlots(type);
        }
      };

  /** One stored field. */
  record Slot(Field field, String key, boolean optional, Codec codec) {
    @Nullable Object get(Object owner) {
      return reflectively(() -> field.get(owner));
    }

    void set(Object owner, @Nullable Object value) {
      try {
        field.set(owner, value);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }

    /** {@code current} is what the field holds now, and {@code absent} gives its default. */
    @Nullable Object read(
        Saved saved, @Nullable Object current, Supplier<@Nullable Object> absent) {
      Object stored = saved.values().get(key);
      if (stored == null) {
        if (field.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
          return null;
        }
        if (optional) {
          return absent.get();
        }
        throw new DamagedStateException("the saved state has no '" + key + "'");
      }
      try {
        return codec.read(stored, current);
      } catch (ClassCastException e) {
        throw new DamagedStateException("the saved '" + key + "' has the wrong type", e);
      }
    }
  }

  interface Reflective<T extends @Nullable Object> {
    T call() throws ReflectiveOperationException;
  }

  private StoredFields() {}

  public static Saved save(Object owner) {
    Saved saved = new Saved();
    for (Slot slot : slots(owner.getClass())) {
      Object value = slot.get(owner);
      if (value != null) {
        saved.set(slot.key, slot.codec.write(value));
      }
    }
    return saved;
  }

  /** The record that {@link #save} was given. */
  public static <R> R read(Class<R> type, Saved saved) {
    return construct(
        type,
        slots(type).stream()
            .map(slot -> slot.read(saved, null, () -> Codec.empty(slot.field.getType())))
            .toArray());
  }

  static void restore(Object owner, Saved saved) {
    for (Slot slot : slots(owner.getClass())) {
      Object current = slot.get(owner);
      slot.set(owner, slot.read(saved, current, () -> current));
    }
  }

  /** Gives a shallow clone its own copy of each mutable part. */
  static void unshare(Object clone) {
    for (Slot slot : slots(clone.getClass())) {
      Object value = slot.codec.copy() == null ? null : slot.get(clone);
      if (value != null) {
        slot.set(clone, slot.codec.copyOf(value));
      }
    }
  }

  static List<Slot> slots(Class<?> type) {
    return SLOTS.get(type);
  }

  /** By a record's canonical constructor, or another class's constructor without arguments. */
  static <R> R construct(Class<R> type, @Nullable Object... components) {
    return reflectively(
        () -> {
          Constructor<R> constructor =
              type.getDeclaredConstructor(
                  slots(type).stream()
                      .limit(components.length)
                      .map(slot -> slot.field.getType())
                      .toArray(Class<?>[]::new));
          constructor.setAccessible(true);
          return constructor.newInstance(components);
        });
  }

  static <T extends @Nullable Object> T reflectively(Reflective<T> action) {
    try {
      return action.call();
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  private static List<Slot> findSlots(Class<?> type) {
    if (type.isRecord()) {
      return Arrays.stream(type.getRecordComponents())
          .map(component -> slot(reflectively(() -> type.getDeclaredField(component.getName()))))
          .toList();
    }
    List<Slot> slots =
        new ArrayList<>(type.getSuperclass() == null ? List.of() : slots(type.getSuperclass()));
    for (Field field : type.getDeclaredFields()) {
      if (field.isAnnotationPresent(Stored.class)) {
        if (Modifier.isFinal(field.getModifiers())) {
          throw new IllegalStateException(field + " is stored, so it cannot be final");
        }
        slots.add(slot(field));
      }
    }
    return List.copyOf(slots);
  }

  private static Slot slot(Field field) {
    field.setAccessible(true);
    Stored stored = field.getAnnotation(Stored.class);
    return new Slot(
        field,
        stored == null || stored.value().isEmpty()
            ? field.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT)
            : stored.value(),
        stored != null && stored.optional(),
        Codec.of(field.getGenericType(), stored != null && stored.columns()));
  }
}
