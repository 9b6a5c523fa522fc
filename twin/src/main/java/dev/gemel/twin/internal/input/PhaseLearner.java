package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.learn.GroupedMeans;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Machines;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * Learns one phase at one station, with partial pooling over the classes. A class with few
 * observations takes the pooled posterior, scaled by its own mean. One with many has a posterior of
 * its own, weighted by the probability that the classes differ.
 */
final class PhaseLearner extends InputLearner {
  private static final int MIN_UNPOOLED = 40;

  private final InputId<TimeScaledDurations> id;
  private final Phase phase;
  private final StationSpec spec;
  private final ByClass<Timing> timings;
  private final boolean byClass;

  /** How the classes together are learned: as the station says, or else as its first class does. */
  private final Learned shared;

  private DurationLearner pooled;
  private GroupedMeans means = new GroupedMeans();
  private Map<Integer, DurationLearner> own = new TreeMap<>();

  PhaseLearner(Model model, InputId<TimeScaledDurations> id, Phase phase, Learned shared) {
    super(model, id, "");
    this.id = id;
    this.phase = phase;
    this.shared = shared;
    spec = model.stations().get(id.owner());
    timings = requireNonNull(spec.timings().get(phase));
    byClass = spec.byClass() && phase.isByClass() && model.sources().size() > 1;
    pooled = TimingInput.durationLearner(shared, model.slots());
    timings.own().keySet().stream()
        .filter(source -> timings.of(source) instanceof Learned && !isPooled(source))
        .forEach(this::ownLearner);
  }

  @Override
  public InputLearner copy() {
    PhaseLearner copy = (PhaseLearner) super.copy();
    copy.pooled = pooled.copy();
    copy.means = means.copy();
    copy.own = new TreeMap<>(own);
    copy.own.replaceAll((source, learner) -> learner.copy());
    return copy;
  }

  @Override
  public void durationObserved(
      Phase observed,
      EntityHistory entity,
      double from,
      double until,
      boolean ended,
      double resolution) {
    if (observed != phase) {
      return;
    }
    int source = entity.source();
    if (isPooled(source)) {
      update(pooled, from, until, ended, resolution);
      if (byClass) {
        means.add(source, until - from, ended);
        ownLearner(source);
      }
    }
    DurationLearner alone = own.get(source);
    if (alone != null) {
      update(alone, from, until, ended, resolution);
    }
  }

  @Override
  public void settle(double time, StationMirror station, double resolution) {
    double now = clock(time, station);
    // After most events no update is due.
    if (!own.isEmpty()
        || pooled.isDue(now, phase == Phase.SERVICE ? station.countInService() : 0)) {
      pooled.settle(now, ongoing(time, station, this::isPooled));
      own.forEach(
          (source, learner) ->
              learner.settle(now, ongoing(time, station, other -> other == source)));
    }
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    StationMirror station = mirror.station(id.owner());
    double behind = at - clock(at, station);
    Posterior<TimeScaledDurations> all =
        pooled.posterior(at - behind, ongoing(at, station, this::isPooled));
    into.put(
        id,
        behind == 0 ? all : steady(all, at - behind),
        pooled.changes().stream()
            .map(it -> new Change(it.time() + behind, it.found() + behind, it.factor()))
            .toList());
    if (pooled.outliers() > 0) {
      into.warn(
          name()
              + ": durations over ten times any other: "
              + pooled.outliers()
              + "; they were left out");
    }
    double differ = means.groups().size() > 1 ? means.chanceOfDifference() : 0;
    own.forEach(
        (source, learner) -> {
          Supplier<Posterior<TimeScaledDurations>> alone =
              () -> learner.posterior(at, ongoing(at, station, other -> other == source));
          if (!isPooled(source)) {
            into.put(id.forClass(source), alone.get(), learner.changes());
          } else if (means.groups().size() > 1) {
            into.put(
                id.forClass(source),
                means.ended(source) < MIN_UNPOOLED
                    ? means.borrow(all, source)
                    : mixture(all, alone.get(), differ));
          }
        });
  }

  @Override
  public void effectiveSizes(Map<String, Double> into) {
    into.put(name(), pooled.effectiveSize());
    own.forEach(
        (source, learner) -> into.put(id.forClass(source).name(model), learner.effectiveSize()));
  }

  /** Each learner has its own terms, so that a change for one class leaves the others theirs. */
  @Override
  public void saveIn(Saved owner) {
    owner.put(
        key(),
        new Saved()
            .put("pooled", save(pooled, shared))
            .put("means", means.save())
            .putAll(
                "own",
                own.keySet(),
                source ->
                    new Saved()
                        .put("source", (long) source)
                        .put("learner", save(ownLearner(source), learned(source)))));
  }

  @Override
  public boolean restoreFrom(Saved owner, CheckpointCompatibility compatibility) {
    Saved saved = owner.find(key()).orElseGet(() -> new Saved().putTexts("own", List.of()));
    String terms = CheckpointCompatibility.terms(shared, model);
    Optional<Saved> kept = compatibility.take(saved, "pooled", terms, name());
    kept.ifPresent(pooled::restore);
    Map<Integer, Saved> earlier = new HashMap<>();
    saved
        .parts("own")
        .forEach(
            part -> earlier.put(compatibility.renumbering.source(part.integer("source")), part));
    own.forEach(
        (source, learner) ->
            compatibility
                .take(
                    earlier.getOrDefault(source, new Saved()),
                    "learner",
                    CheckpointCompatibility.terms(learned(source), model),
                    id.forClass(source).name(model))
                .ifPresent(learner::restore));
    if (kept.isPresent() && byClass) {
      earlier.forEach(
          (source, part) -> {
            if (source >= 0
                && isPooled(source)
                && part.part("learner").text("terms").equals(terms)) {
              ownLearner(source).restore(part.part("learner"));
            }
          });
      means.restore(
          saved.part("means"),
          group -> {
            int source = compatibility.renumbering.source(group);
            return own.containsKey(source) && isPooled(source) ? source : -1;
          });
    }
    return kept.isPresent();
  }

  private Saved save(DurationLearner learner, Learned learn) {
    return learner.save().put("terms", CheckpointCompatibility.terms(learn, model));
  }

  /** Times between failures are learned on the clock by which machines age. */
  private double clock(double time, StationMirror station) {
    return phase == Phase.UP ? station.machines().clock(time) : time;
  }

  /** A posterior as it stands at a time on another clock, which says nothing of the time of day. */
  private Posterior<TimeScaledDurations> steady(
      Posterior<TimeScaledDurations> posterior, double at) {
    Horizon then = new Horizon(at, 0, model.slots());
    BiFunction<Horizon, TimeScaledDurations, TimeScaledDurations> over =
        (horizon, value) ->
            new TimeScaledDurations(value.base(), horizon.constant(value.speed()[0]));
    return Posterior.of(
            posterior.family(),
            posterior.observations(),
            any -> posterior.sampler(then),
            any -> posterior.estimate(then))
        .map(over);
  }

  private boolean isPooled(int source) {
    return timings.of(source) instanceof Learned learn && learn.isLike(shared);
  }

  private Learned learned(int source) {
    return (Learned) requireNonNull(timings.of(source));
  }

  private DurationLearner ownLearner(int source) {
    return own.computeIfAbsent(
        source, key -> TimingInput.durationLearner(learned(source), model.slots()));
  }

  private static void update(
      DurationLearner learner, double from, double until, boolean ended, double resolution) {
    if (ended) {
      learner.ended(from, until, resolution);
    } else {
      learner.outlasted(from, until);
    }
  }

  /** It is reported with the class's own count of observations, whichever part is likelier. */
  private static Posterior<TimeScaledDurations> mixture(
      Posterior<TimeScaledDurations> all, Posterior<TimeScaledDurations> own, double chanceOfOwn) {
    Posterior<TimeScaledDurations> mixed = all.or(own, chanceOfOwn);
    return Posterior.of(mixed.family(), own.observations(), mixed::sampler, mixed::estimate);
  }

  /** The durations that have not ended yet, which are right-censored observations. */
  private DurationLearner.Ongoing ongoing(double now, StationMirror station, IntPredicate classes) {
    return switch (phase) {
      case SERVICE -> new OpenStays(station.inService(), classes);
      case PATIENCE -> new OpenStays(station.waiting(), classes);
      case UP, REPAIR ->
          DurationLearner.Ongoing.of(
              (phase == Phase.UP
                      ? station.availability().up(now)
                      : station.availability().down(now))
                  .stream().mapToDouble(Machines.ServerPeriod::since).toArray());
      case SETUP -> new OpenStays(spec.isUnlimited() ? station.waiting() : List.of(), classes);
      case WRAP_UP, TRANSPORT -> DurationLearner.Ongoing.of();
    };
  }

  /** The stays of some classes. The count is of all, since it stands for the cost of the scan. */
  private record OpenStays(Collection<Stay> stays, IntPredicate classes)
      implements DurationLearner.Ongoing {
    @Override
    public int count() {
      return stays.size();
    }

    @Override
    public double[] starts() {
      return stays.stream()
          .filter(stay -> stay.timed() && classes.test(stay.source()))
          .mapToDouble(Stay::since)
          .toArray();
    }
  }
}
