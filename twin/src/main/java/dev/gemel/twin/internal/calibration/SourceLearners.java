package dev.gemel.twin.internal.calibration;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Empirical;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.learn.ArrivalLearner;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import java.util.Arrays;
import java.util.Map;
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
    routes = other.routes == null ? null : other.routes.copy();
    sizes = other.sizes == null ? null : other.sizes.copy();
    lastEntry = other.lastEntry;
    size = other.size;
  }

  void begin(double time) {
    if (arrivals != null && !Double.isNaN(time)) {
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

  void counted(Reading reading) {
    if (arrivals != null) {
      arrivals.count(reading.since(), reading.time(), reading.value());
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
      beliefs.changes().put(spec.name() + ".arrivals", arrivals.changes());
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
                          new TimeScaledDurations(
                              new Empirical(SIZES, shares), horizon.constant(1))));
    }
    if (routes != null) {
      beliefs.shares().put(spec.name() + ".to", routes.posterior());
    }
  }

  void effectiveSizes(Map<String, Double> into) {
    if (arrivals != null) {
      into.put(spec.name() + ".arrivals", arrivals.effectiveSize());
    }
  }

  Saved save(Model model) {
    return new Saved()
        .put("last_entry", lastEntry)
        .put("size", size)
        .putIfAny(
            "arrivals",
            arrivals,
            learner -> CheckpointCompatibility.under(arrivalTerms(model), learner.save()))
        .putIfAny(
            "to",
            routes,
            learner ->
                CheckpointCompatibility.under(
                    CheckpointCompatibility.terms(spec.to(), model), learner.save()))
        .putIfAny(
            "batch",
            sizes,
            learner -> CheckpointCompatibility.under(batchTerms(model), learner.save()));
  }

  /**
   * {@code saved} is empty for a new source. Arrivals that start afresh are watched from {@code
   * now}, unless that is NaN.
   */
  void restore(Saved saved, CheckpointCompatibility heritage, double now) {
    Model model = heritage.places.model();
    if (!saved.values().isEmpty()) {
      lastEntry = saved.number("last_entry");
      size = saved.integer("size");
    }
    if (arrivals != null) {
      heritage
          .take(saved, "arrivals", arrivalTerms(model), spec.name() + ".arrivals")
          .ifPresentOrElse(arrivals::restore, () -> begin(now));
    }
    if (routes != null) {
      heritage
          .take(saved, "to", CheckpointCompatibility.terms(spec.to(), model), spec.name() + ".to")
          .ifPresent(routes::restore);
    }
    if (sizes != null) {
      heritage
          .take(saved, "batch", batchTerms(model), spec.name() + ".batch")
          .ifPresent(sizes::restore);
    }
  }

  private String arrivalTerms(Model model) {
    return CheckpointCompatibility.terms((Learned) spec.arrivals(), model.slots())
        + (spec.batch() == null ? "" : " in batches");
  }

  private String batchTerms(Model model) {
    return CheckpointCompatibility.terms((Learned) requireNonNull(spec.batch()), model.slots());
  }
}
