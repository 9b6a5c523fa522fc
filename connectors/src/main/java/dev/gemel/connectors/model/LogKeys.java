package dev.gemel.connectors.model;

import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.log.LogLayout;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads {@code log}: how the model's log files are laid out. */
final class LogKeys {
  private static final List<String> KEYS =
      Stream.concat(
              LogLayout.FIELDS.stream(),
              Stream.of("missing", "values", "skip", "dates", "tolerance"))
          .toList();

  private LogKeys() {}

  static LogLayout layout(Node node) {
    node.allowing(KEYS);
    Map<String, List<String>> columns = new LinkedHashMap<>();
    LogLayout.FIELDS.forEach(
        field ->
            node.find(field)
                .ifPresent(
                    names -> columns.put(field, names.is("none") ? List.of() : texts(names))));
    Map<String, Map<String, String>> values = new HashMap<>();
    node.find("values")
        .ifPresent(
            all ->
                all.allowing(LogLayout.FIELDS)
                    .entries()
                    .forEach(
                        (field, words) -> values.put(field, pairs(words, "{HANG: abandoned}"))));
    return new LogLayout(
        columns,
        Set.copyOf(node.find("missing").map(LogKeys::texts).orElse(List.of())),
        values,
        node.find("skip").stream()
            .flatMap(rules -> rules.items().stream())
            .map(rule -> pairs(rule, "{outcome: TEST}"))
            .toList(),
        node.find("dates")
            .map(
                dates ->
                    dates.choice(
                        Stream.of(Times.Style.values())
                            .collect(
                                Collectors.toMap(
                                    style -> style.name().toLowerCase(Locale.ROOT),
                                    style -> style))))
            .orElse(Times.Style.AUTO),
        node.find("tolerance").map(Node::seconds).orElse(LogLayout.USUAL.tolerance()),
        null);
  }

  private static List<String> texts(Node node) {
    return node.items().stream().map(Node::text).toList();
  }

  private static Map<String, String> pairs(Node node, String example) {
    if (node.entries().isEmpty()) {
      throw node.fault("give pairs, like " + example);
    }
    Map<String, String> pairs = new LinkedHashMap<>();
    node.entries().forEach((key, value) -> pairs.put(key, value.is("") ? "" : value.text()));
    return pairs;
  }
}
