package dev.gemel.des.knowledge;

import dev.gemel.des.process.Environment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Facts, rules that fire forward, and goals that are proved backward. Any object can be a fact;
 * equal objects are one fact. Not thread-safe.
 */
public final class KnowledgeBase {
  private static final int MAX_FIRINGS = 1_000_000;

  /** Higher priorities first, and then the match that has existed longest. */
  private static final Comparator<Match> ORDER =
      Comparator.<Match>comparingInt(match -> -match.rule.priority)
          .thenComparingLong(Match::latest)
          .thenComparing(Match::numbers, Arrays::compare)
          .thenComparing(match -> match.rule.name);

  private final @Nullable Environment env;
  private final Map<Object, Assertion> facts = new LinkedHashMap<>();

  /** With each, the number of the last assertion that it has been matched against. */
  private final Map<ProductionRule, Long> rules = new LinkedHashMap<>();

  private final List<BiPredicate<Object, KnowledgeBase>> proofs = new ArrayList<>();
  private final Set<Object> proving = new HashSet<>();
  private final NavigableSet<Match> agenda = new TreeSet<>(ORDER);
  private @Nullable ReteMatcher matcher;
  private long asserted;
  private boolean due;

  /** Its rules fire when {@link #fire} is called. */
  public KnowledgeBase() {
    env = null;
  }

  /** Its rules fire by themselves, at the simulated time at which facts change. */
  public KnowledgeBase(Environment env) {
    this.env = env;
  }

  /** Begins a rule that matches one fact of each of these types. */
  public ProductionRule rule(String name, Class<?>... types) {
    if (types.length == 0 || rules.keySet().stream().anyMatch(rule -> rule.name.equals(name))) {
      throw new IllegalArgumentException(
          "the rule " + name + " needs a name of its own, and a type of fact");
    }
    return new ProductionRule(
        name,
        List.of(types),
        rule -> {
          rules.put(rule, 0L);
          matcher = null;
          wake();
        });
  }

  /** Adds a way to prove goals of a type. It may prove further goals. */
  public <T> void goal(Class<T> type, BiPredicate<T, KnowledgeBase> proof) {
    proofs.add(
        (goal, knowledge) -> type.isInstance(goal) && proof.test(type.cast(goal), knowledge));
  }

  /** Whether a goal is a fact or can be proved, depth first. A goal never proves itself. */
  public boolean prove(Object goal) {
    if (facts.containsKey(goal) || !proving.add(goal)) {
      return facts.containsKey(goal);
    }
    try {
      return proofs.stream().anyMatch(proof -> proof.test(goal, this));
    } finally {
      proving.remove(goal);
    }
  }

  public void add(Object fact) {
    facts.computeIfAbsent(fact, key -> new Assertion(++asserted, fact));
    wake();
  }

  public void remove(Object fact) {
    facts.remove(fact);
    wake();
  }

  /** Has a fact whose fields have changed, such as a simulation object, matched afresh. */
  public void changed(Object fact) {
    remove(fact);
    add(fact);
  }

  /** The facts of a type, oldest first. */
  public <T> List<T> facts(Class<T> type) {
    return facts.keySet().stream().filter(type::isInstance).map(type::cast).toList();
  }

  /**
   * A copy to try something in. It shares the objects that are its facts, but nothing that is added
   * or removed there reaches this one. It is outside simulated time.
   */
  public KnowledgeBase child() {
    KnowledgeBase child = new KnowledgeBase();
    child.facts.putAll(facts);
    child.rules.putAll(rules);
    child.proofs.addAll(proofs);
    child.asserted = asserted;
    agenda.forEach(match -> child.agenda.add(new Match(child, match.rule, match.assertions)));
    return child;
  }

  /** Fires rules until none applies, and returns how many fired. Without time, delays are void. */
  public int fire() {
    due = true;
    try {
      for (int fired = 0; ; fired++) {
        match();
        agenda.removeIf(
            match -> !match.assertions.stream().allMatch(it -> it.equals(facts.get(it.fact()))));
        Match next =
            agenda.stream()
                .filter(match -> !match.rule.blocked.test(match))
                .findFirst()
                .orElse(null);
        if (next == null) {
          return fired;
        }
        if (fired == MAX_FIRINGS) {
          throw new IllegalStateException(
              "rules have fired "
                  + MAX_FIRINGS
                  + " times at one instant, the last being "
                  + next.rule.name);
        }
        agenda.remove(next);
        next.rule.action.accept(next);
      }
    } finally {
      due = false;
    }
  }

  private void match() {
    if (rules.values().stream().allMatch(seen -> seen == asserted)) {
      return;
    }
    if (matcher == null) {
      matcher = new ReteMatcher(this, List.copyOf(rules.keySet()));
    }
    Environment time = env;
    for (Match match :
        matcher.update(facts.values()).stream()
            .filter(it -> it.latest() > rules.getOrDefault(it.rule, 0L))
            .sorted(ORDER)
            .toList()) {
      if (time == null || match.rule.delay == 0) {
        agenda.add(match);
      } else {
        time.start(
            match.rule.name,
            () -> {
              time.hold(match.rule.delay);
              agenda.add(match);
              wake();
            });
      }
    }
    rules.replaceAll((rule, seen) -> asserted);
  }

  private void wake() {
    if (env != null && !due) {
      due = true;
      env.start("rules", this::fire);
    }
  }
}
