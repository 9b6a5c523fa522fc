package dev.gemel.connectors.model;

import dev.gemel.connectors.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Suggestion;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A change to one value of a model file, such as {@code stations.agents.servers=8}. */
public record Setting(String path, String value) {
  private static final int LONGEST = 10_000;

  public Setting {
    if (path.isEmpty()
        || path.length() + value.length() > LONGEST
        || path.chars().filter(c -> c == '.').count() > 50) {
      throw new BadInputException(
          "a setting is a path of keys and a value, like stations.agents.servers=8, in at most "
              + LONGEST
              + " characters");
    }
  }

  /** Reads {@code PATH=VALUE}. */
  public static Setting parse(String text) {
    int equals = text.indexOf('=');
    if (equals <= 0) {
      throw new BadInputException(
          BadInputException.quote(text)
              + " is not PATH=VALUE; write it like stations.agents.servers=8");
    }
    return new Setting(text.substring(0, equals).strip(), text.substring(equals + 1).strip());
  }

  /** The tree with this change. The original stays as it is. */
  Node applyTo(Node top) {
    return apply(top, TextFile.clean(path));
  }

  private Node apply(Node node, String rest) {
    String place = "setting " + BadInputException.quote(path + "=" + value);
    // A name may itself have dots, so the longest key that fits wins.
    String key =
        node.entries().keySet().stream()
            .filter(name -> rest.equals(name) || rest.startsWith(name + "."))
            .max(Comparator.comparingInt(String::length))
            .orElse(rest.contains(".") ? rest.substring(0, rest.indexOf('.')) : rest);
    if (!node.has(key) && (node.path().equals("stations") || node.path().equals("sources"))) {
      throw new BadInputException(
          place
              + ": the model has no "
              + BadInputException.quote(key)
              + " under "
              + node.path()
              + "; "
              + Suggestion.of(key, node.entries().keySet()));
    }
    Map<String, Node> entries = new LinkedHashMap<>(node.entries());
    if (TimingKeys.isLearned(node) && List.of("drift", "prior", "factor", "learn").contains(key)) {
      entries.putIfAbsent("learn", new Node(node.place(), node.pathTo("learn"), "auto", Map.of()));
    } else if (TimingKeys.isLearned(node) && key.equals("mean")) {
      throw new BadInputException(
          place
              + ": a learned input has no mean to set; scale it, like "
              + node.pathTo("factor")
              + "=1.2, or give a whole distribution");
    } else if (!node.has(key)
        && (TimingKeys.isLearned(node)
            || (DistributionKeys.isFamily(key)
                && (node.has("posterior")
                    || (node.entries().size() == 1
                        && DistributionKeys.isFamily(
                            node.entries().keySet().iterator().next())))))) {
      entries.clear();
    }
    Node old = entries.getOrDefault(key, new Node(place, node.pathTo(key), null, Map.of()));
    entries.put(
        key,
        key.equals(rest)
            ? YamlReader.parse(value, node.pathTo(key), line -> place)
            : apply(old, rest.substring(key.length() + 1)));
    return new Node(place, node.path(), null, entries);
  }
}
