package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.LoadLearner;
import dev.gemel.inference.internal.aggregate.VariogramLearner;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Timing;
import java.util.Map;
import java.util.Optional;

/** A station with one source, of which only the level, or only the busy share, is read. */
final class LevelsAlone extends DirectStation {
  /** A longer gap between two readings is not learned from. */
  private static final double MAX_INTERVALS = 2.5;

  /** Above this share of its places, a station's level is held down by them. */
  private static final double NEARLY_FULL = 0.95;

  private final InputId<TimeScaledDurations> arrivals;
  private final Timing service;

  @Stored private LoadLearner load;

  private LevelsAlone(Model model, BlockLayout layout, Learned gaps, Timing service) {
    super(model, layout);
    this.service = service;
    arrivals = InputRegistry.ARRIVALS.id(layout.simulated().get(0));
    Learned learn = service instanceof Learned learned ? learned : Learned.FREELY;
    VariogramLearner.Service known = null;
    if (service instanceof Timing.Known given) {
      double mean = given.distribution().mean();
      known =
          new VariogramLearner.Service(
              mean, Math.min(3, Math.sqrt(given.distribution().variance()) / mean));
    }
    double variation = learn.family() == LearnedFamily.EXPONENTIAL ? 1 : Double.NaN;
    load =
        new LoadLearner(
            model.slots(),
            gaps.drifts(),
            new VariogramLearner(learn.prior(), gaps.prior(), variation, learn.drifts()),
            known);
  }

  /** With given arrivals, the level and the expected counts balance. */
  static Optional<DirectStation> of(Model model, BlockLayout layout) {
    if (layout.simulated().size() != 1 || !layout.feeders().isEmpty()) {
      return Optional.empty();
    }
    int source = layout.simulated().get(0);
    Timing service =
        requireNonNull(model.stations().get(layout.members().get(0)).timing(Phase.SERVICE, source));
    return Optional.of(
        model.sources().get(source).arrivals() instanceof Learned gaps
            ? new LevelsAlone(model, layout, gaps, service)
            : new FlowBalance(model, layout));
  }

  /**
   * Constant inputs of known shapes: there a small station's filter gets more out of the readings.
   */
  static boolean isForSimulation(Model model, BlockLayout layout) {
    return new ParameterVector(model, layout)
        .all.stream().noneMatch(it -> it.drifts() || it.role() == ParameterVector.Role.SPREAD);
  }

  @Override
  String method() {
    return "levels "
        + service.getClass().getSimpleName()
        + " "
        + new ParameterVector(model, layout).terms();
  }

  @Override
  void read(double now, Map<Sensor, Reading> readings, Mirror mirror, Findings findings) {
    boolean byShare = !mirror.sensors().has(station, SensorKind.PRESENT);
    Reading reading = reading(readings, byShare ? SensorKind.BUSY : SensorKind.PRESENT);
    if (reading == null || Double.isNaN(reading.value())) {
      return;
    }
    int servers = servers(mirror);
    double value =
        byShare ? reading.value() * mirror.station(station).duty().servers() : reading.value();
    double places = (double) servers + spec.rules().queueLimit();
    double span = now - levelAt;
    if (span <= MAX_INTERVALS * reading.cadence()) {
      double busy = byShare ? value : (Math.min(level, servers) + Math.min(value, servers)) / 2;
      // Arrivals see the station as a reading does, so those that find it full are about as many.
      double open = 1 - ((level >= places ? 1 : 0) + (value >= places ? 1 : 0)) / 2.0;
      load.observe(
          new LoadLearner.LevelPeriod(
              levelAt, now, busy * span, value - level, Math.max(0.5, open)));
    }
    if (byShare || value > NEARLY_FULL * places) {
      load.variogram().interrupt();
    } else {
      load.variogram().observe(value, span, reading.cadence(), servers);
    }
    level = value;
    levelAt = now;
    cadence = reading.cadence();
  }

  @Override
  void addTo(Posteriors inputs, double at, String stream) {
    Posterior<LoadLearner.Traffic> traffic = load.posterior(at);
    inputs.putJoint(
        arrivals,
        traffic.map((horizon, it) -> new TimeScaledDurations(new Exponential(1), it.rates())),
        load.changes(),
        stream);
    if (service instanceof Learned learn) {
      LearnedFamily family = requireNonNullElse(learn.family(), LearnedFamily.WEIBULL);
      Posterior<TimeScaledDurations> durations =
          traffic.map(
              (horizon, it) ->
                  new TimeScaledDurations(
                      family.matching(it.service().mean(), it.service().variation()),
                      horizon.constant(1)));
      inputs.remove(service().forClass(layout.simulated().get(0)));
      inputs.putJoint(
          service(),
          Posterior.of(
              family.label(), durations.observations(), durations::sampler, durations::estimate),
          stream);
      if (load.serviceSd() > Identifiability.WIDE) {
        inputs.warn(Identifiability.tied(arrivals.name(model), service().name(model)));
      }
    }
  }
}
