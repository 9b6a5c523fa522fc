package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * What Gemel offers to its users and requires of them, as facts about subjects: classes, commands
 * or answers. A later contract keeps an earlier one if it offers no less and, of the subjects that
 * the earlier one had, requires no more. So an addition never breaks it.
 */
final class Contract {
  private static final String INDENT = "  ";
  private static final String REQUIRES = "requires ";
  private static final String OR = " or ";

  /** JSON objects whose keys are names that the model fixes, and whose values are all alike. */
  private static final Set<String> BY_NAME =
      Set.of("metrics", "differences", "inputs", "posteriors", "scores", "scenarios", "groups");

  /** JSON objects whose keys depend on the estimates, and so may differ between releases. */
  private static final Set<String> BY_ESTIMATE = Set.of("epistemic_by_input", "omitted");

  private final Map<String, Set<String>> facts = new TreeMap<>();

  /** Weaker forms of the facts. They meet an earlier contract, but are not recorded. */
  private final Map<String, Set<String>> implied = new HashMap<>();

  void offer(String subject, String fact) {
    facts.computeIfAbsent(subject, key -> new TreeSet<>()).add(fact);
  }

  /** A user must supply one of the alternatives. */
  void require(String subject, String... alternatives) {
    offer(subject, REQUIRES + String.join(OR, alternatives));
  }

  /** Offers the path and type of each value. A null promises its key alone. */
  void offerJson(String subject, JsonNode json) {
    offerJson(subject, "", json);
  }

  private void offerJson(String subject, String path, JsonNode value) {
    String name = path.substring(path.lastIndexOf('/') + 1);
    if (!path.isEmpty()) {
      String type = value.getNodeType().name().toLowerCase(Locale.ROOT);
      offer(subject, value.isNull() ? path : path + " " + type);
      implied.computeIfAbsent(subject, key -> new HashSet<>()).add(path);
    }
    if (value.isArray() && !name.equals("warnings")) {
      value.forEach(item -> offerJson(subject, path + "[]", item));
    }
    value.forEachEntry(
        (key, item) -> {
          if (BY_NAME.contains(name)) {
            offer(subject, path + "/" + key);
          }
          boolean alike = BY_NAME.contains(name) || BY_ESTIMATE.contains(name);
          offerJson(subject, path + "/" + (alike ? "*" : key), item);
        });
  }

  /** Each subject on a line, with its facts indented below it. */
  List<String> lines() {
    List<String> lines = new ArrayList<>();
    facts.forEach(
        (subject, known) -> {
          lines.add(subject);
          known.forEach(fact -> lines.add(INDENT + fact));
        });
    return lines;
  }

  /** How this breaks the contract that had those {@link #lines}. */
  List<String> breaches(List<String> earlier) {
    Contract promised = new Contract();
    String subject = "";
    for (String line : earlier) {
      if (line.startsWith(INDENT)) {
        promised.offer(subject, line.strip());
      } else {
        subject = line;
      }
    }
    List<String> breaches = new ArrayList<>();
    promised.facts.forEach(
        (name, was) -> compare(name, was, breach -> breaches.add(name + ": " + breach)));
    return breaches;
  }

  private void compare(String subject, Set<String> was, Consumer<String> breach) {
    Set<String> is = facts.get(subject);
    if (is == null) {
      breach.accept("is gone");
      return;
    }
    was.stream()
        .filter(fact -> !fact.startsWith(REQUIRES) && !is.contains(fact))
        .filter(fact -> !implied.getOrDefault(subject, Set.of()).contains(fact))
        .forEach(fact -> breach.accept("lost " + fact));
    for (String duty : is) {
      if (duty.startsWith(REQUIRES) && was.stream().noneMatch(old -> isMetBy(duty, old))) {
        breach.accept("newly " + duty);
      }
    }
  }

  /** Whether a user who met the earlier requirement meets this one. */
  private static boolean isMetBy(String duty, String earlier) {
    return earlier.startsWith(REQUIRES) && alternatives(duty).containsAll(alternatives(earlier));
  }

  private static List<String> alternatives(String duty) {
    return List.of(duty.substring(REQUIRES.length()).split(OR, -1));
  }

  /** Fails unless this keeps the contract in that file of the release's baseline. */
  void assertKeeps(String file) throws IOException {
    List<String> released = Release.recorded(file, lines());
    assertThat(released).as(file).isNotEmpty();
    List<String> breaches = breaches(released);
    assertThat(breaches)
        .withFailMessage(
            () ->
                "The release is broken (.ci/release/" + file + "):\n" + String.join("\n", breaches))
        .isEmpty();
  }
}
