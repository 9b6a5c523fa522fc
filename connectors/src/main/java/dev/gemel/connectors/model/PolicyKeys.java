package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.policy.Guard;
import dev.gemel.des.internal.policy.Level;
import dev.gemel.des.internal.policy.PolicyRule;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Policy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads {@code rules}. */
final class PolicyKeys {
  private static final List<String> KEYS =
      List.of("when", "set", "for", "delay", "until", "until_for", "priority");

  private record Entry(PolicyRule rule, List<Setting> settings, int priority, Node node) {}

  private PolicyKeys() {}

  /** {@code reader} gives the model of a changed tree. */
  static Policy policy(Node top, Model model, Function<Node, Model> reader) {
    if (!top.has("rules")) {
      return Policy.NONE;
    }
    Map<String, Level> levels = GuardParser.levels(model);
    List<Entry> entries = new ArrayList<>();
    ModelKeys.named(top.get("rules", ""), PolicyState.MAX_RULES)
        .forEach((name, node) -> entries.add(entry(name, node, levels, model)));
    entries.sort(Comparator.comparingInt(entry -> -entry.priority));
    Node bare = top.without(List.of("rules", "metrics", "alerts"));
    Policy policy =
        new Policy(
            entries.stream().map(Entry::rule).toList(),
            entries.stream()
                .map(
                    entry ->
                        entry.settings.stream().map(it -> it.path() + "=" + it.value()).toList())
                .toList(),
            mask -> {
              Node changed = bare;
              // The highest priority is applied last, and so wins.
              for (int i = entries.size() - 1; i >= 0; i--) {
                for (Setting setting :
                    (mask >> i & 1) == 1 ? entries.get(i).settings : List.<Setting>of()) {
                  changed = setting.applyTo(changed);
                }
              }
              return reader.apply(changed);
            });
    for (int i = 0; i < entries.size(); i++) {
      try {
        WhatIf.requireSwitchable(model, policy.under(1 << i));
      } catch (BadInputException e) {
        throw entries.get(i).node.get("set", "").fault(requireNonNull(e.getMessage()));
      }
    }
    return policy;
  }

  /** The paths of the rules' limits, which a setting can change. */
  static Stream<String> paths(Policy policy) {
    return policy.rules().stream()
        .flatMap(
            rule ->
                limitKeys("threshold", rule.when()).map(key -> "rules." + rule.name() + "." + key));
  }

  private static Stream<String> limitKeys(String key, Guard guard) {
    return IntStream.rangeClosed(1, guard.thresholds().size())
        .mapToObj(number -> numbered(key, number));
  }

  private static String numbered(String key, int number) {
    return number == 1 ? key : key + "_" + number;
  }

  private static Entry entry(String name, Node node, Map<String, Level> levels, Model model) {
    node.without(node.entries().keySet().stream().filter(key -> key.contains("threshold")).toList())
        .allowing(KEYS);
    String station = model.stations().get(0).name();
    Guard when =
        GuardParser.parse(
            node.get("when", station + ".waiting > 3"),
            levels,
            number -> node.find(numbered("threshold", number)));
    Optional<Guard> until =
        node.find("until")
            .map(
                text ->
                    GuardParser.parse(
                        text, levels, number -> node.find(numbered("until_threshold", number))));
    node.allowing(
        Stream.of(
                KEYS.stream(),
                limitKeys("threshold", when),
                until.stream().flatMap(guard -> limitKeys("until_threshold", guard)))
            .flatMap(keys -> keys)
            .toList());
    Node set = node.get("set", "stations." + station + ".servers=+1");
    if (set.items().isEmpty()) {
      throw set.fault("the list is empty; give a setting");
    }
    ToDoubleFunction<String> seconds = key -> node.find(key).map(Node::seconds).orElse(0.0);
    return new Entry(
        new PolicyRule(
            name,
            when,
            seconds.applyAsDouble("for"),
            seconds.applyAsDouble("delay"),
            until.orElse(new Guard.Negation(when)),
            seconds.applyAsDouble("until_for")),
        set.items().stream().map(PolicyKeys::setting).toList(),
        node.find("priority").map(priority -> priority.whole(-1_000_000, 1_000_000)).orElse(0),
        node);
  }

  private static Setting setting(Node node) {
    String text = node.text();
    Setting setting;
    try {
      setting = Setting.parse(text);
    } catch (BadInputException e) {
      throw node.fault(requireNonNull(e.getMessage()));
    }
    if (setting.isTimed()) {
      throw node.fault(
          "a rule's setting has no period; put the time in its condition, like time >= 14:00");
    }
    if (!setting.path().matches("(stations|sources|pools)\\..+")) {
      throw node.fault(
          "a rule sets a path under stations, sources or pools, like stations." + setting.path());
    }
    return setting.plain();
  }
}
