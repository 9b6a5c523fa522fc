package dev.gemel.twin.model;

import dev.gemel.des.flow.Schedule;
import java.time.ZoneId;

/** How many servers a station, or workers a pool, has on duty. */
public sealed interface Servers permits Servers.Planned, Learned {
  /** The most servers that a station can have, short of being unlimited. */
  int MOST = 1_000_000;

  /** A number that the model gives. */
  sealed interface Planned extends Servers {
    /** The steps from {@code start}, in seconds since the epoch, for {@code length} seconds. */
    Schedule over(ZoneId zone, double start, double length);

    int most();
  }

  /** Always the same number, which may be {@link dev.gemel.des.flow.Station#UNLIMITED}. */
  record Fixed(int most) implements Planned {
    @Override
    public Schedule over(ZoneId zone, double start, double length) {
      return Schedule.constant(most);
    }
  }

  record Shifts(Calendar calendar) implements Planned {
    @Override
    public Schedule over(ZoneId zone, double start, double length) {
      return calendar.over(zone, start, length);
    }

    @Override
    public int most() {
      return (int) calendar.max();
    }
  }
}
