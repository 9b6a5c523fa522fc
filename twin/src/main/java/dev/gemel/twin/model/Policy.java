package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.policy.PolicyRule;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model's rules, highest priority first, and what it becomes under each set of them. */
@Internal
public final class Policy {
  public static final Policy NONE =
      new Policy(
          List.of(),
          List.of(),
          mask -> {
            throw new IllegalArgumentException("there are no rules");
          });

  private static final int MAX_KEPT = 4096;

  private final List<PolicyRule> rules;
  private final List<List<String>> settings;
  private final IntFunction<Model> variation;
  private final Map<Integer, Model> known = new HashMap<>();

  /**
   * @param settings of each rule, as {@code PATH=VALUE}
   * @param variation the model, without rules, while those of a bit mask are in force
   */
  public Policy(List<PolicyRule> rules, List<List<String>> settings, IntFunction<Model> variation) {
    this.rules = List.copyOf(rules);
    this.settings = List.copyOf(settings);
    this.variation = variation;
  }

  public List<PolicyRule> rules() {
    return rules;
  }

  public boolean isEmpty() {
    return rules.isEmpty();
  }

  public List<String> names() {
    return rules.stream().map(PolicyRule::name).toList();
  }

  public List<String> settings(int rule) {
    return settings.get(rule);
  }

  /** The model while the rules of a mask, which is not 0, are in force. */
  public synchronized Model under(int inForce) {
    if (known.size() >= MAX_KEPT) {
      known.clear();
    }
    return known.computeIfAbsent(inForce, variation::apply);
  }

  /** The model under each rule alone. */
  public Stream<Model> variations() {
    return IntStream.range(0, rules.size()).mapToObj(rule -> under(1 << rule));
  }

  /** The values that the rules of a mask give to a path, or to anything under it. */
  public Stream<String> values(int mask, String path) {
    return IntStream.range(0, rules.size())
        .filter(rule -> (mask >> rule & 1) == 1)
        .boxed()
        .flatMap(rule -> settings.get(rule).stream())
        .filter(setting -> setting.startsWith(path + "=") || setting.startsWith(path + "."))
        .map(setting -> setting.substring(setting.indexOf('=') + 1));
  }

  Policy map(UnaryOperator<Model> change) {
    return isEmpty() ? this : new Policy(rules, settings, mask -> change.apply(under(mask)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Policy policy
        && rules.equals(policy.rules)
        && settings.equals(policy.settings);
  }

  @Override
  public int hashCode() {
    return Objects.hash(rules, settings);
  }
}
