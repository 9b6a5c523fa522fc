package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Completions;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.internal.plant.CountFilter;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.internal.plant.SensorFaults;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Timing;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A station at which counts and a measure of work are read. By Little's law, the mean service is
 * the busy time over the completions, whatever its distribution. A flow that is not counted follows
 * from the others: arrivals less completions and abandonments are the rise of the level.
 */
final class FlowBalance extends DirectStation {
  /** A count is left out if the level went unread for so many of its intervals. */
  private static final double MAX_UNREAD = 3;

  /** More than so many have come while the counter of arrivals showed none. */
  private static final double STUCK = 8;

  private static final double MISFIT = 0.2;
  private static final double MISFIT_COUNT = 400;

  /** The servers at work and those waiting at the last reading, and their integrals until then. */
  @Stored private double busy;

  @Stored private double waiting;
  @Stored private double busyTime;
  @Stored private double waitingTime;

  /** The same integrals and the level at the end of the last interval, and when that was. */
  @Stored private double[] atClose = {0, 0, Double.NaN};

  @Stored private double closed = Double.NaN;

  /** Since then: the arrivals, or NaN if some were missed, and whether the level was. */
  @Stored private double arrived;

  @Stored private boolean unread;

  /** The latest mean service that was read. */
  @Stored private double duration = Double.NaN;

  /** What estimates of arrivals have been below 0, which later ones make up for. */
  @Stored private double owed;

  /** All completions that were learned from, and their busy time. */
  @Stored private double count;

  @Stored private double work;

  @Stored private CountFilter filter = new CountFilter();

  FlowBalance(Model model, BlockLayout layout) {
    super(model, layout);
  }

  @Override
  String method() {
    return "balance";
  }

  @Override
  void read(double now, Map<Sensor, Reading> readings, Mirror mirror, Findings findings) {
    List<Sensor> counters = arrivalCounters(model, layout);
    boolean arrivalsRead = false;
    for (Sensor counter : counters) {
      Reading reading = readings.get(counter);
      arrived += reading == null ? 0 : reading.value();
      arrivalsRead |= reading != null;
    }
    Reading completed = reading(readings, SensorKind.COMPLETED);
    boolean workRead = readWork(now, readings, mirror);
    if (mirror.sensors().has(station, SensorKind.COMPLETED)
        ? completed != null
        : counters.isEmpty() ? workRead : arrivalsRead) {
      close(now, completed, !counters.isEmpty(), mirror, findings);
    }
  }

  /** A busy share is exact for its interval. A level is taken as linear between its readings. */
  private boolean readWork(double now, Map<Sensor, Reading> readings, Mirror mirror) {
    Reading mean = reading(readings, SensorKind.DURATION);
    duration =
        mean != null && mean.value() > 0 ? mean.value() : mean == null ? duration : Double.NaN;
    Reading share = reading(readings, SensorKind.BUSY);
    Reading present = reading(readings, SensorKind.PRESENT);
    boolean byShare = mirror.sensors().has(station, SensorKind.BUSY);
    Reading main = byShare ? share : present;
    if (main != null && Double.isNaN(main.value())) {
      unread |= byShare;
    } else if (main != null) {
      double span = Double.isNaN(levelAt) ? 0 : now - levelAt;
      double working =
          byShare
              ? main.value() * mirror.station(station).duty().servers()
              : Math.min(main.value(), servers(mirror));
      double queue = byShare ? mirror.waiting(station) : main.value() - working;
      unread |= span > MAX_UNREAD * main.cadence();
      busyTime += span * (byShare ? working : (busy + working) / 2);
      waitingTime += span * (waiting + queue) / 2;
      busy = working;
      waiting = queue;
      level = byShare ? working + queue : main.value();
      levelAt = now;
      cadence = main.cadence();
    }
    level = present != null && present.value() >= 0 ? present.value() : level;
    return main != null || (mean != null && Double.isNaN(levelAt));
  }

  private void close(
      double now,
      @Nullable Reading counter,
      boolean countsArrivals,
      Mirror mirror,
      Findings findings) {
    boolean exactLevel = mirror.sensors().has(station, SensorKind.PRESENT);
    boolean hasLevel = !Double.isNaN(levelAt);
    double held = hasLevel ? now - levelAt : 0;
    double[] totals = {busyTime + busy * held, waitingTime + waiting * held, level};
    double worked =
        hasLevel && !unread && !(held > MAX_UNREAD * cadence) ? totals[0] - atClose[0] : Double.NaN;
    double rise = exactLevel ? level - atClose[2] : 0;
    double given = countsArrivals ? arrived : givenArrivals(now);
    double completed =
        counter != null
            ? counter.value()
            : !Double.isNaN(given) || countsArrivals
                ? given - rise
                : worked / (count > 0 ? work / count : duration);
    if (!Double.isNaN(closed)) {
      if (!mirror.station(station).states().reportsStates()) {
        learnService(now, completed, worked, counter != null || countsArrivals, mirror, findings);
      }
      if (counter != null && countsArrivals && exactLevel) {
        learnPatience(now, arrived - completed - rise, totals[1] - atClose[1], mirror, findings);
      }
      if (!countsArrivals && layout.feeders().isEmpty() && layout.simulated().size() == 1) {
        double estimate = owed + completed + rise;
        owed =
            Double.isNaN(estimate) ? 0 : Math.min(0, estimate - Math.max(0, Math.rint(estimate)));
        findings.counted(
            new Reading(
                new Sensor(station, SensorKind.ARRIVALS, -1),
                closed,
                now,
                Math.max(0, Math.rint(estimate)),
                now - closed),
            layout.simulated().get(0));
      }
      if (!hasLevel && completed >= 0 && count > 0) {
        level = completed / (now - closed) * work / count;
      }
    }
    atClose = totals;
    closed = now;
    arrived = 0;
    unread = false;
  }

  /** The arrivals to expect since the last interval, where the model gives them; otherwise NaN. */
  private double givenArrivals(double now) {
    Timing arrivals =
        layout.simulated().size() == 1 && layout.feeders().isEmpty()
            ? model.sources().get(layout.simulated().get(0)).arrivals()
            : Learned.FREELY;
    double length = now - closed;
    return !(length > 0)
            || arrivals instanceof Learned
            || model.sources().get(layout.simulated().get(0)).unlimited()
        ? Double.NaN
        : arrivals instanceof Timing.Rates rates
            ? length * rates.perSecond().over(model.zone(), closed, length).mean(length)
            : length / ((Timing.Known) arrivals).distribution().mean();
  }

  private void learnService(
      double now,
      double completed,
      double worked,
      boolean counted,
      Mirror mirror,
      Findings findings) {
    boolean timed = duration > 0;
    boolean sampled = !timed && !mirror.sensors().has(station, SensorKind.BUSY);
    // A mean duration with no count stands for one service.
    double ended = timed && !(completed >= 0) && !counted ? 1 : completed;
    double time = timed ? ended * duration : worked;
    if (Double.isNaN(ended + time)) {
      filter.discard();
      return;
    }

    double mean = count > 0 ? work / count : cadence;
    double variance =
        sampled && mean > 0 && cadence > 0
            ? time / mean * Completions.samplingVariance(mean, cadence)
            : 0;
    filter
        .add(
            new Completions(
                closed,
                now,
                ended,
                time,
                variance,
                timed ? 0 : time / (now - closed),
                new double[0]),
            () -> fault(SensorKind.COMPLETED, mirror))
        .ifPresent(
            all -> {
              count += all.count();
              work += all.busy();
              findings.observed(
                  station,
                  new MachineObservation.Counted(
                      Phase.SERVICE, "", "", all, counted || (timed && worked > 0)));
            });
  }

  private void learnPatience(
      double now, double abandoned, double waited, Mirror mirror, Findings findings) {
    if (arrived == 0 && abandoned < -STUCK) {
      fault(SensorKind.ARRIVALS, mirror);
    } else if (!unread && !Double.isNaN(abandoned) && spec.timings().containsKey(Phase.PATIENCE)) {
      findings.observed(
          station,
          new MachineObservation.Counted(
              Phase.PATIENCE,
              "",
              "",
              new Completions(closed, now, abandoned, waited, 0, 0, new double[0]),
              false));
    }
  }

  /** Whether the other sensors show that some came, in an interval for which none was counted. */
  boolean contradicts(Reading arrivals, Map<Sensor, Reading> readings) {
    Reading completed = reading(readings, SensorKind.COMPLETED);
    Reading present = reading(readings, SensorKind.PRESENT);
    return arrivals.value() == 0
        && completed != null
        && present != null
        && layout.sourceCounters().size() == 1
        && completed.value() + present.value() - level > STUCK;
  }

  private void fault(SensorKind kind, Mirror mirror) {
    mirror
        .station(station)
        .states()
        .faults()
        .add(SensorFaults.name(kind.label(), ""), SensorFaults.Fault.STUCK);
  }

  @Override
  void addTo(Posteriors inputs, double at, String stream) {
    Timing service = spec.timing(Phase.SERVICE, -1);
    if (service instanceof Timing.Known known
        && count > MISFIT_COUNT
        && Math.abs(Math.log(work / count / known.distribution().mean())) > MISFIT) {
      inputs.warn(
          String.format(
              Locale.ROOT,
              "%s: the readings give a mean service of %.3g s, so the model does not fit; correct"
                  + " its service, or write learn",
              spec.name(),
              work / count));
    }
  }
}
