package dev.gemel.des.flow;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What is in the network at time 0. Fill it once; any number of runs can then start from it. */
public final class InitialState {
  record Present(int station, int source, double waited, double served, boolean inService) {}

  record Down(int station, double elapsed) {}

  final List<Present> present = new ArrayList<>();
  final List<Down> down = new ArrayList<>();
  final Map<Integer, Double> sinceArrival = new HashMap<>();

  /** Adds an entity to the back of a queue. */
  public InitialState waiting(int station, int source, double waited) {
    present.add(new Present(station, source, elapsed(waited), 0, false));
    return this;
  }

  /** Adds an entity whose service has lasted {@code served} so far. */
  public InitialState inService(int station, int source, double served) {
    present.add(new Present(station, source, 0, elapsed(served), true));
    return this;
  }

  /** Marks one server of a station with breakdowns as under repair. */
  public InitialState down(int station, double elapsed) {
    down.add(new Down(station, elapsed(elapsed)));
    return this;
  }

  /** Says how long ago a source's last entity arrived. */
  public InitialState sinceArrival(int source, double elapsed) {
    sinceArrival.put(source, elapsed(elapsed));
    return this;
  }

  private static double elapsed(double time) {
    if (!(time >= 0)) {
      throw new IllegalArgumentException("an elapsed time must be 0 or more, not " + time);
    }
    return time;
  }
}
