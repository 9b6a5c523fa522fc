package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.internal.policy.Guard;
import dev.gemel.des.internal.policy.Level;
import dev.gemel.des.internal.policy.LevelKind;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the condition of a rule by recursive descent. {@code not} binds tighter than {@code and},
 * and that tighter than {@code or}.
 */
final class GuardParser {
  private static final int MAX_LENGTH = 2000;
  private static final int MAX_DEPTH = 20;
  private static final Pattern OPERATOR = Pattern.compile("\\h*(<=|>=|==|!=|<|>|=)\\h*");
  private static final Pattern LIMIT =
      Pattern.compile("[^\\s()]+(?:\\h+(?!(?:and|or)\\b)[^\\s()]+)*", Pattern.CASE_INSENSITIVE);

  private final Node node;
  private final String text;
  private final Map<String, Level> levels;

  /** By a comparison's number, from 1, a limit to take in place of the written one. */
  private final IntFunction<Optional<Node>> limits;

  private int position;
  private int comparisons;

  private GuardParser(Node node, Map<String, Level> levels, IntFunction<Optional<Node>> limits) {
    this.node = node;
    this.levels = levels;
    this.limits = limits;
    text = node.text();
  }

  static Guard parse(Node node, Map<String, Level> levels, IntFunction<Optional<Node>> limits) {
    GuardParser parser = new GuardParser(node, levels, limits);
    if (parser.text.length() > MAX_LENGTH) {
      throw node.fault("a condition has at most " + MAX_LENGTH + " characters");
    }
    Guard guard = parser.junction(false, 0);
    if (!parser.rest().isEmpty()) {
      throw node.fault("expected 'and' or 'or' before " + quote(parser.rest()));
    }
    return guard;
  }

  /** All that a model's rules can read, by name. */
  static Map<String, Level> levels(Model model) {
    Map<String, Level> levels = new LinkedHashMap<>();
    for (int i = 0; i < model.stations().size(); i++) {
      StationSpec station = model.stations().get(i);
      for (LevelKind kind : EnumSet.range(LevelKind.WAITING, LevelKind.BLOCKED)) {
        levels.put(
            station.name() + "." + kind.name().toLowerCase(Locale.ROOT), new Level(kind, i, ""));
      }
      levels.put(station.name() + ".running", new Level(LevelKind.BUSY, i, ""));
      levels.put(station.name() + ".starved", new Level(LevelKind.IDLE, i, ""));
      for (String signal : station.machines().signals().keySet()) {
        levels.putIfAbsent(station.name() + "." + signal, new Level(LevelKind.SIGNAL, i, signal));
      }
    }
    levels.put("time", Level.TIME);
    levels.put("weekday", Level.WEEKDAY);
    return levels;
  }

  private Guard junction(boolean all, int depth) {
    List<Guard> parts = new ArrayList<>();
    do {
      parts.add(all ? operand(depth) : junction(true, depth));
    } while (take(all ? "and" : "or"));
    return parts.size() == 1 ? parts.get(0) : new Guard.Junction(all, List.copyOf(parts));
  }

  private Guard operand(int depth) {
    if (depth > MAX_DEPTH) {
      throw node.fault("a condition nests at most " + MAX_DEPTH + " deep");
    }
    Matcher operator = OPERATOR.matcher(text);
    String name =
        operator.find(position) ? text.substring(position, operator.start()).strip() : rest();
    // A station's name may hold anything, such as brackets or "and".
    Level level = levels.get(name);
    if (level != null && !name.equals(rest())) {
      position = operator.end();
      return threshold(level, operator.group(1));
    }
    if (take("not")) {
      return new Guard.Negation(operand(depth + 1));
    }
    if (take("(")) {
      Guard inner = junction(false, depth + 1);
      if (!take(")")) {
        throw node.fault("a bracket is not closed; add ')'");
      }
      return inner;
    }
    boolean always = take("always");
    if (always || take("never")) {
      return new Guard.Junction(always, List.of());
    }
    String example = levels.keySet().iterator().next() + " > 3";
    throw node.fault(
        name.isEmpty() || level != null
            ? "expected a comparison, like " + example
            : quote(name)
                + " is not a level of this model; "
                + Suggestion.of(name, levels.keySet()));
  }

  private Guard threshold(Level level, String operator) {
    Matcher written = LIMIT.matcher(text).region(position, text.length());
    if (!written.lookingAt()) {
      throw node.fault("expected a value after " + operator);
    }
    position = written.end();
    Node limit = limits.apply(++comparisons).orElse(node.with(written.group()));
    if (level.kind().rises()
        && operator.matches("[=!]=?")
        && !(level.kind() == LevelKind.LONGEST_WAIT && limit.seconds() == 0)) {
      throw node.fault("a time equals a value only for an instant; compare it with >= or <");
    }
    double value =
        switch (level.kind()) {
          case TIME -> CalendarKeys.timeOfDay(limit).toSecondOfDay();
          case WEEKDAY -> CalendarKeys.weekday(limit.text(), limit).getValue() - 1;
          case LONGEST_WAIT -> limit.seconds();
          default -> limit.number();
        };
    boolean unequal = operator.equals("!=");
    return new Guard.Threshold(
        level,
        value,
        unequal || operator.startsWith("<"),
        !unequal && operator.endsWith("="),
        unequal || operator.startsWith(">"));
  }

  private String rest() {
    return text.substring(position).strip();
  }

  private boolean take(String word) {
    Matcher next =
        Pattern.compile(
                "\\s*" + Pattern.quote(word) + (word.length() > 1 ? "(?![^\\s()])" : ""),
                Pattern.CASE_INSENSITIVE)
            .matcher(text)
            .region(position, text.length());
    boolean found = next.lookingAt();
    position = found ? next.end() : position;
    return found;
  }
}
