package dev.gemel.twin.internal.discovery;

import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.model.Servers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** What the spare columns of a station's visits may mean. Each finding is only a candidate. */
final class ColumnSurvey {
  private static final int MIN_VISITS = 100;
  private static final int GROUPS = 20;
  private static final int MAX_REGRESSORS = 4;

  /** The share of the variance of the log service time that a column must explain. */
  private static final double MIN_EXPLAINED = 0.1;

  /** One that explains more than this is probably the service time itself, known only afterward. */
  private static final double MAX_EXPLAINED = 0.95;

  private static final Map<String, Double> TIME_UNITS = Map.of("1s", 1.0, "1m", 60.0, "1h", 3600.0);

  /** A column that holds how many servers a visit takes, and how many there are. */
  record UnitsColumn(String name, int servers) {}

  private final List<VisitSample.ServedVisit> visits;
  private final Set<String> names = new TreeSet<>();

  ColumnSurvey(List<VisitSample.ServedVisit> visits, Predicate<String> usable) {
    this.visits = visits;
    if (visits.size() >= MIN_VISITS) {
      visits.forEach(visit -> names.addAll(visit.columns().keySet()));
      names.removeIf(usable.negate());
    }
  }

  /** The columns that go with the service time, the strongest first, as number or category. */
  Map<String, String> regressors() {
    record Candidate(String name, String kind, double explained) {}
    return names.stream()
        .map(
            name -> {
              double asNumber = isNumber(name) ? explained(byRank(name)) : 0;
              double asCategory = explained(visit -> visit.columns().getOrDefault(name, ""));
              return asNumber > 0.7 * asCategory
                  ? new Candidate(name, "number", asNumber)
                  : new Candidate(name, "category", asCategory);
            })
        .filter(each -> each.explained > MIN_EXPLAINED && each.explained < MAX_EXPLAINED)
        .sorted(Comparator.comparingDouble(each -> -each.explained))
        .limit(MAX_REGRESSORS)
        .collect(
            Collectors.toMap(Candidate::name, Candidate::kind, (a, b) -> a, LinkedHashMap::new));
  }

  /** The column of whole numbers whose total in service is nearest its peak while some wait. */
  Optional<UnitsColumn> units() {
    double best = occupancy(visit -> 1).whileQueued + 0.1;
    UnitsColumn found = null;
    for (String name : names) {
      ToDoubleFunction<VisitSample.ServedVisit> units = visit -> visit.number(name);
      if (visits.stream().mapToDouble(units).allMatch(x -> x >= 1 && x == Math.rint(x))) {
        Load load = occupancy(units);
        double largest = visits.stream().mapToDouble(units).max().orElseThrow();
        if (load.whileQueued > best && Math.max(load.peak, largest) <= Servers.MOST) {
          best = load.whileQueued;
          found = new UnitsColumn(name, (int) Math.max(load.peak, largest));
        }
      }
    }
    return Optional.ofNullable(found);
  }

  /** Whether a tenth or more of the visits started after one that came later. */
  boolean hasOvertaking() {
    List<VisitSample.ServedVisit> byStart =
        visits.stream()
            .sorted(
                Comparator.comparingDouble(VisitSample.ServedVisit::started)
                    .thenComparingDouble(VisitSample.ServedVisit::arrived))
            .toList();
    double latest = Double.NEGATIVE_INFINITY;
    int overtaken = 0;
    for (VisitSample.ServedVisit visit : byStart) {
      overtaken += visit.arrived() < latest ? 1 : 0;
      latest = Math.max(latest, visit.arrived());
    }
    return 10 * overtaken >= visits.size();
  }

  /**
   * A column that states a limit on the service time, and its unit: it is seldom passed, and often
   * near.
   */
  Optional<Map.Entry<String, String>> statedLength() {
    for (String name : names) {
      for (Map.Entry<String, Double> unit : new TreeMap<>(TIME_UNITS).entrySet()) {
        double[] used =
            visits.stream()
                .mapToDouble(visit -> visit.service() / (visit.number(name) * unit.getValue()))
                .filter(Double::isFinite)
                .toArray();
        double high = 2 * used.length > visits.size() ? new Draws(used).quantile(0.9) : 0;
        if (high > 0.5 && high < 1.2) {
          return Optional.of(Map.entry(name, unit.getKey()));
        }
      }
    }
    return Optional.empty();
  }

  private boolean isNumber(String name) {
    List<VisitSample.ServedVisit> filled =
        visits.stream().filter(visit -> !visit.columns().getOrDefault(name, "").isEmpty()).toList();
    return filled.stream().filter(visit -> Double.isFinite(visit.number(name))).count()
        > 0.95 * filled.size();
  }

  private Function<VisitSample.ServedVisit, Object> byRank(String name) {
    Draws values =
        new Draws(
            visits.stream()
                .mapToDouble(visit -> visit.number(name))
                .filter(Double::isFinite)
                .toArray());
    double[] bounds =
        IntStream.range(1, GROUPS).mapToDouble(i -> values.quantile((double) i / GROUPS)).toArray();
    return visit -> {
      double value = visit.number(name);
      return Double.isNaN(value)
          ? -1L
          : Arrays.stream(bounds).filter(bound -> bound < value).count();
    };
  }

  /** The adjusted R squared of the log service time on some groups; 0 if they are mostly single. */
  private double explained(Function<VisitSample.ServedVisit, Object> group) {
    Tally all = new Tally();
    Map<Object, Tally> groups = new HashMap<>();
    for (VisitSample.ServedVisit visit : visits) {
      if (visit.service() > 0) {
        all.add(Math.log(visit.service()));
        groups
            .computeIfAbsent(group.apply(visit), key -> new Tally())
            .add(Math.log(visit.service()));
      }
    }
    double within =
        groups.values().stream()
            .filter(each -> each.count() > 1)
            .mapToDouble(each -> each.variance() * (double) (each.count() - 1))
            .sum();
    return 5L * groups.size() > all.count() || !(all.variance() > 0)
        ? 0
        : 1 - within / (double) (all.count() - groups.size()) / all.variance();
  }

  /** {@code whileQueued} is the mean total as a share of the peak, while anyone waited. */
  private record Load(double peak, double whileQueued) {}

  /** The peak leaves out rare overlaps, which are probably errors in the log. */
  private Load occupancy(ToDoubleFunction<VisitSample.ServedVisit> units) {
    // By time, the changes of the number waiting and of the total in service.
    NavigableMap<Double, double[]> changes = new TreeMap<>();
    for (VisitSample.ServedVisit visit : visits) {
      double held = units.applyAsDouble(visit);
      changes.merge(visit.arrived(), new double[] {1, 0}, MathArrays::ebeAdd);
      changes.merge(visit.started(), new double[] {-1, held}, MathArrays::ebeAdd);
      changes.merge(visit.ended(), new double[] {0, -held}, MathArrays::ebeAdd);
    }
    DoubleStream.Builder totals = DoubleStream.builder().add(1);
    double[] now = {0, 0};
    double last = 0;
    double queuedTime = 0;
    double busyTime = 0;
    for (Map.Entry<Double, double[]> change : changes.entrySet()) {
      double seconds = now[0] > 0 ? change.getKey() - last : 0;
      queuedTime += seconds;
      busyTime += seconds * now[1];
      last = change.getKey();
      now = MathArrays.ebeAdd(now, change.getValue());
      totals.add(now[1]);
    }
    double peak = Math.rint(new Draws(totals.build().toArray()).quantile(0.995));
    return new Load(peak, queuedTime > 0 && peak > 0 ? busyTime / queuedTime / peak : 1);
  }
}
