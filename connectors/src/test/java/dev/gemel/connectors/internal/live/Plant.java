package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Simulated events for tests. */
public final class Plant {
  /** Monday, 1 January 2024. */
  public static final double OPENING = 1_704_067_200;

  private Plant() {}

  /** The events of a model's first hours under some timed settings, in order of time. */
  public static List<Event> events(String model, double hours, long seed, String... settings) {
    ModelFile file = ModelFile.parse(model, "plant");
    Instant opening = Instant.ofEpochSecond((long) OPENING);
    List<Event> log = new ArrayList<>();
    new Twin(file.model())
        .snapshot(opening)
        .whatIf(file.with(Stream.of(settings).map(Setting::parse).toList(), opening))
        .trace(
            new Request(3600 * hours, 1, seed),
            visit -> log.addAll(Event.of(visit, file.model(), OPENING)));
    log.sort(Comparator.comparingLong(Event::time));
    return log;
  }
}
