package dev.gemel.twin.internal.input;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Machinery;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.IntensityLearner;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.ShortStopSpec;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** How often a station's machines stop briefly while they run, and for how long. */
public final class ShortStopsInput
    extends InputKind<ShortStopSpec, ShortStopsInput.Stops, Machinery.ShortStops> {
  /** Their rate in each step of a horizon, and their mean length. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Stops(double[] rates, double length) {}

  ShortStopsInput() {
    super(Scope.STATION, "short_stops", Unit.SECONDS);
  }

  @Override
  public ByClass<ShortStopSpec> declared(Model model, int owner) {
    return new ByClass<>(model.stations().get(owner).machines().shortStops(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Stops> id, ShortStopSpec spec) {
    return new Learner(model, id, spec.under());
  }

  @Override
  Posterior<Stops> posterior(
      InputId<Stops> id, ShortStopSpec spec, Context context, Supplier<Posterior<Stops>> learned) {
    return spec.isLearned()
        ? learned
            .get()
            .map((horizon, it) -> new Stops(MathArrays.scale(spec.factor(), it.rates), it.length))
        : Posterior.certain(
            "exponential", horizon -> new Stops(horizon.constant(1 / spec.every()), spec.length()));
  }

  @Override
  public Function<Stops, Machinery.ShortStops> toEngine(
      InputId<Stops> id, ShortStopSpec spec, Model model, Horizon horizon) {
    double[] starts = horizon.starts();
    return stops -> new Machinery.ShortStops(Schedule.steps(starts, stops.rates), stops.length);
  }

  /** Without states, learned ones are part of the service. */
  @Override
  public Machinery.@Nullable ShortStops inFilter(
      InputId<Stops> id, ShortStopSpec spec, Parameters parameters) {
    return spec.isLearned()
        ? null
        : new Machinery.ShortStops(Schedule.constant(1 / spec.every()), spec.length());
  }

  @Override
  public Function<Stops, double[]> features(Posterior<Stops> posterior, Horizon horizon) {
    return stops -> new double[] {meanOfFirst(1, stops.rates) * stops.length};
  }

  @Override
  public Map<String, ToDoubleFunction<Stops>> summaries(ShortStopSpec spec, Model model) {
    return Map.of(MEAN, stops -> Math.min(1e12, 1 / stops.rates[0]));
  }

  @Override
  public Map<String, Double> values(Stops stops) {
    return Map.of("seconds each", stops.length);
  }

  private static final class Learner extends InputLearner {
    private static final double GUESS = 1e-6;
    private static final double BATCH = 10;

    /** The mean length is that of about the last so many. */
    private static final double MEMORY = 1000;

    private final InputId<Stops> id;
    @Stored private IntensityLearner rate;
    @Stored private double running;
    @Stored private double counted = Double.NaN;
    @Stored private double pending;

    /** The number of stops and the sums of their lengths and squares, from a prior worth one. */
    @Stored private double count = 1;

    @Stored private double sum;
    @Stored private double squares;

    Learner(Model model, InputId<Stops> id, double under) {
      super(model, id, "under " + CheckpointCompatibility.fingerprint(DoubleStream.of(under)));
      this.id = id;
      rate = new IntensityLearner(model.slots(), true, null, 0);
      sum = under / 2;
      squares = under * under / 2;
    }

    @Override
    public void machineObserved(MachineObservation observation, double now, StationMirror station) {
      if (observation instanceof MachineObservation.ShortStop stop) {
        double kept = 1 - 1 / MEMORY;
        pending++;
        count = kept * count + 1;
        sum = kept * sum + stop.seconds();
        squares = kept * squares + stop.seconds() * stop.seconds();
      }
    }

    @Override
    public void settle(double now, StationMirror station, double resolution) {
      double total = station.states().runningTime();
      if (total > running) {
        rate.observe(
            Double.isNaN(counted) ? now : counted, now, pending, total - running, new double[0]);
        rate.settle(BATCH, 1);
        pending = 0;
      }
      running = total;
      counted = now;
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      double mean = sum / count;
      Distribution lengths =
          Lognormal.withMean(
              mean, Math.sqrt(Math.max(1e-6, squares / count - mean * mean) / count));
      into.put(
          id,
          rate.posterior(at, 1, 1, GUESS)
              .with(
                  Posterior.of("length", 0, horizon -> lengths::sample, horizon -> mean),
                  (intensity, length) -> new Stops(intensity.levels(), length)),
          rate.changes());
    }
  }
}
