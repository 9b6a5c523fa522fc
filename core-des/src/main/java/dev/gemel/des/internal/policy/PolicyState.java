package dev.gemel.des.internal.policy;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which rules are in force or on their way. A set of rules is a bit mask over their list. */
public final class PolicyState extends Stateful<PolicyState> {
  public static final int MAX_RULES = 31;

  /**
   * One rule.
   *
   * @param since when the condition for its next step began to hold; NaN if it does not
   * @param from when it came into force, or will; NaN unless it has been triggered
   * @param before its time in force, without the present spell
   */
  public record RuleStatus(
      String name, double since, double from, boolean inForce, long fired, double before) {
    RuleStatus(String name) {
      this(name, Double.NaN, Double.NaN, false, 0, 0);
    }

    public double timeInForce(double now) {
      return before + (inForce ? now - from : 0);
    }
  }

  private List<PolicyRule> rules = List.of();
  private List<Guard.Threshold> thresholds = List.of();
  @Stored private List<RuleStatus> statuses = new ArrayList<>();

  /** Goes on under these rules, highest priority first. Each keeps the status under its name. */
  public PolicyState follow(List<PolicyRule> others) {
    Map<String, RuleStatus> known = new HashMap<>();
    statuses.forEach(status -> known.put(status.name, status));
    rules = others;
    thresholds =
        rules.stream()
            .flatMap(rule -> Stream.of(rule.when(), rule.until()))
            .flatMap(guard -> guard.thresholds().stream())
            .distinct()
            .toList();
    statuses = new ArrayList<>();
    rules.forEach(
        rule -> statuses.add(known.getOrDefault(rule.name(), new RuleStatus(rule.name()))));
    return this;
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    follow(rules);
  }

  /** A copy whose clock and counts start at this time. */
  public PolicyState from(double now) {
    PolicyState copy = copy();
    copy.statuses = new ArrayList<>(statuses);
    copy.statuses.replaceAll(
        it ->
            new RuleStatus(
                it.name, it.since - now, it.inForce ? 0 : it.from - now, it.inForce, 0, 0));
    return copy;
  }

  public List<RuleStatus> statuses() {
    return Collections.unmodifiableList(statuses);
  }

  public int inForce() {
    int mask = 0;
    for (int i = 0; i < statuses.size(); i++) {
      mask |= statuses.get(i).inForce ? 1 << i : 0;
    }
    return mask;
  }

  /**
   * Starts and ends rules one at a time, until none changes.
   *
   * @param apply puts a set of rules into force
   * @param progress a number that changes whenever an entity moves
   * @return what is wrong, if the rules come back to where they were with nothing moved
   */
  public Optional<String> review(
      Levels levels, double now, IntConsumer apply, LongSupplier progress) {
    int before = inForce();
    if (!step(levels, now)) {
      return Optional.empty();
    }
    List<Integer> seen = new ArrayList<>(List.of(before));
    long moved = progress.getAsLong();
    do {
      int mask = inForce();
      apply.accept(mask);
      if (moved != progress.getAsLong()) {
        moved = progress.getAsLong();
        seen.clear();
      }
      int first = seen.indexOf(mask);
      if (first >= 0) {
        return Optional.of(
            conflict(
                seen.stream()
                    .skip(first)
                    .mapToInt(other -> other ^ mask)
                    .reduce(0, (a, b) -> a | b)));
      }
      seen.add(mask);
    } while (step(levels, now));
    return Optional.empty();
  }

  private String conflict(int mask) {
    List<String> names =
        IntStream.range(0, rules.size())
            .filter(i -> (mask >> i & 1) == 1)
            .mapToObj(i -> "'" + rules.get(i).name() + "'")
            .toList();
    return (names.size() == 1
            ? "the rule " + names.get(0) + " undoes itself"
            : "the rules " + String.join(" and ", names) + " undo each other")
        + " at one instant, over and over; add 'until', 'for' or 'delay' to keep starting and"
        + " ending apart";
  }

  /** Returns whether a rule has come into force or ended. */
  private boolean step(Levels levels, double now) {
    for (int i = 0; i < rules.size(); i++) {
      RuleStatus before = statuses.get(i);
      RuleStatus after = next(rules.get(i), before, levels, now);
      statuses.set(i, after);
      if (after.inForce != before.inForce) {
        return true;
      }
    }
    return false;
  }

  private static RuleStatus next(PolicyRule rule, RuleStatus it, Levels levels, double now) {
    boolean triggered = !Double.isNaN(it.from);
    boolean ends = rule.until().holds(levels, now);
    boolean holds = triggered ? ends : !ends && rule.when().holds(levels, now);
    double since = !holds ? Double.NaN : Double.isNaN(it.since) ? now : it.since;
    double from = it.from;
    if (now + Guard.TOLERANCE >= since + (triggered ? rule.endHold() : rule.hold())) {
      if (triggered) {
        return new RuleStatus(
            it.name, Double.NaN, Double.NaN, false, it.fired, it.timeInForce(now));
      }
      since = Double.NaN;
      from = now + rule.delay();
    }
    if (!it.inForce && now + Guard.TOLERANCE >= from) {
      return new RuleStatus(it.name, since, now, true, it.fired + 1, it.before);
    }
    return Double.compare(since, it.since) == 0 && Double.compare(from, it.from) == 0
        ? it
        : new RuleStatus(it.name, since, from, it.inForce, it.fired, it.before);
  }

  /** When a review is next due if no event comes first. It must have been reviewed at this time. */
  public double nextReview(Levels levels, double now) {
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < rules.size(); i++) {
      RuleStatus it = statuses.get(i);
      double due =
          it.since + (Double.isNaN(it.from) ? rules.get(i).hold() : rules.get(i).endHold());
      next = due > now && due < next ? due : next;
      next = it.from > now && it.from < next ? it.from : next;
    }
    for (Guard.Threshold threshold : thresholds) {
      next = Math.min(next, threshold.nextChange(levels, now));
    }
    return Math.max(next, Math.nextUp(now));
  }
}
