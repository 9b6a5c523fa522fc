package dev.gemel.des.flow;

import dev.gemel.des.internal.entity.DefectiveDuration;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/** The orders and recorded arrivals of a run. Only the next one is in the event queue. */
final class KnownArrivals extends Copyable<KnownArrivals> {
  private record Due(double time, InitialState.Booking booking) {}

  private final List<Due> all = new ArrayList<>();
  private int next;

  /** Draws who keeps an appointment, and when. */
  KnownArrivals(RunState run, List<InitialState.Booking> bookings, RandomStream random) {
    for (InitialState.Booking booking : bookings) {
      DefectiveDuration attendance =
          booking.appointment() ? run.sources[booking.source()].source.attendance() : null;
      double time =
          attendance == null
              ? Math.max(0, booking.time())
              : attendance.sampleRemaining(-booking.time(), random);
      if (Double.isFinite(time)) {
        all.add(new Due(time, booking));
      }
    }
    all.sort(Comparator.comparingDouble(Due::time));
    schedule(run);
  }

  void arrive(RunState run) {
    InitialState.Booking booking = all.get(next++).booking;
    schedule(run);
    run.movement.enter(
        booking.source(),
        booking.id() > 0 ? booking.id() : ++run.lastId,
        run.sources[booking.source()].attributes(booking.attributes()));
  }

  /** The ids of those who are still to come. */
  LongStream pending() {
    return all.subList(next, all.size()).stream().mapToLong(due -> due.booking.id());
  }

  private void schedule(RunState run) {
    if (next < all.size()) {
      run.events.add(all.get(next).time, FlowEventQueue.KNOWN_ARRIVAL, 0);
    }
  }
}
