package dev.gemel.des.knowledge;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.evrete.KnowledgeService;
import org.evrete.api.FactBuilder;
import org.evrete.api.FactHandle;
import org.evrete.api.Knowledge;
import org.evrete.api.StatefulSession;
import org.evrete.api.ValuesPredicate;
import org.evrete.api.builders.LhsBuilder;
import org.evrete.api.builders.RuleSetBuilder;

/** Finds the new matches of some rules, on Evrete. The order of firing is not left to it. */
final class ReteMatcher {
  private static final KnowledgeService SERVICE = new KnowledgeService();

  private final StatefulSession session;
  private final Map<Assertion, FactHandle> handles = new HashMap<>();
  private final Queue<Match> found = new ConcurrentLinkedQueue<>();
  private final Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();

  ReteMatcher(KnowledgeBase knowledge, List<ProductionRule> rules) {
    RuleSetBuilder<Knowledge> builder = SERVICE.newKnowledge().builder();
    for (int number = 0; number < rules.size(); number++) {
      ProductionRule rule = rules.get(number);
      String[] names =
          IntStream.range(0, rule.types.size()).mapToObj(i -> "$f" + i).toArray(String[]::new);
      Function<IntFunction<Object>, Match> match =
          facts ->
              new Match(
                  knowledge,
                  rule,
                  IntStream.range(0, names.length)
                      .mapToObj(i -> (Assertion) facts.apply(i))
                      .toList());
      LhsBuilder<Knowledge> patterns =
          builder
              .newRule("rule" + number)
              .forEach(
                  Stream.of(names).map(name -> FactBuilder.fact(name, Assertion.class)).toList());
      for (int i = 0; i < names.length; i++) {
        Class<?> type = rule.types.get(i);
        patterns.where(
            (ValuesPredicate) values -> type.isInstance(((Assertion) values.apply(0)).fact()),
            names[i]);
      }
      patterns.where((ValuesPredicate) values -> test(match.apply(values)), names);
      patterns.execute(context -> found.add(match.apply(i -> context.getObject(names[i]))));
    }
    session = builder.build().newStatefulSession();
  }

  /** The engine tests on threads of its own, where an exception would be lost. */
  private boolean test(Match match) {
    try {
      return IntStream.range(0, match.assertions.size())
              .allMatch(i -> match.rule.types.get(i).isInstance(match.assertions.get(i).fact()))
          && match.rule.condition.test(match);
    } catch (RuntimeException e) {
      failures.add(e);
      return false;
    }
  }

  /** The matches that have come about since the facts were last given. */
  List<Match> update(Collection<Assertion> facts) {
    Set<Assertion> gone = new HashSet<>(handles.keySet());
    facts.forEach(gone::remove);
    gone.forEach(fact -> session.delete(handles.remove(fact)));
    facts.forEach(fact -> handles.computeIfAbsent(fact, session::insert));
    session.fire();
    if (!failures.isEmpty()) {
      throw failures.remove();
    }
    List<Match> matches = List.copyOf(found);
    found.clear();
    return matches;
  }
}
