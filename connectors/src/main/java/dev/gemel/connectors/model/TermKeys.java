package dev.gemel.connectors.model;

import dev.gemel.des.flow.Phase;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Cases;
import dev.gemel.twin.model.Covariate;
import dev.gemel.twin.model.DurationTerms;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a station's duration together with what it depends on. */
record TermKeys(TimingKeys timings, CovariateKeys covariates) {
  static final List<String> KEYS = List.of("by", "per", "plus", "hours", "ends_at");

  Timing timing(Node node, Phase phase) {
    if (KEYS.stream().noneMatch(node::has)) {
      return timings.timing(node);
    }
    Node base = node.without(KEYS);
    if (base.entries().isEmpty()) {
      throw node.fault(
          "the duration itself is missing; add learn: auto, or a distribution like constant: 2m");
    }
    Timing timing = timings.timing(base);
    DurationTerms terms = terms(node, timing instanceof Learned);
    if (!phase.isByClass() && (terms.hasGivenEffect() || !terms.regressors().isEmpty())) {
      throw node.fault(
          "this is a server's duration, which no entity bears on; it may only have 'hours' or"
              + " 'ends_at', and 'up' may be 'by' the station's 'signals'");
    }
    if (timing instanceof Learned learned) {
      return learned.with(learned.factor(), terms);
    }
    return timing instanceof Timing.Given given
        ? new Timing.Given(given.family(), given.distribution(), terms)
        : new Timing.Fitted(((Timing.Fitted) timing).doubt(), terms);
  }

  private DurationTerms terms(Node node, boolean learned) {
    if (node.has("hours") && node.has("ends_at")) {
      throw node.get("ends_at", "").fault("a duration follows one clock; remove this or 'hours'");
    }
    Optional<Node> listed = node.find("by").filter(CovariateKeys::isList);
    Optional<Node> learnedClock =
        node.find("hours").or(() -> node.find("ends_at")).filter(keys -> keys.is("learn"));
    if (!learned && listed.isPresent()) {
      throw listed
          .get()
          .fault(
              "effects are learned only for a learned duration; write learn: auto, or give factors,"
                  + " like by: {topic: {billing: 1.5}}, or a size, like per: tokens");
    } else if (!learned && learnedClock.isPresent()) {
      throw learnedClock
          .get()
          .fault(
              "a clock is learned only for a learned duration; write learn: auto, or give the"
                  + " clock");
    }
    List<Cases<Double>> factors = new ArrayList<>();
    node.find("by")
        .filter(by -> listed.isEmpty())
        .ifPresent(
            by ->
                by.entries()
                    .forEach(
                        (name, table) ->
                            factors.add(covariates.cases(name, table, Node::positive, () -> 1.0))));
    Map<Covariate, Double> plus = new LinkedHashMap<>();
    node.find("plus")
        .ifPresent(
            keys -> {
              if (keys.entries().isEmpty()) {
                throw keys.fault(
                    "give the time for each unit of an attribute, like {tokens: 20ms}");
              }
              keys.entries()
                  .forEach(
                      (name, each) ->
                          plus.put(covariates.attribute(name, each, true), each.seconds()));
            });
    return new DurationTerms(
        listed.map(covariates::regressors).orElse(List.of()),
        factors,
        node.find("per").stream()
            .flatMap(keys -> keys.items().stream())
            .map(item -> covariates.attribute(item.text(), item, true))
            .toList(),
        plus,
        node.find("hours").filter(keys -> learnedClock.isEmpty()).map(TermKeys::hours).orElse(null),
        node.find("ends_at").filter(keys -> learnedClock.isEmpty()).stream()
            .flatMap(keys -> keys.items().stream())
            .map(CalendarKeys::timeOfDay)
            .sorted()
            .distinct()
            .toList(),
        learnedClock.isPresent());
  }

  private static Calendar hours(Node node) {
    if (node.scalar() != null) {
      throw node.fault(
          "write learn, or the speed from each time of day, like {daily: {\"08:00\": 1, \"17:00\":"
              + " 0}}");
    }
    Calendar hours =
        CalendarKeys.calendar(node, speed -> speed.is("0") ? 0 : speed.positive(), "1");
    if (hours.max() == 0) {
      throw node.fault("the work would never be done; give some hours a speed above 0, like 1");
    }
    return hours;
  }
}
