package dev.gemel.des.knowledge;

import dev.gemel.des.internal.Require;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A forward rule of a {@link KnowledgeBase}. It takes effect at {@link #then}. */
public final class ProductionRule {
  final String name;
  final List<Class<?>> types;
  Predicate<Match> condition = match -> true;
  Predicate<Match> blocked = match -> false;
  Consumer<Match> action = match -> {};
  int priority;
  double delay;
  private final Consumer<ProductionRule> register;

  ProductionRule(String name, List<Class<?>> types, Consumer<ProductionRule> register) {
    this.name = name;
    this.types = types;
    this.register = register;
  }

  /** A test of the matched facts. It must read nothing else, and change nothing. */
  public ProductionRule where(Predicate<Match> test) {
    condition = condition.and(test);
    return this;
  }

  /** Holds a match back for as long as there is a fact of this type that passes the test. */
  public <T> ProductionRule unless(Class<T> type, BiPredicate<Match, T> test) {
    blocked =
        blocked.or(
            match ->
                match.knowledge().facts(type).stream().anyMatch(fact -> test.test(match, fact)));
    return this;
  }

  /** Higher ones fire first; the default is 0. Among equals, the oldest match does. */
  public ProductionRule priority(int value) {
    priority = value;
    return this;
  }

  /** Fires this much simulated time after the match, if its facts are still as they were. */
  public ProductionRule after(double time) {
    delay = Require.nonNegative("a delay", time);
    return this;
  }

  /** What it does, once for each match. It may change facts and start processes. */
  public void then(Consumer<Match> consequence) {
    action = consequence;
    register.accept(this);
  }
}
