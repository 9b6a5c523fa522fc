package dev.gemel.des.flow;

import java.util.Arrays;

/** The up or down period that each of a station's servers is in. */
final class UpDownPeriods {
  private final double[] starts;
  private final double[] ends;
  private final boolean[] down;

  UpDownPeriods(int servers) {
    starts = new double[servers];
    ends = new double[servers];
    down = new boolean[servers];
    Arrays.fill(ends, Double.NEGATIVE_INFINITY);
  }

  UpDownPeriods(UpDownPeriods other) {
    starts = other.starts.clone();
    ends = other.ends.clone();
    down = other.down.clone();
  }

  /** Begins a period for the server whose present one ends first. */
  void begin(double start, double end, boolean isDown) {
    int server = 0;
    for (int other = 1; other < ends.length; other++) {
      server = ends[other] < ends[server] ? other : server;
    }
    starts[server] = start;
    ends[server] = end;
    down[server] = isDown;
  }

  void addTo(InitialState state, int station, double now) {
    for (int server = 0; server < ends.length; server++) {
      state.add(new InitialState.Server(station, down[server], Math.max(0, now - starts[server])));
    }
  }
}
