package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Snapshot;
import java.util.List;

/**
 * A simulated plant and its twin, from one text in which {@code <plant|twin>} marks a difference.
 */
record World(String text) {
  String plant() {
    return "version: 1\nname: world\n" + text.replaceAll("<([^|<>]*)\\|[^<>]*>", "$1");
  }

  String twin() {
    return "version: 1\nname: world\n" + text.replaceAll("<[^|<>]*\\|([^<>]*)>", "$1");
  }

  List<Event> events(double hours) {
    return Plant.events(plant(), hours, 1);
  }

  /** The twin after so many hours of the plant. */
  Snapshot learned(double hours) {
    return after(twin(), events(hours), hours);
  }

  static Snapshot after(String model, List<Event> events, double hours) {
    Twin twin = new Twin(ModelFile.parse(model, "twin").model());
    events.forEach(twin::offer);
    assertThat(twin.counts().reasons()).isEmpty();
    return twin.snapshot(Event.instant(Event.micros(Plant.OPENING + 3600 * hours)));
  }
}
