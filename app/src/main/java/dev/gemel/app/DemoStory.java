package dev.gemel.app;

import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;

/** A simulated system that a demo plays to a twin, hour by hour. */
interface DemoStory {
  Instant OPENING = Instant.parse("2024-01-01T00:00:00Z");
  int HOURS = 14 * 24;

  /** The twin's model file. */
  String model();

  /** What the system is, as in "This help desk is simulated". */
  String name();

  /** The seconds that each forecast covers. */
  double horizon();

  /** Gives the events of each hour in turn, counted from 0, for so many hours. */
  IntFunction<List<Event>> play(Model model, int hours, long seed);

  /** What has changed at the start of an hour, if anything has. */
  Optional<String> change(int hour);

  /** The true mean of an input, just before a time. */
  OptionalDouble truth(String input, Instant time);

  /** The lines above the table. */
  List<String> header();

  /** The line of the table for an hour, given the forecast from its end. */
  String row(int hour, Forecast forecast);

  static String time(Forecast forecast) {
    return DateTimeFormatter.ofPattern("EEE HH:mm", Locale.ENGLISH)
        .format(forecast.from().at().atZone(ZoneOffset.UTC));
  }

  /** A median with its 90% interval. */
  static String belief(Draws draws, String unit) {
    return Math.round(draws.quantile(0.5))
        + unit
        + " ("
        + ResultText.interval(draws, value -> Long.toString(Math.round(value)))
        + ")";
  }
}
