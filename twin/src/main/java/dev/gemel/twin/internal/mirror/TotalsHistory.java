package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The mirror's totals at each station, sampled at every multiple of a step. */
public final class TotalsHistory extends Stateful<TotalsHistory> {
  /** The stations' totals since the stream began, at the end of a step. */
  private record Sample(long step, @Stored(columns = true) List<Totals> stations) {}

  private final Model model;
  private final int maxSteps;

  /** In microseconds, like all times here. */
  @Stored private long step;

  @Stored private List<Sample> samples = new ArrayList<>();

  /** By station, the names of the metrics that the last sample cannot give. */
  @Stored private Map<String, List<String>> unobserved = new LinkedHashMap<>();

  /** The number of the next step to end; {@code Long.MIN_VALUE} before the first event. */
  @Stored private long next = Long.MIN_VALUE;

  /** Keeps the last {@code maxSteps} steps, each of {@code step} seconds. */
  public TotalsHistory(Model model, double step, int maxSteps) {
    this.model = model;
    this.step = Event.micros(step);
    this.maxSteps = maxSteps;
  }

  /**
   * Samples the steps that ended before this time. The mirror must have had every earlier event and
   * no other.
   */
  public void readBefore(long time, Mirror mirror) {
    if (next != Long.MIN_VALUE && time <= next * step) {
      return;
    }
    long firstOpen = -Math.floorDiv(-time, step);
    next = next == Long.MIN_VALUE ? firstOpen : Math.max(next, firstOpen - maxSteps - 1);
    for (; next < firstOpen; next++) {
      double end = Event.seconds(next * step);
      samples.add(new Sample(next, stations().mapToObj(i -> totals(mirror, i, end)).toList()));
      samples.removeIf(sample -> sample.step < next - maxSteps);
      unobserved.clear();
      if (mirror.hasSensors()) {
        stations().forEach(i -> unobserved.put(stationName(i), unobservedAt(i, mirror)));
      }
    }
  }

  /** Whether the totals give a metric at a station. Sensors give only some. */
  public boolean observes(StationMetric of) {
    return !unobserved.getOrDefault(stationName(of.station()), List.of()).contains(of.metric().key);
  }

  /** The times of the samples, earliest first. */
  public long[] times() {
    return samples.stream().mapToLong(sample -> sample.step * step).toArray();
  }

  /** The time of the last sample; {@code Long.MIN_VALUE} if there is none. */
  public long latest() {
    return samples.isEmpty() ? Long.MIN_VALUE : samples.get(samples.size() - 1).step * step;
  }

  /** Each station's totals from one time to another, if both were sampled. */
  public Optional<List<Totals>> between(long from, long until) {
    return at(from).flatMap(before -> at(until).map(after -> difference(before, after)));
  }

  /** The history stays empty if the step has changed, or if totals would lose a source's share. */
  public void restore(Saved saved, Renumbering renumbering) {
    if (saved.whole("step") == step && !renumbering.losesSource()) {
      restore(saved);
      samples.replaceAll(
          old -> new Sample(old.step, renumbering.byStation(old.stations::get, () -> Totals.NONE)));
    }
  }

  private Optional<List<Totals>> at(long time) {
    return samples.stream().filter(s -> s.step * step == time).findFirst().map(Sample::stations);
  }

  private List<Totals> difference(List<Totals> before, List<Totals> after) {
    return stations().mapToObj(i -> after.get(i).since(before.get(i))).toList();
  }

  private Totals totals(Mirror mirror, int station, double now) {
    return IntStream.range(0, model.sources().size())
        .mapToObj(source -> mirror.totals(station, source, now))
        .reduce(Totals::with)
        .orElseThrow();
  }

  private static List<String> unobservedAt(int station, Mirror mirror) {
    return Metrics.OF_STATION.stream()
        .filter(metric -> !mirror.observes(station, metric.data()))
        .map(metric -> metric.key)
        .toList();
  }

  private String stationName(int station) {
    return model.stations().get(station).name();
  }

  private IntStream stations() {
    return IntStream.range(0, model.stations().size());
  }
}
