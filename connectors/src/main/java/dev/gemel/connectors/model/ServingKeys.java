package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.internal.watch.ForecastSchedule;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** Reads {@code sites}, {@code forecasts} and {@code alerts}. */
final class ServingKeys {
  private static final int MAX_RULES = 100;
  private static final int MAX_REPLICATIONS = 100_000;
  private static final double MAX_WINDOW = 366 * 86_400.0;

  private ServingKeys() {}

  static ServingSpec serving(Node top, Model model) {
    Function<String, Optional<Double>> span =
        key -> top.find("events").flatMap(events -> events.find(key)).map(Node::positiveSeconds);
    return new ServingSpec(
        top.find("sites").map(ServingKeys::sites).orElse(null),
        schedule(top, model),
        span.apply("idle_after").orElse(2.0),
        span.apply("stale_after").orElse(600.0));
  }

  private static Sites sites(Node node) {
    boolean keyed = node.scalar() == null && !node.has("[1]") && !node.entries().isEmpty();
    Optional<Node> names =
        keyed ? node.allowing(List.of("field", "names")).find("names") : Optional.of(node);
    Sites any =
        new Sites(keyed ? node.find("field").map(Node::text).orElse("site") : "site", Set.of());
    Set<String> listed = new LinkedHashSet<>();
    for (Node list : names.filter(given -> !given.is("any")).stream().toList()) {
      if (!list.has("[1]")) {
        throw list.fault("write any, or a list like [north, south]");
      }
      for (Node name : list.items()) {
        any.fault(name.text())
            .ifPresent(
                fault -> {
                  throw name.fault(fault);
                });
        listed.add(name.text());
      }
    }
    return new Sites(any.field(), Collections.unmodifiableSet(listed));
  }

  private static ForecastSchedule schedule(Node top, Model model) {
    Optional<Node> alerts = top.find("alerts");
    if (top.find("forecasts").filter(node -> node.is("none")).isPresent()) {
      if (alerts.isPresent()) {
        throw alerts.get().fault("alerts rest on scheduled forecasts; take out 'forecasts: none'");
      }
      return new ForecastSchedule(
          ForecastSchedule.DEFAULT.every(),
          ForecastSchedule.DEFAULT.horizon(),
          0,
          false,
          List.of());
    }
    Optional<Node> keys =
        top.find("forecasts")
            .map(node -> node.allowing(List.of("every", "horizon", "replications", "correction")));
    Optional<Node> everyKey = keys.flatMap(node -> node.find("every"));
    Optional<Node> horizonKey = keys.flatMap(node -> node.find("horizon"));
    double every =
        everyKey
            .or(() -> horizonKey)
            .map(node -> window(node) / (everyKey.isPresent() ? 1 : 4))
            .orElse(ForecastSchedule.DEFAULT.every());
    double horizon = horizonKey.map(ServingKeys::window).orElse(4 * every);
    if (Event.micros(horizon) % Event.micros(every) != 0
        || horizon > ForecastSchedule.MAX_STEPS * every) {
      throw keys.orElseThrow()
          .fault(
              "the horizon must be from 1 to "
                  + ForecastSchedule.MAX_STEPS
                  + " times 'every', and a whole number of times; write it like {every: 15m,"
                  + " horizon: 1h}");
    }
    return new ForecastSchedule(
        every,
        horizon,
        keys.flatMap(node -> node.find("replications"))
            .map(node -> node.whole(20, MAX_REPLICATIONS))
            .orElse(ForecastSchedule.DEFAULT.replications()),
        keys.flatMap(node -> node.find("correction"))
            .map(node -> node.choice(new TreeMap<>(Map.of("learn", true, "none", false))))
            .orElse(true),
        alerts.map(node -> rules(node, model, horizon)).orElse(List.of()));
  }

  private static List<ForecastSchedule.AlertRule> rules(Node node, Model model, double horizon) {
    if (node.entries().isEmpty() || node.has("[1]") || node.entries().size() > MAX_RULES) {
      throw node.fault(
          "there must be from 1 to "
              + MAX_RULES
              + " rules, each under its name, like long_waits: {when: agents.mean_wait > 2m,"
              + " chance: 0.7}");
    }
    List<String> metrics = Forecast.metricNames(model);
    List<ForecastSchedule.AlertRule> rules = new ArrayList<>();
    node.entries()
        .forEach(
            (name, rule) -> {
              if (!name.matches("[^\\p{Cc}]{1,100}")) {
                throw rule.fault("use up to 100 printable characters for a rule's name");
              }
              Node when =
                  rule.allowing(List.of("when", "within", "chance"))
                      .get("when", "agents.mean_wait > 2m");
              double chance = rule.find("chance").map(Node::share).orElse(0.5);
              if (chance == 1) {
                throw rule.fault(
                    "no chance is above 1, so this would never fire; write a lower one, like 0.95");
              }
              Optional<Node> within = rule.find("within");
              rules.add(
                  new ForecastSchedule.AlertRule(
                      name,
                      when.text() + within.map(span -> " over the next " + span.text()).orElse(""),
                      condition(when, metrics),
                      within.map(ServingKeys::window).orElse(horizon),
                      chance));
            });
    return rules;
  }

  private static Condition condition(Node when, List<String> metrics) {
    String text = when.text();
    Condition condition;
    try {
      condition = Conditions.parse(text);
    } catch (BadInputException e) {
      throw when.fault(requireNonNull(e.getMessage()));
    }
    if (!metrics.contains(condition.metric())) {
      throw when.fault(
          "unknown metric "
              + quote(condition.metric())
              + "; "
              + Suggestion.of(condition.metric(), metrics));
    }
    return condition;
  }

  private static double window(Node node) {
    if (node.seconds() < 1 || node.seconds() > MAX_WINDOW) {
      throw node.fault(node.text() + " is out of range; write a duration from 1s to 366d");
    }
    return node.seconds();
  }
}
