package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.score.Draws;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Learns the arrivals and the service time of a station from readings of its level alone.
 *
 * <p>The readings give the offered load, arrival rate times mean service, whatever the service's
 * distribution (Little's law): it is the mean number of busy servers, plus the level's rate of
 * change times the mean service. That load has a pattern and drifts. A {@link VariogramLearner}
 * gives the mean service, and the arrival rate is their quotient.
 */
public final class LoadLearner extends Stateful<LoadLearner> {
  private static final int FIRST_FIT = 16;
  private static final double GROWTH_BETWEEN_FITS = 1.6;
  private static final int MAX_BETWEEN_FITS = 3000;

  /** The load is learned again from its first periods if the mean service moves by this factor. */
  private static final double STALE = 1.25;

  private static final int MAX_PERIODS = 2000;

  /**
   * From one reading to the next.
   *
   * @param busy the server time in it
   * @param rise of the level
   * @param open the share of it in which an arrival would have found a place
   */
  public record LevelPeriod(double from, double until, double busy, double rise, double open) {}

  /** One draw of both inputs. The rates of arrival are by the steps of a horizon. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Traffic(VariogramLearner.Service service, double[] rates) {}

  private final Slots slots;
  private final boolean drifts;
  private final VariogramLearner.@Nullable Service known;

  @Stored private VariogramLearner variogram;
  @Stored private IntensityLearner load;

  @Stored(columns = true)
  private List<VariogramLearner.Service> services = new ArrayList<>();

  /** The periods so far, until there are too many to keep. */
  @Stored(columns = true)
  private List<LevelPeriod> periods = new ArrayList<>();

  /** The service with which the load is worked out. */
  @Stored private VariogramLearner.Service assumed = new VariogramLearner.Service(0, 1);

  @Stored private long count;
  @Stored private long fitAt = FIRST_FIT;

  /** {@code known} is the service, if the model gives it. {@code drifts} is about the arrivals. */
  public LoadLearner(
      Slots slots,
      boolean drifts,
      VariogramLearner variogram,
      VariogramLearner.@Nullable Service known) {
    this.slots = slots;
    this.drifts = drifts;
    this.variogram = variogram;
    this.known = known;
    load = new IntensityLearner(slots, drifts, null, 0);
  }

  public VariogramLearner variogram() {
    return variogram;
  }

  public void observe(LevelPeriod period) {
    if (++count <= MAX_PERIODS) {
      periods.add(period);
    } else {
      periods.clear();
    }
    if (!services.isEmpty()) {
      learn(period);
    }
    if (count >= fitAt) {
      refit();
      fitAt =
          count + Math.min(MAX_BETWEEN_FITS, (long) ((GROWTH_BETWEEN_FITS - 1) * (double) count));
    }
  }

  private void refit() {
    services = new ArrayList<>(known == null ? variogram.fit() : List.of(known));
    VariogramLearner.Service latest = typical();
    if (!(Math.abs(Math.log(latest.mean() / assumed.mean())) < Math.log(STALE))) {
      assumed = latest;
      if (count <= MAX_PERIODS) {
        load = new IntensityLearner(slots, drifts, null, 0);
        periods.forEach(this::learn);
      }
    }
  }

  private VariogramLearner.Service typical() {
    return new VariogramLearner.Service(
        new Draws(services.stream().mapToDouble(VariogramLearner.Service::mean).toArray())
            .quantile(0.5),
        services.stream().mapToDouble(VariogramLearner.Service::variation).average().orElseThrow());
  }

  /** The count is in seconds of work, so that its rate is the load. */
  private void learn(LevelPeriod period) {
    load.observe(
        period.from,
        period.until,
        period.busy + assumed.mean() * period.rise,
        (period.until - period.from) * period.open,
        new double[0]);
    load.settle(40 * assumed.mean(), weight());
  }

  /** The variance of work is that of a compound Poisson sum, with the error of sampling. */
  private double weight() {
    double mean = assumed.mean();
    double interval = Double.isNaN(variogram.interval()) ? mean : variogram.interval();
    return mean
        / (mean * mean * (1 + assumed.variation() * assumed.variation())
            + Completions.samplingVariance(mean, interval));
  }

  public Posterior<Traffic> posterior(double at) {
    LoadLearner ahead = this;
    if (services.isEmpty()) {
      ahead = copy();
      ahead.refit();
    }
    List<VariogramLearner.Service> draws = List.copyOf(ahead.services);
    VariogramLearner.Service typical = ahead.typical();
    Posterior<Intensity> loads = ahead.load.posterior(at, ahead.weight(), ahead.weight(), 1);
    return Posterior.<VariogramLearner.Service>of(
            "rate",
            count,
            horizon -> random -> draws.get(random.below(draws.size())),
            horizon -> typical)
        .with(
            loads,
            (service, offered) ->
                new Traffic(service, MathArrays.scale(1 / service.mean(), offered.levels())));
  }

  /** The latest steps in the load, as factors on the gap between arrivals. */
  public List<Change> changes() {
    return load.changes();
  }

  /** The standard deviation of the log of the mean service; infinite before the first fit. */
  public double serviceSd() {
    return services.isEmpty()
        ? Double.POSITIVE_INFINITY
        : new Draws(services.stream().mapToDouble(each -> Math.log(each.mean())).toArray()).sd();
  }
}
