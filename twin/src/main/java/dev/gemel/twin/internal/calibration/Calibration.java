package dev.gemel.twin.internal.calibration;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.sensor.SensorCalibration;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A mirror, and the learners that it feeds. Observations must come in order of time. */
public final class Calibration {
  private final Model model;
  private final Mirror mirror;
  private final List<SourceLearners> sources;
  private final List<StationLearners> stations;
  private final SensorCalibration sensing;
  private final MirrorListener evidence = new ToLearners();
  private final FeedMonitor pulse;
  private ClockResolution resolution = ClockResolution.COARSEST;

  public Calibration(Model model) {
    this.model = model;
    mirror = new Mirror(model);
    sensing = new SensorCalibration(model);
    pulse = new FeedMonitor();
    sources =
        model.sources().stream().map(spec -> new SourceLearners(spec, model.slots())).toList();
    stations = model.stations().stream().map(spec -> new StationLearners(model, spec)).toList();
  }

  /** An independent copy. */
  public Calibration(Calibration other) {
    model = other.model;
    mirror = other.mirror.copy();
    sensing = new SensorCalibration(other.sensing);
    sources = other.sources.stream().map(SourceLearners::new).toList();
    stations = other.stations.stream().map(StationLearners::new).toList();
    resolution = other.resolution;
    pulse = new FeedMonitor(other.pulse);
  }

  public Mirror mirror() {
    return mirror;
  }

  /** Takes all the observations of one instant. */
  public void observe(List<Observation> instant) {
    double now = instant.get(0).seconds();
    if (Double.isNaN(pulse.last())) {
      sources.forEach(source -> source.begin(now));
    }
    pulse.beat(now);
    while (!resolution.fits(instant.get(0).event().time())) {
      resolution = resolution.finer();
    }
    mirror.apply(instant, evidence);
    sensing.settle(instant, mirror, (reading, source) -> sources.get(source).counted(reading));
    Observation.forStations(
        instant, station -> stations.get(station).settle(now, mirror.station(station), tick()));
  }

  /** The posteriors at a time up to which nothing more happened. No event may follow. */
  public Beliefs conclude(double at) {
    mirror.conclude(at, evidence);
    Beliefs beliefs = new Beliefs();
    sources.forEach(source -> source.conclude(at, beliefs));
    // When nothing at all is heard, work that seems to drag on says more about the feed than the
    // work.
    boolean silent = pulse.isSilent(at);
    if (silent && mirror.sensors().isEmpty()) {
      beliefs
          .warnings()
          .add(
              "no event has come since "
                  + Event.instant(Event.micros(pulse.last()))
                  + "; unless the place is usually closed, that counts as a sign that arrivals have"
                  + " fallen; if the feed is down, forecast from that time");
    } else if (silent) {
      beliefs
          .warnings()
          .add(
              "no reading has come since "
                  + Event.instant(Event.micros(pulse.last()))
                  + "; the state is a guess from the inputs alone");
    }
    for (int i = 0; i < stations.size(); i++) {
      stations.get(i).conclude(silent ? pulse.last() : at, mirror.station(i), beliefs);
    }
    sensing.conclude(at, mirror).forEach(block -> beliefs.adopt(block, model));
    return beliefs;
  }

  /** The effective number of particles behind each input that has some. */
  public Map<String, Double> effectiveSizes() {
    Map<String, Double> sizes = new LinkedHashMap<>();
    sources.forEach(source -> source.effectiveSizes(sizes));
    stations.forEach(station -> station.effectiveSizes(sizes));
    sensing.effectiveSizes(sizes);
    sizes.values().removeIf(size -> size.isNaN());
    return sizes;
  }

  public Saved save() {
    return pulse.saveIn(
        new Saved()
            .put("mirror", mirror.save())
            .putAll("sources", sources, source -> source.save(model))
            .putAll("stations", stations, StationLearners::save)
            .put("sensing", sensing.save())
            .put("resolution", resolution.micros()));
  }

  /** Takes up saved state, perhaps of another model, and returns the inputs that start afresh. */
  public Set<String> restore(Saved saved, Renumbering places) {
    resolution = new ClockResolution(saved.whole("resolution"));
    pulse.restore(saved);
    mirror.restore(saved.part("mirror"), places, pulse.last());
    CheckpointCompatibility heritage = new CheckpointCompatibility(places);
    Map<Integer, Saved> kept = new HashMap<>();
    places.forSources(saved.parts("sources"), (part, source) -> kept.put(source, part));
    for (int i = 0; i < sources.size(); i++) {
      sources.get(i).restore(kept.getOrDefault(i, new Saved()), heritage, pulse.last());
    }
    kept.clear();
    places.forStations(saved.parts("stations"), (part, station) -> kept.put(station, part));
    for (int i = 0; i < stations.size(); i++) {
      stations.get(i).restore(kept.getOrDefault(i, new Saved()), heritage);
    }
    heritage.reset.addAll(sensing.restore(saved.part("sensing"), mirror.sensors()));
    return heritage.reset;
  }

  private double tick() {
    Double stated = model.feed().resolution();
    return stated == null ? resolution.seconds() : stated;
  }

  private final class ToLearners implements MirrorListener {
    @Override
    public void entered(int source, int station, double time) {
      sources.get(source).entered(station, time, tick());
    }

    @Override
    public void durationObserved(
        Phase phase, int station, int source, double from, double until, boolean ended) {
      stations.get(station).lasted(phase, source, from, until, ended, tick());
    }

    @Override
    public void routed(int station, int source, int target, double time) {
      stations.get(station).routed(source, target, time);
    }

    @Override
    public void finished(int station, int source, double time) {
      sensing.departed(station, source, time);
    }

    @Override
    public void sensorRead(Reading reading) {
      sensing.note(reading);
    }

    @Override
    public void balkingObserved(int station, int waiting, boolean balked, double time) {
      stations.get(station).faced(waiting, balked, time);
    }
  }
}
