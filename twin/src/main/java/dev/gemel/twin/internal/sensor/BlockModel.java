package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.filter.StateSpaceModel;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Model;
import java.util.function.UnaryOperator;

/**
 * A block as a state-space model, under one vector of parameters. A particle's transition is a run
 * of the flow network. A state that ends far from a reading is reset to it and weighted as an
 * outlier, so that the filter never loses track.
 */
final class BlockModel implements StateSpaceModel<HiddenState, FilterStep> {
  /** The most entities that a step lets in, and that a station holds, whatever the readings say. */
  static final int MAX_ENTITIES = 20_000;

  /** A queue that keeps growing is cut off, and counts against the parameters that caused it. */
  private static final double OVERFLOW = -1;

  /**
   * Once one particle fits, those that need a reset have almost no weight. One in this many is
   * kept, with the weight of all, which leaves the likelihood unbiased (Russian roulette).
   */
  private static final int SURVIVAL_ODDS = 8;

  private static final HiddenState DROPPED =
      new HiddenState(new InitialState(), new double[0], Double.NEGATIVE_INFINITY);

  /**
   * What all models of one window share.
   *
   * @param longestQueue the queue beyond which a station has overflowed
   * @param fastest the rate of arrivals beyond which parameters are too costly to try
   */
  record Setting(
      Model model,
      BlockLayout layout,
      ParameterVector unknowns,
      BlockCounts counts,
      int longestQueue,
      double fastest) {}

  private final Setting setting;
  private final BlockLayout layout;
  private final Subnetwork network;
  private final double noise;
  private final boolean tooFast;

  BlockModel(Setting setting, double[] parameters) {
    this.setting = setting;
    layout = setting.layout;
    network = new Subnetwork(setting.model, layout, setting.unknowns, parameters);
    noise = ParameterVector.noise(parameters);
    tooFast = network.learnedRate() > setting.fastest;
  }

  @Override
  public HiddenState initial(RandomStream random) {
    return new HiddenState(
        new InitialState(), new double[layout.checks().size() + layout.inflows().size()], 0);
  }

  @Override
  public UnaryOperator<HiddenState> transition(FilterStep step, RandomStream random) {
    if (tooFast) {
      return state -> new HiddenState(state.system(), state.counters(), Double.NEGATIVE_INFINITY);
    }
    return new Runner(step, random)::advance;
  }

  @Override
  public double logLikelihood(HiddenState state, FilterStep step) {
    return state.logLikelihood();
  }

  /**
   * The state with the levels that were read at the end of a step, unless the sensors are noisy.
   */
  HiddenState asRead(HiddenState state, FilterStep step, RandomStream random) {
    InitialState system = state.system();
    for (ObservationLikelihood likelihood : step.likelihoods()) {
      if (!layout.checks().get(likelihood.check()).kind().isCounter()
          && !Double.isNaN(likelihood.value())
          && noise * likelihood.scale() < 0.5) {
        system = asRead(system, likelihood, network.during(step), step, random);
      }
    }
    return new HiddenState(system, state.counters(), 0);
  }

  private InitialState asRead(
      InitialState system,
      ObservationLikelihood level,
      FlowNetwork during,
      FilterStep step,
      RandomStream random) {
    Sensor sensor = layout.checks().get(level.check());
    int place = layout.placeOf(sensor.station());
    int servers = (int) during.stations().get(place).servers().at(step.length());
    return setting.counts.asRead(
        system, place, sensor.kind(), (int) Math.min(MAX_ENTITIES, level.value()), servers, random);
  }

  /** Takes particles through one step, on one run that starts again for each. */
  private final class Runner {
    private final FilterStep step;
    private final RandomStream random;
    private final FlowNetwork during;
    private final FlowRun run;
    private final int[] indexes;
    private final Inflow inflow;

    /** By likelihood: how far the current particle is off, if that is an outlier; otherwise NaN. */
    private final double[] errors;

    private boolean anyFitted;

    Runner(FilterStep step, RandomStream random) {
      this.step = step;
      this.random = random;
      during = network.during(step);
      run = new FlowRun(during, random.source().nextLong());
      indexes =
          layout.checks().stream().mapToInt(sensor -> layout.placeOf(sensor.station())).toArray();
      inflow = new Inflow(layout, step, random);
      errors = new double[step.likelihoods().size()];
    }

    HiddenState advance(HiddenState from) {
      if (from.counters() == DROPPED.counters()) {
        return from;
      }
      double[] counters = from.counters().clone();
      run.restart(from.system());
      inflow.feed(run, counters);
      run.runUntil(step.length());
      for (int check = 0; check < indexes.length; check++) {
        Sensor sensor = layout.checks().get(check);
        if (sensor.kind().isCounter()) {
          Totals totals =
              sensor.source() < 0
                  ? run.totals(indexes[check])
                  : run.totals(indexes[check], sensor.source());
          counters[check] +=
              (double)
                  (sensor.kind() == SensorKind.ARRIVALS ? totals.arrivals() : totals.completed());
        }
      }
      return weigh(counters);
    }

    private HiddenState weigh(double[] counters) {
      InitialState system = null;
      double logLikelihood = 0;
      boolean outlying = false;
      for (int i = 0; i < errors.length; i++) {
        ObservationLikelihood likelihood = step.likelihoods().get(i);
        int check = likelihood.check();
        SensorKind kind = layout.checks().get(check).kind();
        double actual = counters[check];
        if (!kind.isCounter()) {
          system = system == null ? run.state() : system;
          actual = setting.counts.count(system, indexes[check], kind);
        }
        counters[check] = 0;
        errors[i] = Double.NaN;
        if (!Double.isNaN(likelihood.value())) {
          double ordinary = step.fresh() ? 0 : likelihood.ordinary(actual, noise);
          double outlier = step.fresh() ? 1 : likelihood.outlier(actual);
          logLikelihood += Math.log(ordinary + outlier);
          errors[i] = outlier > ordinary ? actual - likelihood.value() : Double.NaN;
          outlying |= outlier > ordinary && !step.fresh();
        }
      }
      if (outlying && anyFitted) {
        if (random.below(SURVIVAL_ODDS) > 0) {
          return DROPPED;
        }
        logLikelihood += Math.log(SURVIVAL_ODDS);
      }
      anyFitted |= !outlying;
      return corrected(system == null ? run.state() : system, counters, logLikelihood);
    }

    /** Applies counts first, so that a level reading overrides them. */
    private HiddenState corrected(InitialState simulated, double[] counters, double fit) {
      InitialState system = simulated;
      double logLikelihood = fit;
      for (int i = errors.length - 1; i >= 0; i--) {
        ObservationLikelihood likelihood = step.likelihoods().get(i);
        SensorKind kind = layout.checks().get(likelihood.check()).kind();
        if (!Double.isNaN(errors[i]) && !kind.isCounter()) {
          system = asRead(system, likelihood, during, step, random);
        } else if (!Double.isNaN(errors[i]) && kind == SensorKind.COMPLETED && !step.fresh()) {
          system =
              setting.counts.changed(
                  system,
                  indexes[likelihood.check()],
                  (int) Math.max(-MAX_ENTITIES, errors[i]),
                  random);
        }
      }
      for (int place = 0;
          place < layout.members().size() && system.entities().size() > setting.longestQueue;
          place++) {
        int excess = setting.counts.count(system, place, SensorKind.WAITING) - setting.longestQueue;
        if (excess > 0) {
          system = setting.counts.changed(system, place, -excess, random);
          logLikelihood += layout.checks().isEmpty() ? 0 : OVERFLOW;
        }
      }
      return new HiddenState(system, counters, logLikelihood);
    }
  }
}
