package dev.gemel.inference.internal.duration;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Holds back absurdly long spells. One that is ten times the longest of the recent ones waits for
 * company: three of a kind close together are real, and pass; the rest never do.
 */
final class OutlierFilter {
  private static final double ABSURD = 10;
  static final int COMPANY = 3;
  private static final int RECENT = 500;

  private record Held(CensoredDuration spell, long number) {}

  private final List<Held> held;
  private double longest;
  private double longestBefore;
  private long seen;
  private long refused;

  /** Starts as if a spell of this length had just passed. */
  OutlierFilter(double longest) {
    this.held = new ArrayList<>();
    this.longest = longest;
  }

  OutlierFilter(OutlierFilter other) {
    held = new ArrayList<>(other.held);
    longest = other.longest;
    longestBefore = other.longestBefore;
    seen = other.seen;
    refused = other.refused;
  }

  boolean isAbsurd(double duration) {
    return duration > ABSURD * Math.max(longest, longestBefore);
  }

  /** Lets this spell pass, or none, or this one with its company. */
  void offer(CensoredDuration spell, Consumer<CensoredDuration> passed) {
    if (++seen % RECENT == 0) {
      longestBefore = longest;
      longest = 0;
    }
    if (isAbsurd(spell.value())) {
      hold(spell).forEach(passed);
    } else {
      longest = Math.max(longest, spell.value());
      passed.accept(spell);
    }
  }

  /** Returns it with its company, once it has enough. */
  private List<CensoredDuration> hold(CensoredDuration spell) {
    refused++;
    held.removeIf(other -> other.number < seen - RECENT);
    held.add(new Held(spell, seen));
    List<Held> company =
        held.stream()
            .filter(
                other -> Math.abs(Math.log(other.spell.value() / spell.value())) < Math.log(ABSURD))
            .toList();
    if (company.size() < COMPANY) {
      return List.of();
    }
    held.removeAll(company);
    refused -= company.size();
    longest = Math.max(longest, spell.value());
    return company.stream().map(Held::spell).toList();
  }

  /** How many spells have not passed. */
  long refused() {
    return refused;
  }

  Saved save() {
    return new Saved()
        .put("longest", longest)
        .put("longest_before", longestBefore)
        .put("seen", seen)
        .put("refused", refused)
        .putAll("held", held, each -> each.spell.save().put("number", each.number));
  }

  void restore(Saved saved) {
    longest = saved.number("longest");
    longestBefore = saved.number("longest_before");
    seen = saved.whole("seen");
    refused = saved.whole("refused");
    saved
        .parts("held")
        .forEach(each -> held.add(new Held(CensoredDuration.restore(each), each.whole("number"))));
  }
}
