package dev.gemel.twin.calibration;

import dev.gemel.des.distribution.Empirical;
import dev.gemel.inference.learn.ArrivalLearner;
import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.ShareLearner;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.SourceSpec;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The learners of one source's inputs. If it has batches, entries at one instant are one. */
final class SourceLearners {
  private static final double[] SIZES = IntStream.rangeClosed(1, 500).asDoubleStream().toArray();

  /** Worth half a batch in all, and falling so fast that large sizes hardly move the mean. */
  private static final double[] SIZE_PRIOR =
      Arrays.stream(SIZES).map(size -> 0.3 / (size * size)).toArray();

  private final SourceSpec spec;
  private final @Nullable ArrivalLearner arrivals;
  private final @Nullable ShareLearner routes;
  private final @Nullable ShareLearner sizes;
  private double lastEntry = Double.NaN;
  private int size;

  SourceLearners(SourceSpec spec, Slots slots) {
    this.spec = spec;
    arrivals = Learners.arrivals(spec.arrivals(), slots);
    routes = Learners.shares(spec.to());
    sizes =
        spec.batch() instanceof Learned learn ? new ShareLearner(SIZE_PRIOR, learn.drifts()) : null;
  }

  SourceLearners(SourceLearners other) {
    spec = other.spec;
    arrivals = other.arrivals == null ? null : other.arrivals.copy();
    routes = other.routes == null ? null : new ShareLearner(other.routes);
    sizes = other.sizes == null ? null : new ShareLearner(other.sizes);
    lastEntry = other.lastEntry;
    size = other.size;
  }

  void begin(double time) {
    if (arrivals != null) {
      arrivals.begin(time);
    }
  }

  void entered(int station, double time, double resolution) {
    if (spec.batch() == null || time != lastEntry) {
      closeBatch();
      if (arrivals != null) {
        arrivals.arrive(time, resolution);
      }
    }
    lastEntry = time;
    size++;
    if (routes != null) {
      routes.observe(time, spec.to().targets().indexOf(station));
    }
  }

  private void closeBatch() {
    if (sizes != null && size > 0) {
      sizes.observe(lastEntry, Math.min(size, SIZES.length) - 1);
    }
    size = 0;
  }

  void conclude(double at, Beliefs beliefs) {
    closeBatch();
    if (arrivals != null) {
      beliefs.timings().put(spec.name() + ".arrivals", arrivals.posterior(at));
      if (arrivals.silences() > 0) {
        beliefs
            .warnings()
            .add(
                spec.name()
                    + ".arrivals: silences too long for the rate: "
                    + arrivals.silences()
                    + "; they were taken as closures or outages of the feed");
      }
    }
    if (sizes != null) {
      beliefs
          .timings()
          .put(
              spec.name() + ".batch",
              sizes
                  .posterior()
                  .map(
                      (horizon, shares) ->
                          new Paced(new Empirical(SIZES, shares), horizon.constant(1))));
    }
    if (routes != null) {
      beliefs.shares().put(spec.name() + ".to", routes.posterior());
    }
  }
}
