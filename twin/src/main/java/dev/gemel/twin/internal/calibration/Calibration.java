package dev.gemel.twin.internal.calibration;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.input.CheckpointCompatibility;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputLearner;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.input.SharedArrivals;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.internal.program.ProgramLearner;
import dev.gemel.twin.internal.program.ProgramPosterior;
import dev.gemel.twin.internal.sensor.SensedPosterior;
import dev.gemel.twin.internal.sensor.SensorCalibration;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mirror, and the learners that it feeds. Observations must come in order of time. */
public final class Calibration {
  /** The posteriors of the inputs, and of the state where only sensors report. */
  public record JointPosterior(Posteriors inputs, List<SensedPosterior> blocks) {}

  private final Model model;
  private final Mirror mirror;
  private final List<List<InputLearner>> sources;
  private final List<List<InputLearner>> stations;
  private final SharedArrivals arrivals;
  private final SensorCalibration sensing;
  private final MirrorListener toLearners = new ToLearners();
  private final FeedMonitor feed;
  private final @Nullable ProgramLearner program;
  private ClockResolution resolution = ClockResolution.COARSEST;

  public Calibration(Model model) {
    this.model = model;
    mirror = new Mirror(model);
    program = model.program() instanceof ProgramLearner.Factory factory ? factory.learner() : null;
    sensing = new SensorCalibration(model);
    feed = new FeedMonitor();
    arrivals = new SharedArrivals(model);
    sources = InputRegistry.learners(model, InputKind.Scope.SOURCE);
    stations = InputRegistry.learners(model, InputKind.Scope.STATION);
  }

  /** An independent copy. */
  public Calibration(Calibration other) {
    model = other.model;
    mirror = other.mirror.copy();
    program = other.program == null ? null : other.program.copy();
    sensing = new SensorCalibration(other.sensing);
    sources = other.sources.stream().map(Calibration::copy).toList();
    stations = other.stations.stream().map(Calibration::copy).toList();
    resolution = other.resolution;
    feed = other.feed.copy();
    arrivals = other.arrivals.copy();
  }

  public Mirror mirror() {
    return mirror;
  }

  /** Takes all the observations of one instant. */
  public void observe(List<Observation> instant) {
    double now = instant.get(0).seconds();
    if (Double.isNaN(feed.last())) {
      learners().forEach(learner -> learner.begin(now));
      arrivals.begin(now);
    }
    feed.observe(now);
    if (program != null) {
      program.observe(instant);
      return;
    }
    while (!resolution.fits(instant.get(0).event().time())) {
      resolution = resolution.finer();
    }
    mirror.apply(instant, toLearners);
    sensing.settle(
        instant,
        mirror,
        (reading, source) -> {
          arrivals.counted(source);
          sources.get(source).forEach(learner -> learner.counted(reading));
        },
        toLearners);
    Observation.forStations(
        instant,
        station ->
            stations
                .get(station)
                .forEach(learner -> learner.settle(now, mirror.station(station), tick())));
  }

  /** The posteriors at a time up to which nothing more happened. No event may follow. */
  public JointPosterior conclude(double at) {
    mirror.conclude(at, toLearners);
    Posteriors inputs = new Posteriors(model);
    if (program != null) {
      inputs.put(program.conclude(at));
      return new JointPosterior(inputs, List.of());
    }
    arrivals.conclude(at, inputs);
    sources.forEach(learners -> learners.forEach(learner -> learner.conclude(at, mirror, inputs)));
    boolean silent = feed.isSilent(at);
    if (silent) {
      Instant last = Event.instant(Event.micros(feed.last()));
      inputs.warn(
          !mirror.hasSensors()
              ? "no event has come since "
                  + last
                  + "; unless the place is usually closed, that counts as a sign that arrivals have"
                  + " fallen; if the feed is down, forecast from that time"
              : "no reading has come since "
                  + last
                  + "; the state is a guess from the inputs alone");
    }
    // While the feed is silent, a duration that has not ended is no evidence that it is long.
    double until = silent ? feed.last() : at;
    stations.forEach(
        learners -> learners.forEach(learner -> learner.conclude(until, mirror, inputs)));
    List<SensedPosterior> blocks = sensing.conclude(at, mirror, inputs);
    return new JointPosterior(inputs, blocks);
  }

  /** Why a model that is written in Java has stopped, if it has. */
  public Optional<String> failure() {
    return Optional.ofNullable(program).flatMap(ProgramLearner::failure);
  }

  /** The effective sample size of each input that has particles. */
  public Map<String, Double> effectiveSizes() {
    Map<String, Double> sizes = new LinkedHashMap<>();
    learners().forEach(learner -> learner.effectiveSizes(sizes));
    arrivals.effectiveSizes(feed.last(), sizes);
    sensing.effectiveSizes(sizes);
    sizes.values().removeIf(size -> size.isNaN());
    return sizes;
  }

  public Saved save() {
    return feed.save()
        .put("mirror", mirror.save())
        .putAll("sources", sources, Calibration::save)
        .putAll("stations", stations, Calibration::save)
        .putIfAny("arrivals", arrivals.saveIfUsed().orElse(null), part -> part)
        .put("sensing", sensing.save())
        .putIfAny("program", program, ProgramLearner::save)
        .put("resolution", resolution.micros());
  }

  /** Restores saved state, perhaps of another model, and returns the inputs that start afresh. */
  public Set<String> restore(Saved saved, Renumbering renumbering) {
    resolution = new ClockResolution(saved.whole("resolution"));
    feed.restore(saved);
    mirror.restore(saved.part("mirror"), renumbering, feed.last());
    arrivals.restore(saved.find("arrivals"), mirror, feed.last());
    CheckpointCompatibility compatibility = new CheckpointCompatibility(renumbering);
    Map<Integer, Saved> kept = new HashMap<>();
    renumbering.forSources(saved.parts("sources"), (part, source) -> kept.put(source, part));
    restore(sources, kept, compatibility);
    kept.clear();
    renumbering.forStations(saved.parts("stations"), (part, station) -> kept.put(station, part));
    restore(stations, kept, compatibility);
    Set<String> reset = new LinkedHashSet<>(compatibility.reset());
    reset.addAll(sensing.restore(saved.part("sensing"), mirror));
    if (program != null) {
      reset.addAll(
          saved.find("program").map(program::restore).orElse(Set.of(ProgramPosterior.STATE)));
    }
    return reset;
  }

  private void restore(
      List<List<InputLearner>> owners,
      Map<Integer, Saved> kept,
      CheckpointCompatibility compatibility) {
    for (int owner = 0; owner < owners.size(); owner++) {
      for (InputLearner learner : owners.get(owner)) {
        if (!learner.restoreFrom(kept.getOrDefault(owner, new Saved()), compatibility)
            && !Double.isNaN(feed.last())) {
          learner.begin(feed.last());
        }
      }
    }
  }

  private static Saved save(List<InputLearner> learners) {
    Saved owner = new Saved();
    learners.forEach(learner -> learner.saveIn(owner));
    return owner;
  }

  private static List<InputLearner> copy(List<InputLearner> learners) {
    return learners.stream().map(InputLearner::copy).toList();
  }

  private Stream<InputLearner> learners() {
    return Stream.concat(sources.stream(), stations.stream()).flatMap(List::stream);
  }

  private double tick() {
    Double stated = model.feed().resolution();
    return stated == null ? resolution.seconds() : stated;
  }

  private final class ToLearners implements MirrorListener {
    @Override
    public void entered(EntityHistory entity, int station, double time, boolean ordered) {
      boolean own = !ordered && !arrivals.entered(entity.source(), time, tick());
      for (InputLearner learner : sources.get(entity.source())) {
        learner.routed(entity, station, time);
        if (own) {
          learner.entered(time, tick());
        }
      }
    }

    @Override
    public void described(int source, String entity, double[] attributes, double time) {
      sources.get(source).forEach(learner -> learner.described(entity, attributes, time));
    }

    @Override
    public void followedUp(FollowUp.Kind kind, int owner, double since, double delay, double time) {
      (kind == FollowUp.Kind.APPOINTMENT ? sources : stations)
          .get(owner)
          .forEach(learner -> learner.followedUp(kind, since, delay, time));
    }

    @Override
    public void durationObserved(
        Phase phase, int station, EntityHistory entity, double from, double until, boolean ended) {
      boolean random =
          ended
              && !(phase == Phase.UP
                  && stations.get(station).stream().anyMatch(InputLearner::explainsFailure));
      stations
          .get(station)
          .forEach(learner -> learner.durationObserved(phase, entity, from, until, random, tick()));
    }

    @Override
    public void machineObserved(int station, MachineObservation observation, double now) {
      stations
          .get(station)
          .forEach(learner -> learner.machineObserved(observation, now, mirror.station(station)));
    }

    @Override
    public void routed(int station, EntityHistory entity, int target, double time) {
      if (!mirror.policy().overrides(station, "to")) {
        stations.get(station).forEach(learner -> learner.routed(entity, target, time));
      }
    }

    @Override
    public void balkingObserved(int station, int waiting, boolean balked, double time) {
      if (!mirror.policy().overrides(station, "balk")
          && !mirror.policy().overrides(station, "queue_limit")) {
        stations.get(station).forEach(learner -> learner.balkingObserved(waiting, balked, time));
      }
    }

    @Override
    public void finished(int station, int source, double time) {
      sensing.departed(station, source, time);
    }

    @Override
    public void sensorRead(Reading reading) {
      sensing.note(reading);
    }
  }
}
