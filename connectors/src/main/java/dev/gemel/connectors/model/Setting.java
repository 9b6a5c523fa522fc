package dev.gemel.connectors.model;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Servers;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A change to one value of a model file, such as {@code stations.agents.servers=8}. */
public record Setting(String path, String value) {
  private static final int MAX_LENGTH = 10_000;
  private static final Pattern TIMED = Pattern.compile("(.*?)\\h*@\\h*(\\+?\\d[^@]*)");

  public Setting {
    if (path.isEmpty()
        || path.length() + value.length() > MAX_LENGTH
        || path.chars().filter(c -> c == '.').count() > 50) {
      throw new BadInputException(
          "a setting is a path of keys and a value, like stations.agents.servers=8, in at most "
              + MAX_LENGTH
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

  /** When it holds, as written after an {@code @}; empty for throughout. */
  Optional<String> period() {
    Matcher timed = TIMED.matcher(value);
    return timed.matches() ? Optional.of(timed.group(2)) : Optional.empty();
  }

  public boolean isTimed() {
    return period().isPresent();
  }

  /** The same without its period. A signed number of servers is a change in their number. */
  Setting plain() {
    Matcher timed = TIMED.matcher(value);
    String bare = timed.matches() ? timed.group(1) : value;
    return new Setting(
        bare.matches("[-+]\\d+") && path.startsWith("stations.")
            ? path.replaceFirst("\\.servers$", ".add_servers")
            : path,
        bare);
  }

  /** The tree with this change. The original stays as it is. */
  Node applyTo(Node top) {
    String keys = TextFile.clean(path);
    // Metrics and inputs are named without the group, so it is easily left out.
    for (String group : List.of("stations", "sources", "pools")) {
      Node parts = top.entries().get(group);
      if (parts != null
          && parts.entries().keySet().stream()
              .anyMatch(name -> keys.startsWith(name + ".") && !ModelKeys.KEYS.contains(name))) {
        throw new BadInputException(
            "setting "
                + BadInputException.quote(path + "=" + value)
                + ": a path starts at the top of the model; write "
                + BadInputException.quote(group + "." + keys));
      }
    }
    return apply(top, keys);
  }

  private Node apply(Node node, String rest) {
    String place = "setting " + BadInputException.quote(path + "=" + value);
    // A name may itself have dots, so the longest key that fits wins.
    String key =
        node.entries().keySet().stream()
            .filter(name -> rest.equals(name) || rest.startsWith(name + "."))
            .max(Comparator.comparingInt(String::length))
            .orElse(rest.contains(".") ? rest.substring(0, rest.indexOf('.')) : rest);
    if (!node.has(key)
        && (node.path().equals("stations")
            || node.path().equals("pools")
            || ((node.path().endsWith(".teams") || node.path().equals("rules"))
                && rest.contains("."))
            || node.path().equals("sources"))) {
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
    if (node.path().endsWith(".signals") && CovariateKeys.isList(node)) {
      // One of a list of signals is given a value, and the others stay as they are read.
      entries.clear();
      node.items().forEach(item -> entries.put(item.text(), item.with("learn")));
      if (!entries.containsKey(rest)) {
        throw new BadInputException(
            place
                + ": there is no signal "
                + BadInputException.quote(rest)
                + "; "
                + Suggestion.of(rest, entries.keySet()));
      }
    }
    if (TimingKeys.isLearned(node)
        && (List.of("drift", "prior", "factor", "learn", "within", "same", "under").contains(key)
            || TermKeys.KEYS.contains(key))) {
      entries.putIfAbsent("learn", new Node(node.place(), node.pathTo("learn"), "auto", Map.of()));
    } else if (TimingKeys.isLearned(node) && key.equals("mean")) {
      throw new BadInputException(
          place
              + ": a learned input has no mean to set; scale it, like "
              + node.pathTo("factor")
              + "=1.2, or give a whole distribution");
    } else if (!node.has(key)
        && (TimingKeys.isLearned(node)
            || (key.equals("rate") && node.path().endsWith(".arrivals"))
            || (DistributionKeys.isFamily(key)
                && (node.has("posterior")
                    || node.has("rate")
                    || node.entries().keySet().stream().anyMatch(DistributionKeys::isFamily))
                && !node.path().endsWith(".to")
                && !node.path().endsWith(".classes")))) {
      // What a duration depends on outlasts a change of its distribution.
      entries.keySet().retainAll(DistributionKeys.isFamily(key) ? TermKeys.KEYS : List.of());
    }
    Node old = entries.getOrDefault(key, new Node(place, node.pathTo(key), null, Map.of()));
    if (rest.equals("add_servers") && old.scalar() != null && value.matches("[-+]?\\d{1,7}")) {
      entries.put(
          key,
          old.with(
              String.valueOf(old.whole(-Servers.MOST, Servers.MOST) + Integer.parseInt(value))));
      return new Node(place, node.path(), null, entries);
    }
    entries.put(
        key,
        key.equals(rest)
            ? YamlReader.parse(value, node.pathTo(key), line -> place)
            : apply(old, rest.substring(key.length() + 1)));
    return new Node(place, node.path(), null, entries);
  }
}
