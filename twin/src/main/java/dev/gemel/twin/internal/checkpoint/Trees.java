package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The operations on saved trees that migrations are made of. */
final class Trees {
  private Trees() {}

  /** The trees at a path of keys joined by dots. A list stands for all its trees. */
  static List<Saved> at(Saved root, String path) {
    Stream<Saved> found = Stream.of(root);
    for (String key : path.split("\\.", -1)) {
      found = found.flatMap(tree -> Stream.ofNullable(tree.values().get(key))).flatMap(Trees::in);
    }
    return found.toList();
  }

  /** The trees at any depth that have all of these keys. */
  static List<Saved> having(Saved root, String... keys) {
    return descendants(root)
        .filter(tree -> tree.values().keySet().containsAll(List.of(keys)))
        .toList();
  }

  /**
   * Splits an array of interleaved numbers into named columns. A name that ends in {@code #} is
   * that of a column of whole numbers.
   */
  static Saved columns(double[] interleaved, String... names) {
    if (interleaved.length % names.length != 0) {
      throw new DamagedStateException("the saved rows of " + List.of(names) + " are cut short");
    }
    Saved columns = new Saved();
    for (int i = 0; i < names.length; i++) {
      int first = i;
      double[] column =
          IntStream.range(0, interleaved.length / names.length)
              .mapToDouble(row -> interleaved[row * names.length + first])
              .toArray();
      columns.set(
          names[i].replace("#", ""),
          names[i].endsWith("#")
              ? Arrays.stream(column).mapToLong(whole -> (long) whole).toArray()
              : column);
    }
    return columns;
  }

  private static Stream<Saved> descendants(Saved tree) {
    return Stream.concat(
        Stream.of(tree),
        tree.values().values().stream().flatMap(Trees::in).flatMap(Trees::descendants));
  }

  private static Stream<Saved> in(Object value) {
    return value instanceof List<?> items
        ? items.stream().flatMap(Trees::in)
        : value instanceof Saved tree ? Stream.of(tree) : Stream.empty();
  }
}
