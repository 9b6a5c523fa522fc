package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Completions;
import dev.gemel.inference.internal.aggregate.CycleTimeLearner;
import dev.gemel.inference.internal.aggregate.LevelOffset;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.internal.plant.SensorFaults;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SensorNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A busy station whose arrivals and completions are counted. A {@link LevelOffset} turns the counts
 * into a level, from which the service is learned as if it had been read. The offset is found anew
 * as the counts grow, and the service is then learned again if it has moved.
 */
final class CountsAlone extends DirectStation {
  private static final int FIRST_FIT = 12;
  private static final int MAX_PERIODS = 10_000;
  private static final int MAX_BETWEEN_FITS = 1000;

  /** The service is learned again if the level moves by this share. */
  private static final double MOVED = 0.02;

  /**
   * The level for each completion has changed by this factor, though the service hardly can have.
   */
  private static final double APART = 3;

  private final Learned learn;

  /** The latest periods with no count missing between them. */
  @Stored(columns = true)
  private List<LevelOffset.Flows> periods = new ArrayList<>();

  @Stored private CycleTimeLearner cycle;

  /** The doubt that the offset adds to the log of the mean service. */
  @Stored private double offsetSd = Double.POSITIVE_INFINITY;

  /**
   * Whether {@code level} rests on an offset for these periods, and whether a queue has shown that.
   */
  @Stored private boolean placed;

  @Stored private boolean pinned;
  @Stored private double arrived;
  @Stored private int untilFit = FIRST_FIT;
  @Stored private boolean driftsApart;

  CountsAlone(Model model, BlockLayout layout, Learned learn) {
    super(model, layout);
    this.learn = learn;
    cycle = blank();
  }

  private CycleTimeLearner blank() {
    return new CycleTimeLearner(model.slots(), learn.drifts(), learn.prior(), 0);
  }

  @Override
  String method() {
    return "counts " + new ParameterVector(model, layout).terms();
  }

  @Override
  void read(double now, Map<Sensor, Reading> readings, Mirror mirror, Findings findings) {
    for (Sensor counter : arrivalCounters(model, layout)) {
      arrived += readings.containsKey(counter) ? requireNonNull(readings.get(counter)).value() : 0;
    }
    Reading completed = reading(readings, SensorKind.COMPLETED);
    if (completed == null) {
      return;
    }
    LevelOffset.Flows flows =
        new LevelOffset.Flows(completed.since(), now, arrived, completed.value(), servers(mirror));
    boolean stuck = (flows.completed() == 0 || arrived == 0) && isStuck(flows, mirror);
    arrived = 0;
    levelAt = now;
    cadence = completed.cadence();
    if (stuck || Double.isNaN(flows.arrivals() + flows.completed() + flows.from())) {
      periods.clear();
      placed = pinned = false;
      untilFit = FIRST_FIT;
      return;
    }
    periods.add(flows);
    if (placed) {
      level = learn(flows, level);
    } else {
      level =
          cycle.count() > 0
              ? flows.completed() / (now - flows.from()) * cycle.mean()
              : Math.max(0, level + flows.arrivals() - flows.completed());
    }
    Reading waiting = reading(readings, SensorKind.WAITING);
    if (waiting != null && waiting.value() > 0) {
      // Nobody waits beside a free server.
      level = waiting.value() + flows.servers();
      if (!pinned) {
        pinned = true;
        place(level - net(), 0);
      }
    }
    if (--untilFit == 0) {
      periods.subList(0, Math.max(0, periods.size() - MAX_PERIODS)).clear();
      untilFit = Math.min(MAX_BETWEEN_FITS, periods.size() / 2);
      if (!pinned) {
        LevelOffset.of(periods).ifPresent(fit -> place(fit.offset(), fit.serviceSd()));
      }
    }
  }

  /** No completion where many were due, or more completions without arrivals than it held. */
  private boolean isStuck(LevelOffset.Flows flows, Mirror mirror) {
    double due = Math.min(level, flows.servers()) * (flows.until() - flows.from()) / cycle.mean();
    boolean stuck =
        flows.completed() == 0
            ? flows.arrivals() > 0 && due > 12
            : flows.completed() > 2 * level + 12;
    if (stuck && placed) {
      String sensor = flows.completed() == 0 ? SensorNames.COMPLETED : SensorNames.ARRIVALS;
      mirror
          .station(station)
          .states()
          .faults()
          .add(SensorFaults.name(sensor, ""), SensorFaults.Fault.STUCK);
    }
    return stuck && cycle.count() > 0;
  }

  private double net() {
    return periods.stream().mapToDouble(it -> it.arrivals() - it.completed()).sum();
  }

  /** After a break, what was learned before stays until the new periods say as much. */
  private void place(double offset, double sd) {
    double present = offset + net();
    boolean moved = !placed || Math.abs(present - level) > MOVED * Math.max(1, typicalLevel());
    if (!placed && sd > offsetSd && periods.size() < MAX_BETWEEN_FITS) {
      return;
    }
    offsetSd = sd;
    placed = true;
    if (moved || pinned) {
      cycle = blank();
      level = offset;
      double[] quarters = new double[8];
      for (int i = 0; i < periods.size(); i++) {
        level = learn(periods.get(i), level);
        quarters[4 * i / periods.size()] += Math.min(level, periods.get(i).servers());
        quarters[4 + 4 * i / periods.size()] += periods.get(i).completed();
      }
      driftsApart =
          periods.size() >= MAX_BETWEEN_FITS / 2
              && Math.abs(Math.log(quarters[0] / quarters[4] * quarters[7] / quarters[3]))
                  > Math.log(APART);
    }
  }

  private double typicalLevel() {
    return cycle.mean()
        * periods.stream()
            .mapToDouble(it -> it.completed() / (it.until() - it.from()))
            .average()
            .orElse(0);
  }

  /** Learns from a period that began at a level, and returns the level at its end. */
  private double learn(LevelOffset.Flows flows, double before) {
    double after = Math.max(0, before + flows.arrivals() - flows.completed());
    double seconds = flows.until() - flows.from();
    double busy = (Math.min(before, flows.servers()) + Math.min(after, flows.servers())) / 2;
    double variance =
        cycle.count() > 0 && cycle.busy() > 0
            ? busy * seconds / cycle.mean() * Completions.samplingVariance(cycle.mean(), seconds)
            : 0;
    cycle.observe(
        new Completions(
            flows.from(),
            flows.until(),
            flows.completed(),
            busy * seconds,
            variance,
            busy,
            new double[0]));
    return after;
  }

  @Override
  void addTo(Posteriors inputs, double at, String stream) {
    if (!(cycle.mean() > 0)) {
      return;
    }
    LearnedFamily family = requireNonNullElse(learn.family(), LearnedFamily.GAMMA);
    double sd = offsetSd;
    Posterior<TimeScaledDurations> durations =
        cycle
            .posterior(at)
            .with(
                Posterior.of(
                    "offset",
                    0,
                    horizon -> random -> Math.exp(sd * random.normal()),
                    horizon -> 1.0),
                (drawn, factor) -> drawn.durations(family, List.of()).faster(factor));
    IntStream.range(0, model.sources().size())
        .forEach(source -> inputs.remove(service().forClass(source)));
    inputs.putJoint(
        service(),
        Posterior.of(
            family.label(), durations.observations(), durations::sampler, durations::estimate),
        cycle.changes(),
        stream);
    if (sd > Identifiability.WIDE) {
      inputs.warn(Identifiability.littleKnown(service().name(model)));
    }
    if (driftsApart) {
      inputs.warn(
          spec.name()
              + ": its counts of arrivals and completions drift apart, so its service cannot be"
              + " trusted; check the counters, read its level too, or add patience if some leave"
              + " unserved");
    }
  }
}
