package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.model.Calendar;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a number that follows the clock: {@code daily} or {@code weekly}, with {@code holidays}.
 */
final class CalendarKeys {
  private static final List<String> DAYS = List.of("mon", "tue", "wed", "thu", "fri", "sat", "sun");

  private CalendarKeys() {}

  /** {@code example} shows an amount. */
  static Calendar calendar(Node node, ToDoubleFunction<Node> amount, String example) {
    node.allowing(List.of("daily", "weekly", "holidays"));
    String steps = "{\"08:00\": " + example + ", \"17:00\": 0}";
    if (node.has("daily") == node.has("weekly")) {
      throw node.fault("give either daily: " + steps + " or weekly: {mon-fri: " + steps + "}");
    }
    Set<LocalDate> holidays = holidays(node);
    if (node.has("daily")) {
      return new Calendar(
          Calendar.daily(day(node.get("daily", ""), amount, steps)).days(), holidays);
    }
    Node week = node.get("weekly", "");
    if (week.entries().isEmpty()) {
      throw week.fault("give the days, like {mon-fri: " + steps + "}");
    }
    Map<DayOfWeek, NavigableMap<LocalTime, Double>> days = new EnumMap<>(DayOfWeek.class);
    week.entries()
        .forEach(
            (range, day) -> {
              for (DayOfWeek each : weekdays(range, day)) {
                if (days.put(each, day(day, amount, steps)) != null) {
                  throw day.fault(label(each) + " is there twice; name each day once");
                }
              }
            });
    return new Calendar(days, holidays);
  }

  /** The dates under the node's key {@code holidays}, if it has that. */
  static Set<LocalDate> holidays(Node node) {
    return node.find("holidays").stream()
        .flatMap(list -> list.items().stream())
        .map(CalendarKeys::date)
        .collect(Collectors.toUnmodifiableSet());
  }

  static String label(DayOfWeek day) {
    return DAYS.get(day.getValue() - 1);
  }

  static LocalTime timeOfDay(Node node) {
    String time = node.text();
    if (!time.matches("([01]?\\d|2[0-3]):[0-5]\\d")) {
      throw node.fault(quote(time) + " is not a time of day; write one from 00:00 to 23:59");
    }
    return LocalTime.parse(time.length() == 4 ? "0" + time : time);
  }

  /** One day, or a range such as {@code mon-fri}. */
  static List<DayOfWeek> weekdays(String range, Node at) {
    String[] ends = range.split("\\h*-\\h*", 2);
    DayOfWeek first = weekday(ends[0], at);
    return IntStream.rangeClosed(
            0, Math.floorMod(weekday(ends[ends.length - 1], at).getValue() - first.getValue(), 7))
        .mapToObj(first::plus)
        .toList();
  }

  static DayOfWeek weekday(String name, Node at) {
    return Stream.of(DayOfWeek.values())
        .filter(day -> name.length() >= 3 && day.name().startsWith(name.toUpperCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(
            () ->
                at.fault(
                    quote(name) + " is not a day; write one like mon, or a range like mon-fri"));
  }

  private static LocalDate date(Node node) {
    try {
      return LocalDate.parse(node.text());
    } catch (DateTimeException e) {
      throw node.fault(quote(node.text()) + " is not a date; write one like 2026-12-25");
    }
  }

  private static NavigableMap<LocalTime, Double> day(
      Node node, ToDoubleFunction<Node> amount, String example) {
    if (node.entries().isEmpty()) {
      throw node.fault("give the number from each time of day, like " + example);
    }
    TreeMap<LocalTime, Double> from = new TreeMap<>();
    node.entries()
        .forEach(
            (time, value) -> {
              if (from.put(timeOfDay(value.with(time)), amount.applyAsDouble(value)) != null) {
                throw value.fault("this time is there twice; remove one");
              }
            });
    return from;
  }
}
