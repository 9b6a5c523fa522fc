package dev.gemel.des.knowledge;

import java.util.List;

/** The facts that satisfy a rule, one for each of its patterns. */
public final class Match {
  final ProductionRule rule;
  final List<Assertion> assertions;
  private final KnowledgeBase knowledge;

  Match(KnowledgeBase knowledge, ProductionRule rule, List<Assertion> assertions) {
    this.knowledge = knowledge;
    this.rule = rule;
    this.assertions = assertions;
  }

  /** The fact of the first pattern of this type. */
  public <T> T get(Class<T> type) {
    if (!rule.types.contains(type)) {
      throw new IllegalArgumentException(
          "the rule " + rule.name + " matches no " + type.getSimpleName());
    }
    return get(rule.types.indexOf(type), type);
  }

  /** The fact of a pattern, counted from 0. */
  public <T> T get(int pattern, Class<T> type) {
    return type.cast(assertions.get(pattern).fact());
  }

  /** Where the rule fires. An action that changes this one also works in a child. */
  public KnowledgeBase knowledge() {
    return knowledge;
  }

  long[] numbers() {
    return assertions.stream().mapToLong(Assertion::number).toArray();
  }

  long latest() {
    return assertions.stream().mapToLong(Assertion::number).max().orElseThrow();
  }
}
