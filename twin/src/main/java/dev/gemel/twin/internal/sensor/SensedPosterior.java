package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.random.RandomStream;
import java.util.List;

/** What readings say of the state of some stations. Immutable. */
public interface SensedPosterior {
  /** The name of the random stream that its inputs and its state share. */
  String stream();

  /** Whether a filter with simulations gave it, which knows fewer mechanisms than forecasts do. */
  default boolean isSimulated() {
    return false;
  }

  /** The stations whose entities it holds. */
  List<Integer> stations();

  /** The stations whose departed entities it holds too. */
  List<Integer> feeders();

  /**
   * Adds a draw of its entities, servers and sources to a state of the whole model.
   *
   * @param shared a new stream with the seed that its inputs were drawn with
   */
  void place(InitialState into, RandomStream shared, RandomStream chance);
}
