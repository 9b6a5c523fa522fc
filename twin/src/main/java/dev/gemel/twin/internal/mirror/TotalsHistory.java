package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.Metric;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.flow.TotalsAccumulator;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** What really happened at each station, read off the mirror at every multiple of a step. */
public final class TotalsHistory {
  /** The stations' totals since the stream began, at the end of a step. */
  private record Page(long step, List<Totals> stations) {}

  private static final List<Metric> METRICS = List.of(Metric.values());

  private final Model model;
  private final long step;
  private final int most;
  private final ArrayDeque<Page> pages;

  /** By station and metric, what could not be read off the last page. It is never changed. */
  private BitSet unobserved = new BitSet();

  /** The number of the next step to end; the least long before the first event. */
  private long next = Long.MIN_VALUE;

  /** Keeps the last {@code most} steps, each of so many seconds. */
  public TotalsHistory(Model model, double step, int most) {
    this.model = model;
    this.step = Event.micros(step);
    this.most = most;
    pages = new ArrayDeque<>();
  }

  /** An independent copy. */
  public TotalsHistory(TotalsHistory other) {
    model = other.model;
    step = other.step;
    most = other.most;
    pages = new ArrayDeque<>(other.pages);
    next = other.next;
    unobserved = other.unobserved;
  }

  /**
   * Reads the steps that ended before this time. The mirror has had every earlier event and no
   * other.
   */
  public void readBefore(long time, Mirror mirror) {
    if (next == Long.MIN_VALUE || time > next * step) {
      readUpTo(-Math.floorDiv(-time, step), mirror);
    }
  }

  /** {@code first} is the first step that stays open. */
  private void readUpTo(long first, Mirror mirror) {
    for (next = next == Long.MIN_VALUE ? first : Math.max(next, first - most - 1);
        next < first;
        next++) {
      double end = Event.seconds(next * step);
      pages.add(
          new Page(
              next,
              IntStream.range(0, model.stations().size())
                  .mapToObj(station -> totals(mirror, station, end))
                  .toList()));
      BitSet blind = new BitSet();
      IntStream.range(0, mirror.sensors().isEmpty() ? 0 : model.stations().size() * METRICS.size())
          .filter(i -> !mirror.observes(i / METRICS.size(), METRICS.get(i % METRICS.size())))
          .forEach(blind::set);
      unobserved = blind;
      while (pages.getFirst().step < next - most) {
        pages.removeFirst();
      }
    }
  }

  /** Whether its totals give a metric at a station. Sensors give only some. */
  public boolean observes(int station, Metric metric) {
    return !unobserved.get(station * METRICS.size() + METRICS.indexOf(metric));
  }

  /** The times at which it was read, earliest first. */
  public long[] times() {
    return pages.stream().mapToLong(page -> page.step * step).toArray();
  }

  /** The latest of them; the least long if there is none. */
  public long latest() {
    return pages.isEmpty() ? Long.MIN_VALUE : pages.getLast().step * step;
  }

  /** Each station's totals from one time to another, if it was read at both. */
  public Optional<List<Totals>> between(long from, long until) {
    return at(from)
        .flatMap(
            before ->
                at(until)
                    .map(
                        after ->
                            IntStream.range(0, after.size())
                                .mapToObj(i -> after.get(i).since(before.get(i)))
                                .toList()));
  }

  public Saved save() {
    return new Saved()
        .put("step", step)
        .put("next", next)
        .put("unobserved", unobserved.stream().asLongStream().toArray())
        .putAll(
            "pages",
            pages,
            page ->
                new Saved()
                    .put("step", page.step)
                    .put(
                        "totals",
                        page.stations.stream().flatMapToDouble(TotalsHistory::numbers).toArray()));
  }

  /** It stays empty if the step has changed, or totals would no longer add up. */
  public void restore(Saved saved, Renumbering places) {
    if (saved.whole("step") != step || places.losesSource()) {
      return;
    }
    next = saved.whole("next");
    for (long bit : saved.wholes("unobserved")) {
      int station = places.station((int) bit / METRICS.size());
      if (station >= 0) {
        unobserved.set(station * METRICS.size() + (int) bit % METRICS.size());
      }
    }
    for (Saved page : saved.parts("pages")) {
      double[] all = page.numbers("totals");
      List<Totals> stations =
          new ArrayList<>(
              Collections.nCopies(model.stations().size(), new TotalsAccumulator().totals(0, 0)));
      for (int at = 0; at < all.length; at += 10) {
        if (places.station(at / 10) >= 0) {
          stations.set(places.station(at / 10), totals(Arrays.copyOfRange(all, at, at + 10)));
        }
      }
      pages.add(new Page(page.whole("step"), stations));
    }
  }

  private Optional<List<Totals>> at(long time) {
    return pages.stream().filter(page -> page.step * step == time).findFirst().map(Page::stations);
  }

  private Totals totals(Mirror mirror, int station, double now) {
    return IntStream.range(0, model.sources().size())
        .mapToObj(source -> mirror.totals(station, source, now))
        .reduce(Totals::with)
        .orElseThrow();
  }

  private static DoubleStream numbers(Totals t) {
    return DoubleStream.concat(
        LongStream.of(
                t.arrivals(), t.completed(), t.abandoned(), t.lost(), t.leftQueue(), t.prompt())
            .asDoubleStream(),
        DoubleStream.of(t.waited(), t.queueTime(), t.busyTime(), t.dutyTime()));
  }

  private static Totals totals(double[] n) {
    return new Totals(
        (long) n[0],
        (long) n[1],
        (long) n[2],
        (long) n[3],
        (long) n[4],
        (long) n[5],
        n[6],
        n[7],
        n[8],
        n[9]);
  }
}
