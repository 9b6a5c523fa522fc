package dev.gemel.twin.scenario;

import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one run gave.
 *
 * @param trouble what went wrong, to follow "3 of the runs"; empty if nothing did
 */
@SuppressWarnings("ArrayRecordComponent")
public record Result(double[] values, String trouble) {
  /** One warning for each kind of trouble. */
  public static List<String> warnings(Stream<String> troubles) {
    return troubles
        .filter(trouble -> !trouble.isEmpty())
        .collect(Collectors.groupingBy(trouble -> trouble, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(kind -> kind.getValue() + " of the runs " + kind.getKey())
        .toList();
  }
}
