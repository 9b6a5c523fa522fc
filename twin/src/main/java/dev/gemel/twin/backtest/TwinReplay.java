package dev.gemel.twin.backtest;

import dev.gemel.des.kernel.Replications;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a twin through a log, and stops at chosen times. Times are microseconds since the epoch.
 */
final class TwinReplay {
  final Twin twin;
  private final Iterator<Event> events;
  private @Nullable Event next;

  TwinReplay(Twin twin, Iterable<Event> log) {
    this.twin = twin;
    events = log.iterator();
    next = events.hasNext() ? events.next() : null;
  }

  Snapshot snapshot(long time) {
    offerUpTo(time);
    return twin.snapshot(Event.instant(time));
  }

  void offerUpTo(long time) {
    for (; next != null && next.time() <= time; next = events.hasNext() ? events.next() : null) {
      twin.offer(next);
    }
  }

  /** The draws of each metric in a few runs, which each have their own draw of the inputs. */
  static Map<String, Draws> hindcast(Snapshot snapshot, double horizon, int runs, int threads) {
    Scenario scenario = snapshot.prepare(horizon, 0).asItIs();
    List<String> names = scenario.metrics();
    double[][] values = new double[names.size()][runs];
    long seed = Event.micros(snapshot.at());
    Replications.run(
        runs,
        threads,
        run -> {
          double[] result = scenario.run(new Trial(seed, run, Trial.Sampling.INDEPENDENT)).values();
          for (int metric = 0; metric < values.length; metric++) {
            values[metric][run] = result[metric];
          }
        });
    Map<String, Draws> draws = new HashMap<>();
    IntStream.range(0, values.length).forEach(i -> draws.put(names.get(i), new Draws(values[i])));
    return draws;
  }
}
