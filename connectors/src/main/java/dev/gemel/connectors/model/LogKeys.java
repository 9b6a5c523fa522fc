package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.gemel.connectors.internal.decode.AttributeColumn;
import dev.gemel.connectors.internal.decode.ExtraColumns;
import dev.gemel.connectors.internal.decode.RecordFormats;
import dev.gemel.connectors.internal.decode.SensorColumn;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.StationSpec;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads {@code log}: how the model's log files and records map to events. */
final class LogKeys {
  private static final List<String> KEYS =
      Stream.concat(
              LogLayout.FIELDS.stream(),
              Stream.of(
                  "missing",
                  "values",
                  "skip",
                  "dates",
                  "tolerance",
                  "format",
                  "attributes",
                  "sensors",
                  "unit",
                  "topics"))
          .toList();

  private static final Map<String, Times.Style> DATES =
      Stream.of(Times.Style.values())
          .collect(toMap(style -> style.name().toLowerCase(Locale.ROOT), style -> style));
  private static final Map<String, String> FORMATS =
      RecordFormats.names().stream().collect(toMap(name -> name, name -> name));

  private LogKeys() {}

  static LogLayout layout(Node node) {
    node.allowing(KEYS);
    Map<String, List<String>> columns = new LinkedHashMap<>();
    for (String field : LogLayout.FIELDS) {
      node.find(field)
          .ifPresent(names -> columns.put(field, names.is("none") ? List.of() : texts(names)));
    }
    Map<String, Map<String, String>> values = new HashMap<>();
    node.find("values")
        .map(all -> all.allowing(LogLayout.FIELDS).entries())
        .orElse(Map.of())
        .forEach((field, words) -> values.put(field, pairs(words, "{HANG: abandoned}")));
    return new LogLayout(
        columns,
        Set.copyOf(node.find("missing").map(LogKeys::texts).orElse(List.of())),
        values,
        node.find("skip").stream()
            .flatMap(rules -> rules.items().stream())
            .map(rule -> pairs(rule, "{outcome: TEST}"))
            .toList(),
        node.find("dates").map(dates -> dates.choice(DATES)).orElse(Times.Style.AUTO),
        node.find("tolerance").map(Node::seconds).orElse(LogLayout.USUAL.tolerance()),
        null,
        node.find("format").map(format -> format.choice(FORMATS)).orElse(RecordFormats.DEFAULT),
        node.find("unit").map(LogKeys::unit).orElse(Double.NaN),
        new ExtraColumns(List.of(), false, null, sensors(node), Set.of(), false));
  }

  /** The mappings under {@code topics}, each of which is whole and replaces the keys around it. */
  static Map<String, LogLayout> topics(@Nullable Node log, Model model) {
    Map<String, LogLayout> layouts = new LinkedHashMap<>();
    Optional.ofNullable(log)
        .flatMap(keys -> keys.find("topics"))
        .map(Node::entries)
        .orElse(Map.of())
        .forEach(
            (topic, keys) ->
                layouts.put(
                    topic,
                    layout(keys.allowing(KEYS.subList(0, KEYS.size() - 1)))
                        .with(extras(keys, model))));
    return layouts;
  }

  private static double unit(Node node) {
    return DurationText.parse(
        "1"
            + Lengths.unit(node.text())
                .orElseThrow(() -> node.fault("write ms, seconds, minutes, hours or days")));
  }

  private static List<SensorColumn> sensors(@Nullable Node log) {
    Node node = log == null ? null : log.find("sensors").orElse(null);
    return node == null
        ? List.of()
        : pairs(node, "{items: completed}").entrySet().stream()
            .map(pair -> SensorColumn.of(pair.getKey(), pair.getValue()))
            .toList();
  }

  /** The columns of the model's attributes and sensors. */
  static ExtraColumns extras(@Nullable Node log, Model model) {
    Node columns = log == null ? null : log.find("attributes").orElse(null);
    Set<String> signals =
        new TreeSet<>(model.program() == null ? List.of() : model.program().sensors());
    for (StationSpec station : model.stations()) {
      signals.addAll(station.machines().signals().keySet());
      Optional.ofNullable(station.machines().wear()).ifPresent(wear -> signals.add(wear.signal()));
    }
    List<String> known =
        Stream.of(SensorNames.ALL, List.of(SensorColumn.STATE), signals)
            .flatMap(Collection::stream)
            .toList();
    for (SensorColumn column : sensors(log)) {
      Node place = requireNonNull(log).get("sensors", "").get(column.column(), "");
      if (!known.contains(column.sensor())) {
        throw place.fault(
            "unknown sensor "
                + quote(column.sensor())
                + "; "
                + Suggestion.of(column.sensor(), known));
      } else if (!column.station().isEmpty() && !model.stationNames().contains(column.station())) {
        throw place.fault(
            "unknown station "
                + quote(column.station())
                + "; "
                + Suggestion.of(column.station(), model.stationNames()));
      }
    }
    if (columns != null && model.attributes().isEmpty()) {
      throw columns.fault(
          "the model has no attributes; declare them at the top, like attributes: {tokens:"
              + " number}");
    }
    Map<String, String> mapped =
        columns == null
            ? Map.of()
            : pairs(
                columns.allowing(model.attributes().stream().map(Attribute::name).toList()),
                "{tokens: GeneratedTokens}");
    return new ExtraColumns(
        model.attributes().stream()
            .map(
                each ->
                    new AttributeColumn(
                        each.name(),
                        mapped.getOrDefault(each.name(), each.name()),
                        !each.category()))
            .toList(),
        false,
        model.feed().arrivalsOnly() ? EventType.ARRIVE : null,
        sensors(log),
        signals,
        false);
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
