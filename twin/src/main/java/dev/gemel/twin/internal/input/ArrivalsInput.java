package dev.gemel.twin.internal.input;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.duration.GapLearner;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.ArrivalLearner;
import dev.gemel.inference.internal.learn.ConstantRateLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.RateLearner;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.model.DemandPeriod;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.Timing;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/** The gaps between a source's arrivals, or between its batches. */
public final class ArrivalsInput extends TimingInput<Arrivals> {
  ArrivalsInput() {
    super(Scope.SOURCE, "arrivals", Unit.SECONDS);
  }

  @Override
  public ByClass<Timing> declared(Model model, int owner) {
    return ByClass.all(model.sources().get(owner).arrivals());
  }

  @Override
  InputLearner learner(Model model, InputId<TimeScaledDurations> id, Timing timing) {
    return new Learner(
        model, id, (Learned) timing, model.sources().get(id.owner()).batch() != null);
  }

  @Override
  Posterior<TimeScaledDurations> posterior(
      InputId<TimeScaledDurations> id,
      Timing timing,
      Context context,
      Supplier<Posterior<TimeScaledDurations>> learned) {
    if (!(timing instanceof Timing.Rates rates)) {
      return super.posterior(id, timing, context, learned);
    }
    ZoneId zone = context.model().zone();
    return Posterior.certain(
        "rate",
        horizon ->
            new TimeScaledDurations(
                new Exponential(1),
                horizon.constant(rates.perSecond().over(zone, horizon.at(), 0).at(0))));
  }

  /** A source with no arrivals of its own has no gaps to report. */
  @Override
  @SuppressWarnings("ReferenceEquality") // A rate of 0 is equal to it, and is reported.
  public Map<String, ToDoubleFunction<TimeScaledDurations>> summaries(Timing timing, Model model) {
    return timing == SourceSpec.NO_ARRIVALS ? Map.of() : super.summaries(timing, model);
  }

  /** The factor multiplies the rate. */
  @Override
  double speed(double factor) {
    return factor;
  }

  @Override
  public Function<TimeScaledDurations, Arrivals> toEngine(
      InputId<TimeScaledDurations> id, Timing timing, Model model, Horizon horizon) {
    UnaryOperator<Arrivals> demand = demand(model.sources().get(id.owner()).demand(), horizon);
    if (timing instanceof Timing.Rates given) {
      Schedule rates = given.perSecond().over(model.zone(), horizon.at(), horizon.length());
      return gaps -> demand.apply(new Arrivals(gaps.base(), rates));
    }
    double[] starts = horizon.starts();
    return gaps -> demand.apply(new Arrivals(gaps.base(), Schedule.steps(starts, gaps.speed())));
  }

  /** A stated rate replaces the speed of the gaps' clock, and factors then multiply that. */
  private static UnaryOperator<Arrivals> demand(List<DemandPeriod> all, Horizon horizon) {
    double at = horizon.at();
    List<DemandPeriod> periods =
        all.stream()
            .filter(period -> period.until() > at && period.from() <= at + horizon.length())
            .toList();
    if (periods.isEmpty()) {
      return UnaryOperator.identity();
    }
    double[] times =
        DoubleStream.concat(
                DoubleStream.of(at),
                periods.stream()
                    .flatMapToDouble(period -> DoubleStream.of(period.from(), period.until())))
            .filter(time -> time >= at && Double.isFinite(time))
            .distinct()
            .sorted()
            .toArray();
    Function<DoubleUnaryOperator, Schedule> steps =
        value ->
            Schedule.steps(
                Arrays.stream(times).map(time -> time - at).toArray(),
                Arrays.stream(times).map(value).toArray());
    DoubleFunction<OptionalDouble> stated =
        time ->
            periods.stream()
                .filter(period -> period.holds(time) && period.rate() >= 0)
                .mapToDouble(DemandPeriod::rate)
                .findFirst();
    Schedule own =
        steps.apply(
            time -> stated.apply(time).isPresent() ? 0 : DemandPeriod.factor(periods, time));
    Schedule rates =
        steps.apply(time -> stated.apply(time).orElse(0) * DemandPeriod.factor(periods, time));
    return arrivals -> {
      double meanGap = Math.min(1e12, arrivals.gaps().mean());
      return new Arrivals(
          arrivals.gaps(),
          arrivals
              .rate()
              .combine(own, (speed, factor) -> speed * factor)
              .combine(rates, (speed, rate) -> speed + rate * meanGap));
    };
  }

  /** The filter sets the rates of a calendar step by step. */
  @Override
  public Arrivals inFilter(InputId<TimeScaledDurations> id, Timing timing, Parameters parameters) {
    return timing instanceof Timing.Rates
        ? Arrivals.none()
        : Arrivals.of(parameters.distribution(id, timing));
  }

  static RateLearner.Gaps gaps(Learned learn) {
    return learn.family() == null
        ? RateLearner.Gaps.UNKNOWN
        : learn.family() == LearnedFamily.GAMMA
            ? RateLearner.Gaps.GAMMA
            : RateLearner.Gaps.EXPONENTIAL;
  }

  static void warnOfSilences(String input, long count, Posteriors into) {
    if (count > 0) {
      into.warn(
          input
              + ": silences too long for the rate: "
              + count
              + "; they were taken as closures or outages of the feed");
    }
  }

  private static final class Learner extends InputLearner {
    /** Counts that vary so many times as much as Poisson counts get a warning. */
    private static final double OVERDISPERSED = 2;

    private final InputId<TimeScaledDurations> id;
    private final boolean inBatches;
    @Stored private ArrivalLearner learner;
    @Stored private double lastEntry = Double.NaN;

    Learner(Model model, InputId<TimeScaledDurations> id, Learned learn, boolean inBatches) {
      super(
          model,
          id,
          CheckpointCompatibility.terms(learn, model) + (inBatches ? " in batches" : ""));
      this.id = id;
      this.inBatches = inBatches;
      learner = choose(learn, model.slots());
      List<DemandPeriod> demand = model.sources().get(id.owner()).demand();
      learner.knownFactors(time -> DemandPeriod.factor(demand, time));
    }

    private static ArrivalLearner choose(Learned learn, Slots slots) {
      if (!learn.isRate()) {
        return new GapLearner(durationLearner(learn, slots), learn.prior());
      } else if (!learn.drifts()) {
        return new ConstantRateLearner(learn.prior());
      }
      return new RateLearner(slots, gaps(learn), learn.prior(), 1);
    }

    @Override
    public void begin(double time) {
      learner.begin(time);
    }

    @Override
    public void entered(double time, double resolution) {
      if (!inBatches || time != lastEntry) {
        learner.arrive(time, resolution);
      }
      lastEntry = time;
    }

    @Override
    public void counted(Reading reading) {
      learner.count(reading.since(), reading.time(), reading.value());
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      if (into.has(id)) {
        return;
      }
      into.put(id, learner.posterior(at), learner.changes());
      warnOfSilences(name(), learner.silences(), into);
      if (learner.dispersion() >= OVERDISPERSED) {
        into.warn(
            name()
                + ": the counts are overdispersed, at about "
                + Math.round(learner.dispersion())
                + " times the variance of chance; runs have such bursts, but counts cannot show how"
                + " tight they are, so log each arrival if waits matter");
      }
    }

    @Override
    public void effectiveSizes(Map<String, Double> into) {
      into.put(name(), learner.effectiveSize());
    }
  }
}
