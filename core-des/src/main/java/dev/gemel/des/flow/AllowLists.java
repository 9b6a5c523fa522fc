package dev.gemel.des.flow;

import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The mechanisms with which the engine's short cuts are known to be correct. Each check rebuilds a
 * station or source from the allowed settings alone and compares the result with the original, so a
 * setting that is not named here, such as one added later, rules the short cut out.
 */
final class AllowLists {
  private static final Set<Phase> FAST_PHASES = EnumSet.of(Phase.SERVICE, Phase.PATIENCE);
  private static final Set<Routes.Choice> FAST_ROUTES =
      EnumSet.of(Routes.Choice.RANDOM, Routes.Choice.SHORTEST);
  private static final Set<Phase> DIRECT_START_PHASES =
      EnumSet.of(Phase.SERVICE, Phase.PATIENCE, Phase.WRAP_UP, Phase.TRANSPORT);

  private AllowLists() {}

  /** Whether {@link FastPath} may handle the station's events. */
  static boolean fastPath(Station station, Routes[] routesByClass) {
    for (Routes routes : routesByClass) {
      if (!FAST_ROUTES.contains(routes.choice)) {
        return false;
      }
    }
    return usesOnly(station, FAST_PHASES, fastRules(station.rules()), null);
  }

  /** Whether {@link FastPath} may handle the source's arrivals. */
  static boolean fastPath(Source it) {
    return it.to().targets.length == 1
        && it.equals(new Source(it.name(), it.arrivals(), it.priority(), it.to(), null, it.plan()));
  }

  /** Whether an arrival that finds a free server and an empty queue may bypass the queue. */
  static boolean directStart(Station station) {
    Rules rules = station.rules();
    Rules.Builder allowed =
        fastRules(rules)
            .queueLimit(rules.queueLimit())
            .order(rules.order())
            .split(rules.split())
            .conveyor(rules.conveyor());
    return usesOnly(station, DIRECT_START_PHASES, allowed, station.balking());
  }

  private static Rules.Builder fastRules(Rules rules) {
    Rules.Builder allowed = Rules.builder().answerWithin(rules.answerWithin()).added(rules.added());
    return rules.abandonTo() == null ? allowed : allowed.abandonTo(rules.abandonTo());
  }

  private static boolean usesOnly(
      Station it, Set<Phase> phases, Rules.Builder rules, @Nullable Schedule balking) {
    for (ByClass<Durations> phase : it.durations().values()) {
      if (phase.anyMatch(each -> !each.equals(new Durations(each.base(), each.scale())))) {
        return false;
      }
    }
    return phases.containsAll(it.durations().keySet())
        && it.equals(
            new Station(
                it.name(),
                it.servers(),
                it.cover(),
                it.durations(),
                it.to(),
                rules.build(),
                balking));
  }
}
