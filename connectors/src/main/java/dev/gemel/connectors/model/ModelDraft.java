package dev.gemel.connectors.model;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.gemel.des.flow.Station;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.internal.discovery.Outline;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Servers;
import java.time.DayOfWeek;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes what a log shows as a short model file, with comments that say why. */
@Internal
public final class ModelDraft {
  private static final int LISTED_TARGETS = 4;

  private final StringBuilder text = new StringBuilder();

  ModelDraft(String name, ZoneId zone, List<String> notes) {
    notes.forEach(note -> line(0, "", note));
    String plain = name.replaceAll("[^A-Za-z0-9_.-]+", "-").replaceFirst("^[_.-]+", "");
    line(0, "version: 1", "");
    line(
        0,
        "name: "
            + quoted(plain.isEmpty() ? "model" : plain.substring(0, Math.min(100, plain.length()))),
        "");
    line(
        0,
        "zone: " + (zone.equals(ZoneOffset.UTC) ? "UTC" : quoted(zone.getId())),
        "of times without an offset, calendars and daily patterns");
  }

  String text() {
    return text.toString();
  }

  /**
   * The text of the file.
   *
   * @param log the lines under {@code log}, if the log needs any
   * @param notes what was read, corrected and left out
   */
  public static String of(
      String name, ZoneId zone, Outline outline, List<String> log, List<String> notes) {
    ModelDraft draft = new ModelDraft(name, zone, notes);
    draft.section("log", Stream.concat(log.stream(), renamed(outline).stream()).toList());
    List<String> feed = new ArrayList<>();
    if (outline.longestStay() > 900) {
      feed.add(
          "expire_after: "
              + roundedUp(2 * outline.longestStay())
              + "   # well above the longest wait or service");
    }
    if (2 * outline.longestTransfer() > Feed.USUAL.transferWithin()) {
      feed.add(
          "transfer_within: "
              + roundedUp(2 * outline.longestTransfer())
              + "   # twice the longest way between stations");
    }
    draft.section("events", feed);
    draft.section(
        "pools",
        outline.pools().entrySet().stream()
            .map(pool -> pool.getKey() + ": " + pool.getValue() + "   # the most at work at once")
            .toList());
    draft.section(
        "attributes",
        outline.attributes().entrySet().stream()
            .map(each -> quoted(each.getKey()) + ": " + each.getValue())
            .toList());
    draft.line(0, "sources:", "");
    outline.sources().forEach(draft::source);
    draft.line(0, "stations:", "");
    outline.stations().forEach(draft::station);
    return draft.text.toString();
  }

  void section(String key, List<String> lines) {
    if (!lines.isEmpty()) {
      line(0, key + ":", "");
      lines.forEach(each -> line(1, each, ""));
    }
  }

  private void source(Outline.SourceOutline source) {
    line(1, key(source.name(), "entities") + ":", source.count() + " came");
    line(2, "arrivals: learn", "");
    if (source.batches()) {
      line(2, "batch: learn", "many come at one instant");
    }
    if (source.priority() > 0) {
      line(2, "priority: " + source.priority(), "they overtake others, and are not overtaken");
    }
    to(source.to());
  }

  private void station(Outline.StationOutline station) {
    line(1, key(station.name(), "station") + ":", station.visits() + " visits");
    Servers servers = station.servers();
    line(
        2,
        "servers: "
            + (servers instanceof Servers.Shifts shifts
                ? calendar(shifts.calendar())
                : servers instanceof Servers.Fixed fixed
                    ? (fixed.most() == Station.UNLIMITED ? "unlimited" : "" + fixed.most())
                    : "learn"),
        station.reason());
    station.keys().forEach((key, value) -> line(2, key + ": " + value.text(), value.reason()));
    if (!station.keys().containsKey("to")) {
      to(station.to());
    }
  }

  /** {@code counts} go by station, with null for the exit, the commonest first. */
  private void to(List<Outline.FlowCount> flows) {
    Function<Outline.FlowCount, String> target =
        flow -> flow.station() == null ? "exit" : key(flow.station(), "station");
    if (flows.size() == 1 && flows.get(0).station() != null) {
      line(2, "to: " + target.apply(flows.get(0)), "");
    } else if (flows.size() > 1) {
      double total = Math.max(1, flows.stream().mapToDouble(Outline.FlowCount::count).sum());
      line(
          2,
          flows.size() > LISTED_TARGETS
              ? "to: learn"
              : flows.stream()
                  .map(flow -> target.apply(flow) + ": 1")
                  .collect(Collectors.joining(", ", "to: {learn: auto, prior: {", "}}")),
          flows.stream()
              .limit(LISTED_TARGETS)
              .map(
                  flow ->
                      (flows.size() > LISTED_TARGETS ? target.apply(flow) + " " : "")
                          + Math.round(100 * flow.count() / total)
                          + "%")
              .collect(
                  Collectors.joining(
                      ", ", "so far ", flows.size() > LISTED_TARGETS ? ", ..." : "")));
    }
  }

  private static String calendar(Calendar calendar) {
    Function<DayOfWeek, String> steps =
        day ->
            Optional.ofNullable(calendar.days().get(day))
                .map(
                    own ->
                        own.entrySet().stream()
                            .map(step -> "\"" + step.getKey() + "\": " + step.getValue().intValue())
                            .collect(Collectors.joining(", ", "{", "}")))
                .orElse("");
    if (Stream.of(DayOfWeek.values()).map(steps).distinct().count() == 1) {
      return "{daily: " + steps.apply(DayOfWeek.MONDAY) + "}";
    }
    StringJoiner week = new StringJoiner(", ", "{weekly: {", "}}");
    for (int first = 1, last; first <= 7; first = last + 1) {
      String own = steps.apply(DayOfWeek.of(first));
      last = first;
      while (last < 7 && steps.apply(DayOfWeek.of(last + 1)).equals(own)) {
        last++;
      }
      if (!own.isEmpty()) {
        week.add(
            CalendarKeys.label(DayOfWeek.of(first))
                + (last > first ? "-" + CalendarKeys.label(DayOfWeek.of(last)) : "")
                + ": "
                + own);
      }
    }
    return week.toString();
  }

  /** A name that a model cannot have gets another, and the log is told so. */
  private static List<String> renamed(Outline outline) {
    BiFunction<String, Stream<String>, String> pairs =
        (field, names) ->
            names
                .filter(name -> !name.isEmpty() && !ModelKeys.isName(name))
                .map(name -> quoted(name) + ": " + key(name, ""))
                .collect(Collectors.joining(", ", field + ": {", "}"));
    String values =
        Stream.of(
                pairs.apply(
                    "station", outline.stations().stream().map(Outline.StationOutline::name)),
                pairs.apply("class", outline.sources().stream().map(Outline.SourceOutline::name)))
            .filter(pair -> !pair.endsWith("{}"))
            .collect(Collectors.joining(", "));
    return values.isEmpty() ? List.of() : List.of("values: {" + values + "}");
  }

  static String key(String name, String ifEmpty) {
    return quoted(name.isEmpty() ? ifEmpty : nameFor(name));
  }

  /** The name that a model gives to a station or a class of the log. */
  static String nameFor(String name) {
    return name.isEmpty() || ModelKeys.isName(name)
        ? name
        : name.substring(0, Math.min(90, name.length())).replaceAll("\\p{Cc}", " ")
            + "_"
            + (name.length() > 90 ? Integer.toHexString(name.hashCode()) : "");
  }

  /** As YAML, in quotes unless it is plainly a word. */
  public static String quoted(String text) {
    return text.matches("(?!(?i)null$)[A-Za-z0-9_][\\w.-]*")
        ? text
        : JsonNodeFactory.instance
            .textNode(text)
            .toString()
            .replaceAll("[\\u007F-\\u009F\\u2028\\u2029\\uFFFE\\uFFFF]", " ");
  }

  private static String roundedUp(double seconds) {
    return seconds > 2 * 86_400
        ? (long) Math.ceil(seconds / 86_400) + "d"
        : (long) Math.ceil(seconds / 3600) + "h";
  }

  void line(int depth, String content, String comment) {
    text.append("  ".repeat(depth))
        .append(content)
        .append(
            comment.isEmpty()
                ? ""
                : (content.isEmpty() ? "# " : "   # ")
                    + comment.replaceAll("[\\p{Cc}\\u2028\\u2029]", " "))
        .append('\n');
  }
}
