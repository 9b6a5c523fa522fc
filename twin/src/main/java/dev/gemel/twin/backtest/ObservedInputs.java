package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Totals;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Hindsight;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.internal.mirror.Order;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The arrivals and the servers on duty that a log shows in some windows. Times are seconds. */
final class ObservedInputs implements MirrorListener {
  private static final int STEPS = 20;

  /** Someone who has waited this share of a step shows that all servers were busy. */
  private static final double QUEUED = 1.0 / 30;

  private final Mirror mirror;
  private final double length;
  private final int[] staffed;
  private final NavigableMap<Double, Period> periods = new TreeMap<>();
  private double last = Double.NaN;

  private record Period(List<Order> arrivals, Map<Integer, List<Hindsight.Duty>> duty) {}

  /** The starts are in microseconds. */
  ObservedInputs(Model model, Iterable<Event> log, Collection<Long> starts, double length) {
    this.length = length;
    mirror = new Mirror(model);
    staffed =
        IntStream.range(0, model.stations().size())
            .filter(
                at ->
                    model.stations().get(at).servers() instanceof Learned
                        && model.stations().get(at).teams() == null)
            .toArray();
    for (long start : starts) {
      Map<Integer, List<Hindsight.Duty>> duty = new HashMap<>();
      IntStream.of(staffed)
          .forEach(
              at ->
                  duty.put(
                      at,
                      new ArrayList<>(Collections.nCopies(STEPS, new Hindsight.Duty(0, false)))));
      periods.put(Event.seconds(start), new Period(new ArrayList<>(), duty));
    }
    Intake.inOrder(
        model,
        log,
        instant -> {
          holdUntil(instant.get(0).seconds());
          mirror.apply(instant, this);
        });
  }

  boolean hasServers() {
    return staffed.length > 0;
  }

  Hindsight.Observed at(long start, List<Totals> totals) {
    Period period = requireNonNull(periods.get(Event.seconds(start)));
    return new Hindsight.Observed(period.arrivals, period.duty, totals);
  }

  @Override
  public void entered(EntityHistory entity, int station, double time, boolean ordered) {
    periods
        .subMap(time - length, true, time, false)
        .values()
        .forEach(
            period ->
                period.arrivals.add(new Order("", entity.source(), time, time, entity.known())));
  }

  /** The mirrored state has held since the last event. */
  private void holdUntil(double now) {
    double since = Double.isNaN(last) ? now : last;
    double step = length / STEPS;
    periods
        .subMap(since - length, false, now, false)
        .forEach(
            (start, period) -> {
              for (int i = (int) Math.max(0, (since - start) / step);
                  i < STEPS && start + i * step < now;
                  i++) {
                for (int at : staffed) {
                  List<Hindsight.Duty> steps = requireNonNull(period.duty.get(at));
                  double until = Math.min(now, start + (i + 1) * step);
                  steps.set(i, with(steps.get(i), mirror.station(at), until - QUEUED * step));
                }
              }
            });
    last = now;
  }

  private static Hindsight.Duty with(
      Hindsight.Duty known, StationMirror station, double waitingSince) {
    OptionalInt logged = station.duty().logged();
    return new Hindsight.Duty(
        Math.max(known.servers(), logged.orElse(station.busy())),
        known.exact()
            || logged.isPresent()
            || (!station.waiting().isEmpty()
                && station.waiting().iterator().next().since() < waitingSince));
  }
}
