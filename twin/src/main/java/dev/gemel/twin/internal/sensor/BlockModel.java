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
 * A block as a state-space model, under one vector of parameters. A particle goes through a step by
 * a run of the flow network from its state. One that ends far from a reading is put right, at the
 * price of a gross error, so that a filter never loses track.
 */
final class BlockModel implements StateSpaceModel<HiddenState, FilterStep> {
  /** The most entities that a step lets in, and that a station holds, whatever the readings say. */
  static final int MAX_ENTITIES = 20_000;

  /** A queue that keeps growing is cut off, and counts against the parameters that caused it. */
  private static final double OVERFLOW = -1;

  /**
   * Once a particle fits, those that need putting right weigh next to nothing. Only a few are kept,
   * with the weight of all, which leaves the likelihood unbiased (Russian roulette).
   */
  private static final int SPARED_ONE_IN = 8;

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
      BlockCounts crowd,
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
      return state -> new HiddenState(state.floor(), state.tallies(), Double.NEGATIVE_INFINITY);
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
    InitialState floor = state.floor();
    for (ObservationLikelihood sighting : step.sightings()) {
      if (!layout.checks().get(sighting.check()).kind().isCounter()
          && !Double.isNaN(sighting.value())
          && noise * sighting.scale() < 0.5) {
        floor = asRead(floor, sighting, network.during(step), step, random);
      }
    }
    return new HiddenState(floor, state.tallies(), 0);
  }

  private InitialState asRead(
      InitialState floor,
      ObservationLikelihood level,
      FlowNetwork during,
      FilterStep step,
      RandomStream random) {
    Sensor sensor = layout.checks().get(level.check());
    int place = layout.placeOf(sensor.station());
    int servers = (int) during.stations().get(place).servers().at(step.length());
    return setting.crowd.asRead(
        floor, place, sensor.kind(), (int) Math.min(MAX_ENTITIES, level.value()), servers, random);
  }

  /** Takes particles through one step, on one run that starts again for each. */
  private final class Runner {
    private final FilterStep step;
    private final RandomStream random;
    private final FlowNetwork during;
    private final FlowRun run;
    private final int[] places;
    private final Inflow influx;

    /**
     * By sighting: how far the particle in hand is off, if that is a gross error; otherwise NaN.
     */
    private final double[] errors;

    private boolean anyFitted;

    Runner(FilterStep step, RandomStream random) {
      this.step = step;
      this.random = random;
      during = network.during(step);
      run = new FlowRun(during, random.source().nextLong());
      places =
          layout.checks().stream().mapToInt(sensor -> layout.placeOf(sensor.station())).toArray();
      influx = new Inflow(layout, step, random);
      errors = new double[step.sightings().size()];
    }

    HiddenState advance(HiddenState from) {
      if (from.tallies() == DROPPED.tallies()) {
        return from;
      }
      double[] tallies = from.tallies().clone();
      run.restart(from.floor());
      influx.feed(run, tallies);
      run.runUntil(step.length());
      for (int check = 0; check < places.length; check++) {
        Sensor sensor = layout.checks().get(check);
        if (sensor.kind().isCounter()) {
          Totals totals =
              sensor.source() < 0
                  ? run.totals(places[check])
                  : run.totals(places[check], sensor.source());
          tallies[check] +=
              (double)
                  (sensor.kind() == SensorKind.ARRIVALS ? totals.arrivals() : totals.completed());
        }
      }
      return weigh(tallies);
    }

    private HiddenState weigh(double[] tallies) {
      InitialState floor = null;
      double logLikelihood = 0;
      boolean astray = false;
      for (int i = 0; i < errors.length; i++) {
        ObservationLikelihood sighting = step.sightings().get(i);
        int check = sighting.check();
        SensorKind kind = layout.checks().get(check).kind();
        double actual = tallies[check];
        if (!kind.isCounter()) {
          floor = floor == null ? run.state() : floor;
          actual = setting.crowd.count(floor, places[check], kind);
        }
        tallies[check] = 0;
        errors[i] = Double.NaN;
        if (!Double.isNaN(sighting.value())) {
          double ordinary = step.fresh() ? 0 : sighting.ordinary(actual, noise);
          double gross = step.fresh() ? 1 : sighting.gross(actual);
          logLikelihood += Math.log(ordinary + gross);
          errors[i] = gross > ordinary ? actual - sighting.value() : Double.NaN;
          astray |= gross > ordinary && !step.fresh();
        }
      }
      if (astray && anyFitted) {
        if (random.below(SPARED_ONE_IN) > 0) {
          return DROPPED;
        }
        logLikelihood += Math.log(SPARED_ONE_IN);
      }
      anyFitted |= !astray;
      return corrected(floor == null ? run.state() : floor, tallies, logLikelihood);
    }

    /** Counts come before levels, so that a level has the last word. */
    private HiddenState corrected(InitialState simulated, double[] tallies, double fit) {
      InitialState floor = simulated;
      double logLikelihood = fit;
      for (int i = errors.length - 1; i >= 0; i--) {
        ObservationLikelihood sighting = step.sightings().get(i);
        SensorKind kind = layout.checks().get(sighting.check()).kind();
        if (!Double.isNaN(errors[i]) && !kind.isCounter()) {
          floor = asRead(floor, sighting, during, step, random);
        } else if (!Double.isNaN(errors[i]) && kind == SensorKind.COMPLETED && !step.fresh()) {
          floor =
              setting.crowd.changed(
                  floor,
                  places[sighting.check()],
                  (int) Math.max(-MAX_ENTITIES, errors[i]),
                  random);
        }
      }
      for (int place = 0;
          place < layout.members().size() && floor.entities().size() > setting.longestQueue;
          place++) {
        int excess = setting.crowd.count(floor, place, SensorKind.WAITING) - setting.longestQueue;
        if (excess > 0) {
          floor = setting.crowd.changed(floor, place, -excess, random);
          logLikelihood += layout.checks().isEmpty() ? 0 : OVERFLOW;
        }
      }
      return new HiddenState(floor, tallies, logLikelihood);
    }
  }
}
