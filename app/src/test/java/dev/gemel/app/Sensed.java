package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Events of simulated sensors, and twins that have read them. */
final class Sensed {
  static final double START = (double) DemoStory.OPENING.getEpochSecond();
  static final double HOUR = 3600;
  static final int EFFORT = Integer.getInteger("gemel.effort", 1);

  private Sensed() {}

  /** A model from all but its first keys. */
  static ModelFile model(String keys) {
    return ModelFile.parse("version: 1\nname: test\n" + keys, "test");
  }

  static Event reading(double time, String station, String server, String sensor, double value) {
    return event(time, EventType.READING, station, server, sensor, value);
  }

  static Event state(double time, String station, String server, String state) {
    return event(time, EventType.STATE, station, server, state, Double.NaN);
  }

  static Event event(
      double time, EventType type, String station, String server, String sensor, double value) {
    return new Event(
        Event.micros(START + time),
        false,
        type,
        "",
        station,
        "",
        server,
        sensor,
        value,
        "",
        Event.Origin.UNKNOWN);
  }

  static double seconds(Event event) {
    return Event.seconds(event.time()) - START;
  }

  static Twin twin(ModelFile file, List<Event> events) {
    Twin twin = new Twin(file.model());
    events.stream().sorted(Comparator.comparingLong(Event::time)).forEach(twin::offer);
    return twin;
  }

  static Draws mean(Snapshot twin, String input) {
    return twin.inputs().get(input).mean();
  }

  static void assertLearned(Draws draws, double truth, double widest) {
    assertThat(assertHolds(draws, truth)).isLessThan(widest);
  }

  /** The truth lies within 3.5 standard deviations of the log. Returns one of them. */
  static double assertHolds(Draws draws, double truth) {
    Draws logs = new Draws(Arrays.stream(draws.values()).map(Math::log).toArray());
    assertThat(logs.mean())
        .as("%s for %s", Math.exp(logs.mean()), truth)
        .isCloseTo(Math.log(truth), within(3.5 * logs.sd()));
    return logs.sd();
  }

  /** The share of 90% intervals that held is within 3.5 standard errors of that. */
  static void assertCovers(String what, Tally held) {
    System.out.printf("%s: 90%% intervals held %.3f of %d%n", what, held.mean(), held.count());
    assertThat(held.mean())
        .as(what)
        .isCloseTo(0.9, within(3.5 * Math.sqrt(0.09 / (double) held.count())));
  }

  static Path write(Path file, List<Event> events) throws IOException {
    return Files.write(
        file,
        events.stream()
            .sorted(Comparator.comparingLong(Event::time))
            .map(event -> EventJson.write(event, false))
            .toList());
  }
}
