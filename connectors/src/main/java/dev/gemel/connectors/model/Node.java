package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A part of a model file that knows where it stands, so that every fault names its line and key.
 *
 * @param place the file and line, or the what-if that set it
 * @param path its keys from the top, joined by dots
 * @param scalar its text, if it is no map
 * @param entries its keys and values in order; empty for a scalar
 */
record Node(String place, String path, @Nullable String scalar, Map<String, Node> entries) {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?");

  BadInputException fault(String message) {
    return new BadInputException(place + ": " + (path.isEmpty() ? "" : path + ": ") + message);
  }

  /** The paths of all single values from here down. */
  Stream<String> leaves() {
    return scalar != null ? Stream.of(path) : entries.values().stream().flatMap(Node::leaves);
  }

  String pathTo(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  boolean is(String text) {
    return text.equals(scalar);
  }

  boolean has(String key) {
    return entries.containsKey(key);
  }

  /** Checks that this is a map with no key but these. */
  Node allowing(List<String> keys) {
    if (scalar != null) {
      throw fault(
          "expected the keys "
              + String.join(", ", keys)
              + ", but found "
              + (scalar.isEmpty() ? "nothing" : quote(scalar)));
    }
    entries.forEach(
        (key, value) -> {
          if (!keys.contains(key)) {
            throw value.fault(
                "unknown key "
                    + quote(key)
                    + "; "
                    + (key.contains(":")
                        ? "put a space after the colon"
                        : Suggestion.of(key, keys)));
          }
        });
    return this;
  }

  /** The value of a key that must be there; {@code example} shows one. */
  Node get(String key, String example) {
    Node value = entries.get(key);
    if (value == null) {
      throw fault("'" + key + "' is missing; add it, like " + key + ": " + example);
    }
    return value;
  }

  Optional<Node> find(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  String text() {
    if (scalar == null || scalar.isEmpty()) {
      throw fault(
          scalar == null
              ? "expected a single value, not keys; write it after the colon"
              : "the value is missing; write it after the colon");
    }
    return scalar;
  }

  /** The items of a list; any other value is a list of one. */
  List<Node> items() {
    return scalar == null && (entries.isEmpty() || has("[1]"))
        ? List.copyOf(entries.values())
        : List.of(this);
  }

  /** The same map without these keys. */
  Node without(List<String> keys) {
    Map<String, Node> rest = new LinkedHashMap<>(entries);
    keys.forEach(rest::remove);
    return new Node(place, path, scalar, rest);
  }

  /** Another text in the same place, such as this node's key. */
  Node with(String text) {
    return new Node(place, path, text, Map.of());
  }

  <T> T choice(Map<String, T> choices) {
    T chosen = choices.get(text());
    if (chosen == null) {
      throw fault(
          quote(text())
              + " is not known here; "
              + Suggestion.of(text(), new TreeSet<>(choices.keySet())));
    }
    return chosen;
  }

  double share() {
    if (number() < 0 || number() > 1) {
      throw fault(text() + " is not a chance; write a number from 0 to 1");
    }
    return number();
  }

  double number() {
    if (text().length() > 60
        || !NUMBER.matcher(text()).matches()
        || Double.isInfinite(Double.parseDouble(text()))) {
      throw fault(quote(text()) + " is not a number; write one like 2 or 0.25, with no unit");
    }
    return Double.parseDouble(text());
  }

  double positive() {
    if (number() < 1e-9 || number() > 1e9) {
      throw fault(text() + " is out of range; write a number above 0, from 1e-9 to 1e9");
    }
    return number();
  }

  int whole(int least, int most) {
    if (number() != Math.rint(number()) || number() < least || number() > most) {
      throw fault(text() + " is not allowed; write a whole number from " + least + " to " + most);
    }
    return (int) number();
  }

  double seconds() {
    String text = text();
    try {
      return DurationText.parse(text);
    } catch (BadInputException e) {
      throw fault(requireNonNull(e.getMessage()));
    }
  }

  double positiveSeconds() {
    if (seconds() < 1e-9) {
      throw fault(text() + " is too short; write a duration above 0, like 30s");
    }
    return seconds();
  }
}
