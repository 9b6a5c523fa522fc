package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Intensity;
import dev.gemel.inference.internal.aggregate.IntensityLearner;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.ScrapSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The share of a station's parts that are scrapped. */
public final class ScrapInput extends InputKind<ScrapSpec, ScrapInput.Shares, Schedule> {
  /** The share in each step of a horizon, and the effects of signals on it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Shares(double[] steps, Map<String, Double> effects) {}

  ScrapInput() {
    super(Scope.STATION, "scrap", Unit.SHARE);
  }

  @Override
  public ByClass<ScrapSpec> declared(Model model, int owner) {
    return new ByClass<>(model.stations().get(owner).machines().scrap(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Shares> id, ScrapSpec scrap) {
    return new Learner(model, id, requireNonNull(scrap.learning()), scrap.signals());
  }

  @Override
  Posterior<Shares> posterior(
      InputId<Shares> id, ScrapSpec scrap, Context context, Supplier<Posterior<Shares>> learned) {
    Learned learn = scrap.learning();
    return learn == null
        ? Posterior.certain(
            "share", horizon -> new Shares(horizon.constant(scrap.share()), Map.of()))
        : learned
            .get()
            .map(
                (horizon, it) ->
                    new Shares(
                        Arrays.stream(it.steps)
                            .map(share -> Math.min(1, learn.factor() * share))
                            .toArray(),
                        it.effects));
  }

  @Override
  public Function<Shares, Schedule> toEngine(
      InputId<Shares> id, ScrapSpec scrap, Model model, Horizon horizon) {
    double[] starts = horizon.starts();
    return shares -> Schedule.steps(starts, shares.steps);
  }

  @Override
  public @Nullable Schedule inFilter(InputId<Shares> id, ScrapSpec scrap, Parameters parameters) {
    return scrap.isLearned() ? null : Schedule.constant(scrap.share());
  }

  @Override
  public Function<Shares, double[]> features(Posterior<Shares> posterior, Horizon horizon) {
    return shares -> new double[] {meanOfFirst(1, shares.steps)};
  }

  @Override
  public Map<String, ToDoubleFunction<Shares>> summaries(ScrapSpec scrap, Model model) {
    return Map.of(MEAN, shares -> shares.steps[0]);
  }

  @Override
  public Map<String, Double> values(Shares shares) {
    return shares.effects;
  }

  /** Scrap is a binomial count, taken as a Poisson count with the binomial's variance. */
  private static final class Learner extends InputLearner {
    private static final double GUESS = 0.02;
    private static final double BATCH = 10;

    private final InputId<Shares> id;
    private final List<String> signals;
    @Stored private IntensityLearner share;

    Learner(Model model, InputId<Shares> id, Learned learn, List<String> signals) {
      super(model, id, CheckpointCompatibility.terms(learn, model) + signals);
      this.id = id;
      this.signals = signals;
      MeanPrior prior = learn.prior();
      share =
          new IntensityLearner(
              model.slots(),
              learn.drifts(),
              prior == null
                  ? null
                  : new MeanPrior(1 / prior.mean(), prior.sd() / (prior.mean() * prior.mean())),
              signals.size());
    }

    @Override
    public void machineObserved(MachineObservation observation, double now, StationMirror station) {
      if (observation instanceof MachineObservation.Scrapped it
          && (it.made() > 0 || it.scrapped() != 0)) {
        share.observe(
            now,
            now,
            it.scrapped(),
            it.made(),
            station.signals().values(it.server(), signals, now));
        share.settle(BATCH, weight());
      }
    }

    private double weight() {
      return share.exposure() > 0 ? 1 / Math.max(0.1, 1 - share.count() / share.exposure()) : 1;
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      Posterior<Intensity> rates = share.posterior(at, weight(), weight(), GUESS);
      into.putBySignals(
          id,
          under -> {
            Posterior<Shares> shares =
                rates.with(
                    SignalPaths.of(
                        signals,
                        under.stations().get(id.owner()).machines(),
                        mirror.station(id.owner())),
                    (rate, paths) ->
                        new Shares(rate.given(paths), SignalPaths.effects(signals, rate, 1)));
            return Posterior.of(
                "share", Math.round(share.exposure()), shares::sampler, shares::estimate);
          },
          share.changes().stream()
              .map(it -> new Change(it.time(), it.found(), 1 / it.factor()))
              .toList());
    }
  }
}
