package dev.gemel.twin.internal.calibration;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.learn.GroupedMeans;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Timing;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * The learners of one phase at one station. One learns from all classes together. A class with few
 * observations borrows its posterior, scaled by what those few say; a class with many has its own,
 * as far as the classes seem to differ.
 */
final class PhaseLearners {
  private static final int ENOUGH_ALONE = 40;

  private final ByClass<Timing> timings;
  private final Slots slots;
  private final boolean byClass;

  /** How the classes together are learned: as the station says, or else as its first class does. */
  private final Learned shared;

  private final DurationLearner pooled;
  private final GroupedMeans means;
  private final Map<Integer, DurationLearner> own = new TreeMap<>();

  PhaseLearners(ByClass<Timing> timings, boolean byClass, Slots slots) {
    this.timings = timings;
    this.slots = slots;
    this.byClass = byClass;
    shared = (Learned) timings.values().filter(Learned.class::isInstance).findFirst().orElseThrow();
    pooled = Learners.durations(shared, slots);
    means = new GroupedMeans();
    timings
        .own()
        .forEach(
            (source, timing) -> {
              if (timing instanceof Learned learn && !learn.isLike(shared)) {
                own.put(source, Learners.durations(learn, slots));
              }
            });
  }

  PhaseLearners(PhaseLearners other) {
    timings = other.timings;
    slots = other.slots;
    byClass = other.byClass;
    shared = other.shared;
    pooled = other.pooled.copy();
    means = other.means.copy();
    other.own.forEach((source, learner) -> own.put(source, learner.copy()));
  }

  private boolean isPooled(int source) {
    return timings.of(source) instanceof Learned learn && learn.isLike(shared);
  }

  void add(int source, double from, double until, boolean ended, double resolution) {
    if (isPooled(source)) {
      teach(pooled, from, until, ended, resolution);
      if (byClass) {
        means.add(source, until - from, ended);
        own.computeIfAbsent(source, key -> Learners.durations(shared, slots));
      }
    }
    DurationLearner alone = own.get(source);
    if (alone != null) {
      teach(alone, from, until, ended, resolution);
    }
  }

  private static void teach(
      DurationLearner learner, double from, double until, boolean ended, double resolution) {
    if (ended) {
      learner.ended(from, until, resolution);
    } else {
      learner.outlasted(from, until);
    }
  }

  /**
   * False if {@link #settle} would do nothing while at least so many spells go on, as after most
   * events.
   */
  boolean mayBeDue(double now, int ongoing) {
    return !own.isEmpty() || pooled.isDue(now, ongoing);
  }

  /** {@code ongoing} gives the spells that go on, of the classes that a test lets through. */
  void settle(double now, Function<IntPredicate, DurationLearner.Ongoing> ongoing) {
    pooled.settle(now, ongoing.apply(this::isPooled));
    own.forEach((source, learner) -> learner.settle(now, ongoing.apply(other -> other == source)));
  }

  /** {@code names} gives the input's name for a class, or for all of them at -1. */
  void conclude(
      double at,
      Function<IntPredicate, DurationLearner.Ongoing> ongoing,
      IntFunction<String> names,
      Beliefs beliefs) {
    Posterior<TimeScaledDurations> all = pooled.posterior(at, ongoing.apply(this::isPooled));
    beliefs.timings().put(names.apply(-1), all);
    beliefs.changes().put(names.apply(-1), pooled.changes());
    if (pooled.outliers() > 0) {
      beliefs
          .warnings()
          .add(
              names.apply(-1)
                  + ": durations over ten times any other: "
                  + pooled.outliers()
                  + "; they were left out");
    }
    double differ = means.groups().size() > 1 ? means.chanceOfDifference() : 0;
    own.forEach(
        (source, learner) -> {
          Supplier<Posterior<TimeScaledDurations>> alone =
              () -> learner.posterior(at, ongoing.apply(other -> other == source));
          if (!isPooled(source)) {
            beliefs.timings().put(names.apply(source), alone.get());
            beliefs.changes().put(names.apply(source), learner.changes());
          } else if (means.groups().size() > 1) {
            beliefs
                .timings()
                .put(
                    names.apply(source),
                    means.ended(source) < ENOUGH_ALONE
                        ? means.borrow(all, source)
                        : either(all, alone.get(), differ));
          }
        });
  }

  /** It is reported with the class's own count of observations, whichever is likelier. */
  private static Posterior<TimeScaledDurations> either(
      Posterior<TimeScaledDurations> all, Posterior<TimeScaledDurations> own, double chanceOfOwn) {
    Posterior<TimeScaledDurations> mixed = all.or(own, chanceOfOwn);
    return Posterior.of(mixed.family(), own.observations(), mixed::sampler, mixed::estimate);
  }

  void effectiveSizes(IntFunction<String> names, Map<String, Double> into) {
    into.put(names.apply(-1), pooled.effectiveSize());
    own.forEach((source, learner) -> into.put(names.apply(source), learner.effectiveSize()));
  }

  Saved save() {
    return new Saved()
        .put(
            "pooled",
            CheckpointCompatibility.under(
                CheckpointCompatibility.terms(shared, slots), pooled.save()))
        .put("means", means.save())
        .putAll(
            "own",
            own.entrySet(),
            each ->
                new Saved()
                    .put("source", (long) each.getKey())
                    .put(
                        "learner",
                        CheckpointCompatibility.under(
                            CheckpointCompatibility.terms(
                                (Learned) requireNonNull(timings.of(each.getKey())), slots),
                            each.getValue().save())));
  }

  /** {@code saved} is empty if the phase was not learned before. */
  void restore(Saved saved, CheckpointCompatibility heritage, IntFunction<String> names) {
    Optional<Saved> kept =
        heritage.take(
            saved, "pooled", CheckpointCompatibility.terms(shared, slots), names.apply(-1));
    kept.ifPresent(pooled::restore);
    Map<Integer, Saved> earlier = new HashMap<>();
    if (!saved.values().isEmpty()) {
      saved
          .parts("own")
          .forEach(part -> earlier.put(heritage.places.source(part.integer("source")), part));
    }
    own.forEach(
        (source, learner) ->
            heritage
                .take(
                    earlier.getOrDefault(source, new Saved()),
                    "learner",
                    CheckpointCompatibility.terms(
                        (Learned) requireNonNull(timings.of(source)), slots),
                    names.apply(source))
                .ifPresent(learner::restore));
    if (kept.isEmpty() || !byClass) {
      return;
    }
    earlier.forEach(
        (source, part) -> {
          if (source >= 0
              && isPooled(source)
              && part.part("learner")
                  .text("terms")
                  .equals(CheckpointCompatibility.terms(shared, slots))) {
            own.computeIfAbsent(source, key -> Learners.durations(shared, slots))
                .restore(part.part("learner"));
          }
        });
    means.restore(
        saved.part("means"),
        group -> {
          int source = heritage.places.source(group);
          return own.containsKey(source) && isPooled(source) ? source : -1;
        });
  }
}
