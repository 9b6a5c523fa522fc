package dev.gemel.des.internal.state;

import static dev.gemel.des.internal.state.StoredFields.reflectively;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How values of one Java type are put into a {@link Saved} tree, read from it, and copied.
 *
 * @param reader takes the stored value and the current one, if there is any
 * @param copy null if values are immutable
 */
record Codec(
    UnaryOperator<Object> writer,
    BiFunction<Object, @Nullable Object, Object> reader,
    @Nullable UnaryOperator<Object> copy) {
  private static final Codec WHOLE = immutable(value -> value, Long.class::cast);
  private static final Codec INTEGER =
      immutable(value -> (long) (Integer) value, stored -> Math.toIntExact((Long) stored));
  private static final Codec NUMBER = immutable(value -> value, Double.class::cast);
  private static final Codec FLAG = immutable(value -> value, Boolean.class::cast);
  private static final Map<Class<?>, Codec> BASIC =
      Map.ofEntries(
          Map.entry(long.class, WHOLE),
          Map.entry(Long.class, WHOLE),
          Map.entry(int.class, INTEGER),
          Map.entry(Integer.class, INTEGER),
          Map.entry(double.class, NUMBER),
          Map.entry(Double.class, NUMBER),
          Map.entry(boolean.class, FLAG),
          Map.entry(String.class, immutable(value -> value, String.class::cast)),
          Map.entry(double[].class, array(value -> ((double[]) value).clone())),
          Map.entry(long[].class, array(value -> ((long[]) value).clone())),
          Map.entry(
              RandomStream.class,
              new Codec(
                  value -> ((RandomStream) value).save(),
                  (stored, current) -> {
                    RandomStream random = RandomStream.of(0);
                    random.restore((long[]) stored);
                    return random;
                  },
                  value -> ((RandomStream) value).copy())));

  Object write(Object value) {
    return writer.apply(value);
  }

  Object read(Object stored, @Nullable Object current) {
    return reader.apply(stored, current);
  }

  Object copyOf(Object value) {
    return copy == null ? value : copy.apply(value);
  }

  static Codec of(Type generic, boolean columns) {
    Class<?> type = raw(generic);
    if (BASIC.containsKey(type)) {
      return BASIC.get(type);
    } else if (type.isArray()) {
      return objects(type.getComponentType());
    } else if (type.isAssignableFrom(ArrayList.class) || type.isAssignableFrom(ArrayDeque.class)) {
      Type item = ((ParameterizedType) generic).getActualTypeArguments()[0];
      Codec list = list(of(item, false));
      return collection(
          columns ? ColumnCodec.of(raw(item)) : list, list, Deque.class.isAssignableFrom(type));
    } else if (type == Map.class) {
      Type[] arguments = ((ParameterizedType) generic).getActualTypeArguments();
      return map(arguments[0] == Integer.class, of(arguments[1], columns));
    } else if (Stateful.class.isAssignableFrom(type)) {
      return stateful(type);
    }
    return type.isEnum() ? constants(type) : value(type);
  }

  /** The default of a record's component. */
  static Object empty(Class<?> type) {
    if (type.isPrimitive()) {
      return Array.get(Array.newInstance(type, 1), 0);
    }
    return type.isArray()
        ? Array.newInstance(type.getComponentType(), 0)
        : type.cast(type == String.class ? "" : type == Map.class ? Map.of() : List.of());
  }

  static Codec immutable(UnaryOperator<Object> writer, Function<Object, Object> reader) {
    return new Codec(writer, (stored, current) -> reader.apply(stored), null);
  }

  private static Class<?> raw(Type type) {
    return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
  }

  private static Codec array(UnaryOperator<Object> clone) {
    return new Codec(clone, (stored, current) -> clone.apply(stored), clone);
  }

  private static Codec constants(Class<?> type) {
    return immutable(
        value -> ((Enum<?>) value).name(),
        stored ->
            Arrays.stream(type.getEnumConstants())
                .filter(constant -> ((Enum<?>) constant).name().equals(stored))
                .findFirst()
                .orElseThrow(
                    () ->
                        new DamagedStateException(
                            "'" + stored + "' is no " + type.getSimpleName())));
  }

  /** A value with its own {@code save} and {@code restore}, or else a record. */
  private static Codec value(Class<?> type) {
    try {
      Method restore = type.getDeclaredMethod("restore", Saved.class);
      Method save = type.getDeclaredMethod("save");
      restore.setAccessible(true);
      save.setAccessible(true);
      return immutable(
          value -> reflectively(() -> save.invoke(value)),
          stored -> reflectively(() -> restore.invoke(null, (Saved) stored)));
    } catch (NoSuchMethodException e) {
      if (!type.isRecord()) {
        throw new IllegalStateException(type + " cannot be stored", e);
      }
      return immutable(StoredFields::save, stored -> StoredFields.read(type, (Saved) stored));
    }
  }

  private static Codec stateful(Class<?> type) {
    return new Codec(
        value -> ((Stateful<?>) value).save(),
        (stored, current) -> {
          Stateful<?> part =
              (Stateful<?>) (current == null ? StoredFields.construct(type) : current);
          part.restore((Saved) stored);
          return part;
        },
        value -> ((Stateful<?>) value).copy());
  }

  /** Items that exist are restored in place. */
  private static Codec list(Codec item) {
    return new Codec(
        value -> ((Collection<?>) value).stream().map(item::write).toList(),
        (stored, current) -> {
          List<?> items = (List<?>) stored;
          List<?> now = current instanceof List<?> list ? list : List.of();
          return IntStream.range(0, items.size())
              .mapToObj(i -> item.read(items.get(i), i < now.size() ? now.get(i) : null))
              .toList();
        },
        value ->
            item.copy == null
                ? value
                : ((Collection<?>) value).stream().map(item::copyOf).toList());
  }

  private static Codec collection(Codec form, Codec list, boolean deque) {
    UnaryOperator<Object> mutable =
        items ->
            deque
                ? new ArrayDeque<>((Collection<?>) items)
                : new ArrayList<>((Collection<?>) items);
    return new Codec(
        form.writer,
        (stored, current) -> mutable.apply(form.read(stored, current)),
        value -> mutable.apply(list.copyOf(value)));
  }

  private static Codec objects(Class<?> component) {
    Codec list = list(of(component, false));
    Object[] none = (Object[]) Array.newInstance(component, 0);
    UnaryOperator<Object> items = array -> Arrays.asList((Object[]) array);
    UnaryOperator<Object> array = all -> ((List<?>) all).toArray(none);
    return new Codec(
        value -> list.write(items.apply(value)),
        (stored, current) ->
            array.apply(list.read(stored, current == null ? null : items.apply(current))),
        value -> array.apply(list.copyOf(items.apply(value))));
  }

  private static Codec map(boolean indexed, Codec item) {
    UnaryOperator<Object> key = name -> indexed ? Integer.valueOf(name.toString()) : name;
    return new Codec(
        value -> {
          Saved saved = new Saved();
          ((Map<?, ?>) value).forEach((name, each) -> saved.set(name.toString(), item.write(each)));
          return saved;
        },
        (stored, current) -> mapped(((Saved) stored).values(), key, each -> item.read(each, null)),
        value -> mapped((Map<?, ?>) value, key, item::copyOf));
  }

  private static Map<Object, Object> mapped(
      Map<?, ?> map, UnaryOperator<Object> key, UnaryOperator<Object> function) {
    Map<Object, Object> result = new LinkedHashMap<>();
    map.forEach((name, each) -> result.put(key.apply(name), function.apply(requireNonNull(each))));
    return result;
  }
}
