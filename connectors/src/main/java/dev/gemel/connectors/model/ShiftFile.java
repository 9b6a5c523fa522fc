package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.internal.roster.ShiftOption;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamSpec;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The shifts that a roster may use, as a file lists them. */
@Internal
public final class ShiftFile {
  private static final int MAX_CHARACTERS = 200_000;
  private static final int MAX_SHIFTS = 500;
  private static final int MAX_OPTIONS = 10_000;
  private static final int MAX_PEOPLE = 2000;
  private static final List<String> SHARED =
      List.of("station", "team", "shrinkage", "days", "cost_per_hour");
  private static final List<String> OWN =
      List.of("start", "every", "length", "breaks", "cost", "most");

  /** {@code breaks} are their lengths by the seconds after the start. */
  private record Kind(
      String name,
      String station,
      String path,
      List<LocalTime> starts,
      Set<DayOfWeek> days,
      double length,
      Map<Double, Double> breaks,
      double shrinkage,
      double cost,
      int most) {}

  private final Node top;
  private final List<Kind> kinds = new ArrayList<>();

  private ShiftFile(String text, String name, Model model) {
    top = YamlReader.parse(text.replace('\u00A0', ' '), "", line -> name + ", line " + line);
    top.allowing(Stream.concat(Stream.of("shifts"), SHARED.stream()).toList());
    ModelKeys.named(top.get("shifts", "{early: {start: \"08:00\", length: 8h}}"), MAX_SHIFTS)
        .forEach((key, node) -> kinds.add(kind(key, node, model)));
  }

  public static ShiftFile read(Path path, Model model, Consumer<String> warnings) {
    return parse(
        TextFile.read(
            path,
            MAX_CHARACTERS,
            "a list of shifts has at most " + MAX_CHARACTERS + " characters",
            warnings),
        TextFile.name(path),
        model);
  }

  public static ShiftFile parse(String text, String name, Model model) {
    return new ShiftFile(text, name, model);
  }

  /** The stations that the shifts staff. */
  public List<String> stations() {
    return kinds.stream().map(Kind::station).distinct().toList();
  }

  /** Each shift on each day on which it overlaps a window of so many periods. */
  public List<ShiftOption> options(ZonedDateTime from, double period, int periods) {
    List<ShiftOption> options = new ArrayList<>();
    LocalDate last = from.plusSeconds((long) (period * periods)).toLocalDate();
    for (LocalDate day = from.toLocalDate().minusDays(1);
        !day.isAfter(last);
        day = day.plusDays(1)) {
      for (Kind kind : kinds) {
        for (LocalTime time :
            kind.days.contains(day.getDayOfWeek()) ? kind.starts : List.<LocalTime>of()) {
          double start =
              Duration.between(from, day.atTime(time).atZone(from.getZone())).toMillis() / 1000.0;
          Map<Integer, Double> cover = cover(kind, start, period, periods);
          if (!cover.isEmpty()) {
            options.add(
                new ShiftOption(
                    kind.name, kind.path, start, kind.length, kind.cost, kind.most, cover));
          }
        }
      }
      if (options.size() > MAX_OPTIONS) {
        throw top.fault(
            "the window has over "
                + MAX_OPTIONS
                + " shifts to choose from; shorten it, or allow fewer starts");
      }
    }
    if (options.isEmpty()) {
      throw top.fault(
          "no shift falls in the window, which begins on " + from + "; check the days and times");
    }
    return options;
  }

  /** People who are off for part of a period are taken to be off in turn. */
  private static Map<Integer, Double> cover(Kind kind, double start, double period, int periods) {
    Map<Integer, Double> cover = new TreeMap<>();
    for (int i = (int) Math.max(0, start / period);
        i < periods && i * period < start + kind.length;
        i++) {
      double from = i * period - start;
      DoubleBinaryOperator overlap =
          (begins, lasts) ->
              Math.max(0, Math.min(from + period, begins + lasts) - Math.max(from, begins));
      double on =
          overlap.applyAsDouble(0, kind.length)
              - kind.breaks.entrySet().stream()
                  .mapToDouble(it -> overlap.applyAsDouble(it.getKey(), it.getValue()))
                  .sum();
      if (on > 1e-3) {
        cover.put(i, on / period * (1 - kind.shrinkage));
      }
    }
    return cover;
  }

  private Kind kind(String name, Node node, Model model) {
    node.allowing(Stream.concat(OWN.stream(), SHARED.stream()).toList());
    Function<String, Optional<Node>> key = word -> node.find(word).or(() -> top.find(word));
    StationSpec station =
        model.stations().size() == 1 && key.apply("station").isEmpty()
            ? model.stations().get(0)
            : key.apply("station")
                .orElseGet(() -> node.get("station", model.stationNames().get(0)))
                .choice(
                    model.stations().stream()
                        .collect(Collectors.toMap(StationSpec::name, it -> it)));
    Map<String, String> teams =
        station.givenTeams().stream()
            .collect(Collectors.toMap(TeamSpec::name, team -> ".teams." + team.name()));
    if (teams.isEmpty() && key.apply("team").isPresent()) {
      throw key.apply("team")
          .orElseThrow()
          .fault(station.name() + " lists no teams in the model; take this out");
    }
    String team =
        teams.isEmpty()
            ? ""
            : key.apply("team")
                .orElseGet(() -> node.get("team", station.givenTeams().get(0).name()))
                .choice(teams);
    Node lengthKey = node.get("length", "8h");
    double length = lengthKey.positiveSeconds();
    if (length < 60 || length > 86_400) {
      throw lengthKey.fault("a shift lasts from 1m to 24h; write it with its unit, like 8h");
    }
    double shrinkage = key.apply("shrinkage").map(ShiftFile::shrinkage).orElse(0.0);
    return new Kind(
        name,
        station.name(),
        "stations." + station.name() + team + ".servers",
        starts(node),
        key.apply("days").map(ShiftFile::days).orElse(EnumSet.allOf(DayOfWeek.class)),
        length,
        breaks(node, length),
        shrinkage,
        node.find("cost")
            .map(Node::positive)
            .orElse(length / 3600 * key.apply("cost_per_hour").map(Node::positive).orElse(1.0)),
        node.find("most").map(most -> most.whole(1, MAX_PEOPLE)).orElse(MAX_PEOPLE));
  }

  private static double shrinkage(Node node) {
    double share =
        node.text().endsWith("%")
            ? node.with(node.text().replaceFirst("\\h*%$", "")).number() / 100
            : node.number();
    if (share < 0 || share > 0.9) {
      throw node.fault("write the share of paid time that is lost, from 0 to 0.9, like 0.3 or 30%");
    }
    return share;
  }

  private static List<LocalTime> starts(Node node) {
    long every =
        Math.round(Math.max(60, node.find("every").map(Node::positiveSeconds).orElse(3600.0)));
    Set<LocalTime> starts = new TreeSet<>();
    for (Node item : node.get("start", "\"08:00\"").items()) {
      String[] ends = item.text().split("\\h*\\.\\.\\h*", 2);
      LocalTime first = CalendarKeys.timeOfDay(item.with(ends[0]));
      int span =
          Math.floorMod(
              CalendarKeys.timeOfDay(item.with(ends[ends.length - 1])).toSecondOfDay()
                  - first.toSecondOfDay(),
              86_400);
      LongStream.iterate(0, after -> after <= span, after -> after + every)
          .forEach(after -> starts.add(first.plusSeconds(after)));
    }
    return List.copyOf(starts);
  }

  private static Set<DayOfWeek> days(Node node) {
    Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
    node.items().forEach(item -> days.addAll(CalendarKeys.weekdays(item.text(), item)));
    return days;
  }

  private static Map<Double, Double> breaks(Node shift, double length) {
    NavigableMap<Double, Double> breaks = new TreeMap<>();
    for (Node node : shift.find("breaks").stream().toList()) {
      if (node.entries().isEmpty()) {
        throw node.fault("give each break's length by the time after the start, like {4h: 30m}");
      }
      node.entries()
          .forEach(
              (after, lasts) ->
                  breaks.merge(lasts.with(after).seconds(), lasts.positiveSeconds(), Double::sum));
      breaks.forEach(
          (after, lasts) -> {
            if (after + lasts > requireNonNullElse(breaks.higherKey(after), length)) {
              throw node.fault("a break runs into the next one, or past the end of the shift");
            }
          });
    }
    return breaks;
  }

  /** The length, the price and the shrinkage of each shift, in words. */
  public List<String> assumptions() {
    return kinds.stream()
        .map(
            kind ->
                "The shift "
                    + kind.name
                    + " lasts "
                    + DurationText.format(kind.length)
                    + ", costs "
                    + DurationText.figures(kind.cost)
                    + " and loses "
                    + Math.round(100 * kind.shrinkage)
                    + "% to shrinkage.")
        .toList();
  }
}
