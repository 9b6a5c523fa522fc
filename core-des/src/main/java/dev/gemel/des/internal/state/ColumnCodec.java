package dev.gemel.des.internal.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** Stores flat records as a tree with one array for each component. */
final class ColumnCodec {
  private ColumnCodec() {}

  static Codec of(Class<?> type) {
    return Codec.immutable(
        rows -> write(type, (Collection<?>) rows), stored -> read(type, (Saved) stored));
  }

  private static Saved write(Class<?> type, Collection<?> rows) {
    Saved saved = new Saved();
    for (StoredFields.Slot slot : StoredFields.slots(type)) {
      List<Object> cells =
          rows.stream()
              .map(slot::get)
              .map(Objects::requireNonNull)
              .map(slot.codec()::write)
              .toList();
      Class<?> cell = slot.field().getType();
      if (cell == double.class) {
        saved.set(slot.key(), cells.stream().mapToDouble(Double.class::cast).toArray());
      } else if (cell == long.class || cell == int.class) {
        saved.set(slot.key(), cells.stream().mapToLong(Long.class::cast).toArray());
      } else {
        saved.set(slot.key(), cells);
      }
    }
    return saved;
  }

  private static List<?> read(Class<?> type, Saved saved) {
    List<Saved> rows = new ArrayList<>();
    saved
        .values()
        .forEach(
            (key, column) -> {
              List<?> cells =
                  column instanceof double[] numbers
                      ? Arrays.stream(numbers).boxed().toList()
                      : column instanceof long[] wholes
                          ? Arrays.stream(wholes).boxed().toList()
                          : (List<?>) column;
              for (int i = 0; i < cells.size(); i++) {
                if (i == rows.size()) {
                  rows.add(new Saved());
                }
                rows.get(i).set(key, cells.get(i));
              }
            });
    return rows.stream().map(row -> StoredFields.read(type, row)).toList();
  }
}
