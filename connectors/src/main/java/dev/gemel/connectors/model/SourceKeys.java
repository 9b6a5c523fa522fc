package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.distribution.Constant;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Covariate;
import dev.gemel.twin.model.DemandPeriod;
import dev.gemel.twin.model.GivenAttributes;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.Timing;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a source. */
final class SourceKeys {
  private static final Pattern RATE = Pattern.compile("([^/]+?)\\h*/\\h*(\\w{1,8})");

  private SourceKeys() {}

  static SourceSpec source(
      String name, Node node, CovariateKeys covariates, TimingKeys timings, ZoneId zone) {
    node.allowing(
        List.of(
            "arrivals",
            "priority",
            "to",
            "route",
            "batch",
            "attributes",
            "demand",
            "appointments"));
    List<String> stations = covariates.stations();
    Node written = node.get("arrivals", "learn");
    List<DemandPeriod> demand =
        new ArrayList<>(
            node.find("demand").map(keys -> DemandKeys.periods(keys, zone)).orElse(List.of()));
    // A factor on given arrivals is a period that never ends.
    Optional<Node> factor = written.find("factor").filter(keys -> !TimingKeys.isLearned(written));
    factor.ifPresent(
        keys ->
            demand.add(
                new DemandPeriod(
                    Double.NEGATIVE_INFINITY,
                    Double.POSITIVE_INFINITY,
                    keys.positive(),
                    Double.NaN)));
    Node arrivals = factor.isPresent() ? written.without(List.of("factor")) : written;
    RoutingKeys routes = new RoutingKeys(covariates, false);
    List<Integer> plan = node.find("route").map(routes::stations).orElse(List.of());
    if (!plan.isEmpty() && node.has("to")) {
      throw node.get("to", "")
          .fault("'route' already says where its entities go; remove one of them");
    }
    SourceSpec source =
        new SourceSpec(
            name,
            arrivals.is("none") || arrivals.is("unlimited")
                ? SourceSpec.NO_ARRIVALS
                : arrivals.has("rate")
                    ? rates(arrivals.allowing(List.of("rate")).get("rate", ""))
                    : TimingKeys.aboveZero(timings.timing(arrivals), arrivals),
            node.find("priority").map(priority -> priority.whole(-1_000_000, 1_000_000)).orElse(0),
            !plan.isEmpty()
                ? Routing.to(plan.get(0))
                : stations.size() == 1 && !node.has("to")
                    ? Routing.to(0)
                    : routes.routing(node.get("to", stations.get(0))),
            node.find("batch").map(SourceKeys::batch).orElse(null),
            plan,
            node.find("attributes")
                .map(keys -> AttributeKeys.given(keys, covariates))
                .orElse(GivenAttributes.NONE),
            demand,
            node.find("appointments").map(FollowUpKeys::appointments).orElse(null),
            arrivals.is("unlimited"));
    if (source.unlimited()
        && (source.to().targets().size() > 1
            || source.batch() instanceof Learned
            || !demand.isEmpty())) {
      throw arrivals.fault(
          "unlimited arrivals go to one station, in lots of a given batch, and have no demand;"
              + " change 'to', 'batch' or 'demand'");
    }
    source
        .to()
        .covariates()
        .filter(each -> each.kind() == Covariate.Kind.QUEUE || each.kind() == Covariate.Kind.VISITS)
        .findFirst()
        .ifPresent(
            each -> {
              throw node.get("to", "")
                  .fault(
                      "an entity that enters has been nowhere yet, so its route cannot depend on "
                          + quote(each.name())
                          + "; take that out");
            });
    return source;
  }

  private static Timing rates(Node node) {
    return new Timing.Rates(
        node.scalar() == null
            ? CalendarKeys.calendar(node, SourceKeys::perSecond, "30/h")
            : Calendar.daily(new TreeMap<>(Map.of(LocalTime.MIDNIGHT, perSecond(node)))));
  }

  static double perSecond(Node node) {
    Matcher rate = RATE.matcher(node.is("0") ? "0/s" : node.text());
    String unit = rate.matches() ? Lengths.unit(rate.group(2)).orElse(null) : null;
    if (unit == null || node.text().startsWith("-")) {
      throw node.fault(
          quote(node.text())
              + " is not a rate; write a number from 0 up with the time that it is for, like 30/h");
    }
    return node.with(rate.group(1)).number() / DurationText.parse("1" + unit);
  }

  private static Timing batch(Node node) {
    if (TimingKeys.isLearned(node)) {
      TimingKeys.family(
          node.scalar() == null ? node.allowing(List.of("learn", "drift")) : node, List.of());
      return new Learned(null, TimingKeys.drifts(node), null, 1);
    }
    return node.scalar() != null
        ? new Timing.Given("constant", new Constant(node.whole(1, FlowRun.MAX_ENTITIES)))
        : DistributionKeys.count(node);
  }
}
