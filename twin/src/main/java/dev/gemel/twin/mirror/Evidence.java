package dev.gemel.twin.mirror;

/** What the mirror learns about the inputs as events pass. Times are seconds since the epoch. */
public interface Evidence {
  /** For a mirror that nothing learns from. */
  Evidence IGNORED =
      new Evidence() {
        @Override
        public void entered(int source, int station, double time) {}

        @Override
        public void waited(int station, double from, double until, boolean abandoned) {}

        @Override
        public void served(int station, double from, double until, boolean finished) {}

        @Override
        public void routed(int station, int target, double time) {}
      };

  /** An entity came from outside, to this station. */
  void entered(int source, int station, double time);

  /** An entity left a queue: it ran out of patience, or started service before it did. */
  void waited(int station, double from, double until, boolean abandoned);

  /** A service ended, or could be followed no further. */
  void served(int station, double from, double until, boolean finished);

  /** An entity that finished here at this time went on to a station, or to the exit. */
  void routed(int station, int target, double time);
}
