package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.policy.Levels;
import dev.gemel.des.internal.policy.PolicyRule;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/** The rules of a network, and what it becomes under each set of them. Thread-safe. */
@Internal
public final class NetworkPolicy {
  final List<PolicyRule> rules;
  final Levels outside;
  final Function<String, RuntimeException> fault;
  private final IntFunction<FlowNetwork> variation;
  private final Map<Integer, FlowNetwork> known = new ConcurrentHashMap<>();

  /**
   * @param outside the clock and the signals
   * @param fault makes the exception for rules that undo each other
   */
  public NetworkPolicy(
      List<PolicyRule> rules,
      IntFunction<FlowNetwork> variation,
      Levels outside,
      Function<String, RuntimeException> fault) {
    this.rules = rules;
    this.variation = variation;
    this.outside = outside;
    this.fault = fault;
  }

  /** The network while the rules of a mask, which is not 0, are in force. */
  public FlowNetwork under(int inForce) {
    return known.computeIfAbsent(inForce, variation::apply);
  }

  public int size() {
    return rules.size();
  }

  NetworkPolicy map(UnaryOperator<FlowNetwork> change) {
    return new NetworkPolicy(rules, mask -> change.apply(under(mask)), outside, fault);
  }
}
