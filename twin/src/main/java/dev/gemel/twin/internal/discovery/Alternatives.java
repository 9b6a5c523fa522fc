package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Servers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The other structures that a log allows, each as a change of an outline that is worth trying. */
public final class Alternatives {
  /** Alternatives of single stations are tried at so many of the busiest. */
  private static final int MAX_STATIONS = 3;

  /** Routes by the path so far are tried in a network of up to so many stations. */
  private static final int MAX_NETWORK = 8;

  /** A shorter service hardly feels the time of day pass. */
  private static final double MIN_SERVICE_FOR_CLOCK = 1800;

  /** {@code description} is a phrase for the model's comments. */
  public record Alternative(String description, UnaryOperator<Outline> change) {}

  private final LogSurvey survey;
  private final VisitSample sample;
  private final Predicate<String> usable;
  private final UnaryOperator<String> quoted;

  /**
   * {@code usable} says whether a column can be an attribute, and {@code quoted} writes its name.
   */
  public Alternatives(LogSurvey survey, Predicate<String> usable, UnaryOperator<String> quoted) {
    this.survey = survey;
    this.usable = usable;
    this.quoted = quoted;
    sample = new VisitSample(survey.log);
  }

  /** The seconds that a visit takes on average, its wait included. */
  public double meanVisit() {
    return survey.stations.keySet().stream()
        .flatMap(station -> sample.at(station).stream())
        .mapToDouble(visit -> visit.ended() - visit.arrived())
        .average()
        .orElse(0);
  }

  /** In the order in which to try them. Each applies to the outline as the earlier ones left it. */
  public List<Alternative> to(Outline outline) {
    List<Alternative> all = new ArrayList<>();
    outline.stations().stream()
        .sorted(Comparator.comparingLong(station -> -station.visits()))
        .limit(MAX_STATIONS)
        .forEach(
            station -> {
              ColumnSurvey columns = new ColumnSurvey(sample.at(station.name()), usable);
              String at = outline.stations().size() > 1 ? " at " + station.name() : "";
              Stream.concat(ofServers(station, columns, outline), ofService(station, columns))
                  .forEach(each -> all.add(new Alternative(each.description + at, each.change)));
            });
    if (outline.sources().stream().anyMatch(source -> source.priority() > 0)) {
      all.add(new Alternative("no priorities", Outline::withoutPriorities));
    }
    if (outline.stations().size() <= MAX_NETWORK
        && outline.stations().stream().filter(station -> station.to().size() > 1).count() > 0
        && outline.stations().size() > 1) {
      all.add(
          new Alternative(
              "routes by the stations visited",
              old ->
                  old.changing(
                      station ->
                          station.to().size() > 1
                              ? station.with(
                                  "to", "{learn: auto, by: [visited]}", "by the path so far")
                              : station)));
    }
    return all;
  }

  private Stream<Alternative> ofServers(
      Outline.StationOutline station, ColumnSurvey columns, Outline outline) {
    StationSurvey seen = requireNonNull(survey.stations.get(station.name()));
    boolean plain =
        Stream.of("needs", "setup", "breakdowns").noneMatch(station.keys()::containsKey);
    if (!plain) {
      return Stream.empty();
    } else if (seen.staffing.queuedTime() == 0) {
      boolean limited =
          station.servers() instanceof Servers.Planned planned
              && planned.most() < Station.UNLIMITED
              && !station.keys().containsKey("queue_limit");
      return limited
          ? Stream.of(
              at(
                  station,
                  "no waiting room",
                  old -> old.with("queue_limit", "0", "nobody waited when it was full")))
          : Stream.empty();
    }
    Stream.Builder<Alternative> all = Stream.builder();
    int most = seen.staffing.maxBusy();
    if (station.servers() instanceof Learned) {
      all.add(
          at(
              station,
              most + " fixed servers",
              old -> old.with(new Servers.Fixed(most), "the most at work at once")));
    } else if (most > 1
        && (station.servers() instanceof Servers.Shifts
            || !(seen.staffing.saturatedShare(slot -> most) > 0.95))) {
      all.add(
          at(
              station,
              "learned servers",
              old ->
                  old.with(Learned.FREELY, "up to " + most + " at work at once, but often fewer")));
    }
    columns.units().ifPresent(units -> all.add(withUnits(station, units, columns)));
    if (survey.hasSingleServers() && seen.servers.size() > 1 && outline.sources().size() > 1) {
      all.add(
          at(
              station,
              "teams by skill",
              old ->
                  old.keys().containsKey("units")
                      ? old
                      : old.with("teams", "learn", "not every server serves every class")));
    }
    return all.build();
  }

  private Alternative withUnits(
      Outline.StationOutline station, ColumnSurvey.UnitsColumn units, ColumnSurvey columns) {
    Optional<Map.Entry<String, String>> length =
        columns
            .statedLength()
            .filter(stated -> columns.hasOvertaking() && !stated.getKey().equals(units.name()));
    Map<String, String> attributes = new LinkedHashMap<>(Map.of(units.name(), "number"));
    length.ifPresent(stated -> attributes.put(stated.getKey(), "number"));
    String backfill =
        length
            .map(
                stated ->
                    "{length: "
                        + quoted.apply(stated.getKey())
                        + ", unit: "
                        + stated.getValue()
                        + "}")
            .orElse("learn");
    Alternative alternative =
        at(
            station,
            "several servers for one entity, by " + units.name(),
            old -> {
              Outline.StationOutline held =
                  old.with(new Servers.Fixed(units.servers()), "the most that were held at once")
                      .with("units", quoted.apply(units.name()), "their total explains the queues");
              return columns.hasOvertaking()
                  ? held.with("backfill", backfill, "later ones often pass")
                  : held;
            });
    return new Alternative(
        alternative.description, old -> alternative.change.apply(old).with(attributes));
  }

  private Stream<Alternative> ofService(Outline.StationOutline station, ColumnSurvey columns) {
    StationSurvey seen = requireNonNull(survey.stations.get(station.name()));
    Stream.Builder<Alternative> all = Stream.builder();
    if (seen.serviceTime > MIN_SERVICE_FOR_CLOCK * (double) Math.max(1, seen.served)) {
      all.add(
          at(
              station,
              "service by the clock",
              old -> learning(old, "hours: learn", "it ends more at some hours")));
    }
    Map<String, String> regressors = columns.regressors();
    if (!regressors.isEmpty()) {
      String by =
          regressors.keySet().stream().map(quoted).collect(Collectors.joining(", ", "by: [", "]"));
      Alternative alternative =
          at(
              station,
              "service by " + String.join(", ", regressors.keySet()),
              old -> learning(old, by, "remove any column that is not yet known on arrival"));
      all.add(
          new Alternative(
              alternative.description, old -> alternative.change.apply(old).with(regressors)));
    }
    return all.build();
  }

  /** With one more term in its learned service. */
  private static Outline.StationOutline learning(
      Outline.StationOutline station, String term, String reason) {
    Outline.KeyValue service = requireNonNull(station.keys().get("service"));
    boolean bare = service.text().equals("learn");
    return station.with(
        "service",
        (bare ? "{learn: auto" : service.text().substring(0, service.text().length() - 1))
            + ", "
            + term
            + "}",
        bare ? reason : service.reason() + "; " + reason);
  }

  private static Alternative at(
      Outline.StationOutline station,
      String description,
      UnaryOperator<Outline.StationOutline> change) {
    return new Alternative(
        description,
        old ->
            old.changing(each -> each.name().equals(station.name()) ? change.apply(each) : each));
  }
}
