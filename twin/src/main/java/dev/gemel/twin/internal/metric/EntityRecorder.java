package dev.gemel.twin.internal.metric;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Records the durations behind the {@link EntityMetric}s during one run. */
public final class EntityRecorder {
  private final Groups groups;
  private final FlowRun run;
  private final DurationSeries[] ended;

  /** Which metrics share their entities. Immutable. */
  static final class Groups {
    private final List<EntityMetric> metrics;
    private final List<EntityMetric> firsts = new ArrayList<>();
    private final int[] ofMetric;
    private final BitSet keepAll = new BitSet();

    /** By station plus one. */
    private final int[][] at;

    private final int sources;

    Groups(List<EntityMetric> metrics, Model model) {
      this.metrics = metrics;
      sources = model.sources().size();
      ofMetric = new int[metrics.size()];
      at = new int[model.stations().size() + 1][0];
      for (int i = 0; i < ofMetric.length; i++) {
        EntityMetric metric = metrics.get(i);
        int[] here = at[metric.station() + 1];
        ofMetric[i] =
            Arrays.stream(here)
                .filter(group -> firsts.get(group).source() == metric.source())
                .findFirst()
                .orElse(firsts.size());
        if (ofMetric[i] == firsts.size()) {
          at[metric.station() + 1] =
              IntStream.concat(Arrays.stream(here), IntStream.of(firsts.size())).toArray();
          firsts.add(metric);
        }
        if (metric.kind() == EntityMetric.Kind.PERCENTILE) {
          keepAll.set(ofMetric[i]);
        }
      }
    }
  }

  /** A growing list of durations, or of only the longest since each mark. */
  private static final class DurationSeries implements DoubleConsumer {
    private final boolean keepsAll;
    private double[] values = {};
    private int size;
    private double longest;

    DurationSeries(boolean keepsAll) {
      this.keepsAll = keepsAll;
    }

    @Override
    public void accept(double duration) {
      if (keepsAll) {
        add(duration);
      } else if (duration > longest) {
        longest = duration;
      }
    }

    int mark() {
      if (!keepsAll) {
        add(longest);
        longest = 0;
      }
      return size;
    }

    private void add(double value) {
      values = size < values.length ? values : Arrays.copyOf(values, 2 * size + 4);
      values[size++] = value;
    }
  }

  /** How much had been recorded at one time, and the durations that were going on. */
  public final class Mark {
    private final int[] sizes = new int[ended.length];
    private final DurationSeries[] open = new DurationSeries[ended.length];

    private Mark() {
      Arrays.setAll(sizes, group -> ended[group].mark());
      Arrays.setAll(open, group -> new DurationSeries(true));
      run.forEachEntity(
          (station, source, waited, age) -> {
            count(-1, source, age);
            if (!Double.isNaN(waited)) {
              count(station, source, waited);
            }
          });
    }

    private void count(int station, int source, double duration) {
      for (int group : groups.at[station + 1]) {
        if (groups.firsts.get(group).source() < 0 || groups.firsts.get(group).source() == source) {
          open[group].accept(duration);
        }
      }
    }

    /** A metric's value since an earlier mark, or else since the start. */
    double since(@Nullable Mark before, int metric, boolean censored) {
      int group = groups.ofMetric[metric];
      double[] over =
          Arrays.copyOfRange(
              ended[group].values, before == null ? 0 : before.sizes[group], sizes[group]);
      double[] going = Arrays.copyOf(open[group].values, open[group].size);
      return censored
          ? groups.metrics.get(metric).censored(over, going)
          : groups.metrics.get(metric).of(over, going);
    }
  }

  EntityRecorder(Groups groups, FlowRun run) {
    this.groups = groups;
    this.run = run;
    ended = new DurationSeries[groups.firsts.size()];
    for (int group = 0; group < ended.length; group++) {
      EntityMetric of = groups.firsts.get(group);
      ended[group] = new DurationSeries(groups.keepAll.get(group));
      for (int source = Math.max(0, of.source());
          source < (of.source() < 0 ? groups.sources : of.source() + 1);
          source++) {
        if (of.station() < 0) {
          run.recordTimesInSystem(source, ended[group]);
        } else {
          run.recordWaits(of.station(), source, ended[group]);
        }
      }
    }
  }

  /** Null if there is nothing to record. */
  @Nullable Mark mark() {
    return ended.length == 0 ? null : new Mark();
  }
}
