package dev.gemel.des.internal.entity;

/** Converts between work and the time that it takes, where that depends on when it begins. */
public interface DurationClock {
  double duration(double start, double work);

  /** The most work that would have ended within {@code elapsed}. */
  double work(double start, double elapsed);

  /** The work of a duration that was seen to end. */
  default double workOfEnded(double start, double duration) {
    return work(start, duration);
  }

  /** The same for times that count from {@code origin}. */
  default DurationClock from(double origin) {
    DurationClock absolute = this;
    return new DurationClock() {
      @Override
      public double duration(double start, double work) {
        return absolute.duration(origin + start, work);
      }

      @Override
      public double work(double start, double elapsed) {
        return absolute.work(origin + start, elapsed);
      }
    };
  }
}
