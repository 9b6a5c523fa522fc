package dev.gemel.twin.study;

import dev.gemel.twin.event.Event;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * A {@link JavaModel} that can follow a real system. Its learned inputs come from the stream, its
 * state is filtered from readings, and each run starts from a draw of that state, which {@link
 * Run#state} gives. {@code gemel serve} and {@code gemel forecast} load one from a jar, so it needs
 * a public constructor without arguments. Times are seconds.
 */
public interface TwinModel extends JavaModel {
  /** The hidden state, and any constants that are to be learned from the readings. */
  List<StateVariable> state();

  List<SensorModel> sensors();

  /**
   * What known events do to the state, by the station or the sensor that they name. A handler is
   * called once for each particle.
   */
  default Map<String, BiConsumer<Event, ModelState>> events() {
    return Map.of();
  }

  /** The longest step of the integration. Keep it well below the shortest time constant. */
  default double step() {
    return 60;
  }
}
