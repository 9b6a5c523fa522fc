package dev.gemel.twin.internal.calibration;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.learn.GroupedShares;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.twin.internal.mirror.Machines;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;
import dev.gemel.twin.model.Balking;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The learners of one station's inputs. */
final class StationLearners {
  private final Model model;
  private final StationSpec spec;
  private final @Nullable StaffingLearner staffing;
  private final Map<Phase, PhaseLearners> phases = new EnumMap<>(Phase.class);

  /** Their keys, which every event goes through. */
  private final Phase[] learned;

  /** Under -1 for the station's own routes, and under a class for routes that it has to itself. */
  private final Map<Integer, GroupedShares> routes = new TreeMap<>();

  private final List<ShareLearner> balking = new ArrayList<>();

  StationLearners(Model model, StationSpec spec) {
    this.model = model;
    this.spec = spec;
    staffing = Learners.staffing(spec.servers(), model.slots());
    spec.timings()
        .forEach(
            (phase, timings) -> {
              if (timings.values().anyMatch(Learned.class::isInstance)) {
                phases.put(
                    phase,
                    new PhaseLearners(
                        timings,
                        spec.byClass() && phase.isByClass() && model.sources().size() > 1,
                        model.slots()));
              }
            });
    learned = phases.keySet().toArray(Phase[]::new);
    IntStream.range(-1, model.sources().size())
        .filter(
            source ->
                (source < 0 || spec.to().own().containsKey(source)) && spec.to(source).isLearned())
        .forEach(
            source ->
                routes.put(
                    source,
                    new GroupedShares(
                        spec.to(source).weightArray(),
                        spec.to(source).kind() == Routing.Kind.LEARNED_DRIFTING)));
    if (spec.balking() != null && spec.balking().isLearned()) {
      Balking.LEARNED_STEPS.forEach(
          step -> balking.add(new ShareLearner(new double[] {0.75, 0.25}, true)));
    }
  }

  StationLearners(StationLearners other) {
    model = other.model;
    spec = other.spec;
    learned = other.learned;
    staffing = other.staffing == null ? null : new StaffingLearner(other.staffing);
    other.phases.forEach((phase, learners) -> phases.put(phase, new PhaseLearners(learners)));
    other.routes.forEach((source, learner) -> routes.put(source, learner.copy()));
    other.balking.forEach(learner -> balking.add(learner.copy()));
  }

  void lasted(
      Phase phase, int source, double from, double until, boolean ended, double resolution) {
    PhaseLearners learners = phases.get(phase);
    if (learners != null) {
      learners.add(source, from, until, ended, resolution);
    }
    if (staffing != null && phase == Phase.SERVICE && ended) {
      staffing.served(until - from);
    }
  }

  void routed(int source, int target, double time) {
    GroupedShares learner = routes.get(spec.to().own().containsKey(source) ? source : -1);
    int choice = learner == null ? -1 : spec.to(source).targets().indexOf(target);
    if (learner != null && choice >= 0) {
      learner.observe(time, spec.byClass() ? source : 0, choice);
    }
  }

  void faced(int waiting, boolean balked, double time) {
    if (!balking.isEmpty()) {
      balking
          .get((int) Balking.LEARNED_STEPS.stream().filter(step -> step <= waiting).count() - 1)
          .observe(time, balked ? 1 : 0);
    }
  }

  /** Call when all events of an instant are in. */
  void settle(double now, StationMirror station, double resolution) {
    if (staffing != null) {
      staffing.note(now, station, resolution);
    }
    for (Phase phase : learned) {
      PhaseLearners learners = requireNonNull(phases.get(phase));
      if (learners.mayBeDue(now, phase == Phase.SERVICE ? station.countInService() : 0)) {
        learners.settle(now, classes -> ongoing(phase, station, classes));
      }
    }
  }

  void conclude(double at, StationMirror station, Beliefs beliefs) {
    if (staffing != null) {
      beliefs.servers().put(spec.name() + ".servers", staffing.conclude(at));
    }
    phases.forEach(
        (phase, learners) ->
            learners.conclude(
                at, classes -> ongoing(phase, station, classes), names(phase), beliefs));
    routes.forEach(
        (owner, learner) -> {
          beliefs.shares().put(model.input(spec, owner, "to"), learner.posterior());
          learner
              .byGroup()
              .forEach(
                  (source, shares) ->
                      beliefs.shares().put(model.input(spec, source, "to"), shares));
        });
    if (!balking.isEmpty()) {
      List<Posterior<double[]>> steps = balking.stream().map(ShareLearner::posterior).toList();
      beliefs
          .shares()
          .put(
              spec.name() + ".balk",
              Posterior.of(
                  "chances",
                  steps.stream().mapToLong(Posterior::observations).sum(),
                  horizon ->
                      random ->
                          steps.stream()
                              .mapToDouble(step -> step.sampler(horizon).apply(random)[1])
                              .toArray(),
                  horizon ->
                      steps.stream().mapToDouble(step -> step.estimate(horizon)[1]).toArray()));
    }
  }

  void effectiveSizes(Map<String, Double> into) {
    if (staffing != null) {
      into.put(spec.name() + ".servers", staffing.effectiveSize());
    }
    phases.forEach((phase, learners) -> learners.effectiveSizes(names(phase), into));
  }

  Saved save() {
    Saved saved =
        new Saved()
            .putIfAny(
                "servers",
                staffing,
                learner -> CheckpointCompatibility.under(staffingTerms(), learner.save()));
    phases.forEach((phase, learners) -> saved.put(StationSpec.key(phase), learners.save()));
    routes.forEach(
        (owner, learner) ->
            saved.put(
                routeKey(owner), CheckpointCompatibility.under(routeTerms(owner), learner.save())));
    return saved.putIfAny(
        "balk",
        balking.isEmpty() ? null : balking,
        steps ->
            CheckpointCompatibility.under(
                "", new Saved().putAll("steps", steps, ShareLearner::save)));
  }

  /** {@code saved} is empty for a new station. */
  void restore(Saved saved, CheckpointCompatibility heritage) {
    if (staffing != null) {
      heritage
          .take(saved, "servers", staffingTerms(), spec.name() + ".servers")
          .ifPresent(staffing::restore);
    }
    phases.forEach(
        (phase, learners) ->
            learners.restore(
                saved.find(StationSpec.key(phase)).orElse(new Saved()), heritage, names(phase)));
    routes.forEach(
        (owner, learner) ->
            heritage
                .take(saved, routeKey(owner), routeTerms(owner), model.input(spec, owner, "to"))
                .ifPresent(
                    kept ->
                        learner.restore(
                            kept, group -> spec.byClass() ? heritage.places.source(group) : 0)));
    if (!balking.isEmpty()) {
      heritage
          .take(saved, "balk", "", spec.name() + ".balk")
          .map(kept -> kept.parts("steps"))
          .ifPresent(
              steps ->
                  IntStream.range(0, steps.size())
                      .forEach(i -> balking.get(i).restore(steps.get(i))));
    }
  }

  private IntFunction<String> names(Phase phase) {
    return source -> model.input(spec, source, StationSpec.key(phase));
  }

  private String staffingTerms() {
    return CheckpointCompatibility.terms((Learned) spec.servers(), model.slots());
  }

  private String routeKey(int owner) {
    return owner < 0 ? "to" : "to." + model.sources().get(owner).name();
  }

  private String routeTerms(int owner) {
    return (spec.byClass() ? "by class " : "")
        + CheckpointCompatibility.terms(spec.to(owner), model);
  }

  private DurationLearner.Ongoing ongoing(
      Phase phase, StationMirror station, IntPredicate classes) {
    return switch (phase) {
      case SERVICE -> new Open(station.inService(), classes);
      case PATIENCE -> new Open(station.waiting(), classes);
      case UP, REPAIR ->
          DurationLearner.Ongoing.of(
              (phase == Phase.UP ? station.machines().up() : station.machines().down())
                  .stream().mapToDouble(Machines.ServerPeriod::since).toArray());
      case SETUP -> new Open(spec.isUnlimited() ? station.waiting() : List.of(), classes);
      case WRAP_UP, TRANSPORT -> DurationLearner.Ongoing.of();
    };
  }

  /** The stays of some classes, as spells that go on. All count toward the cost of finding them. */
  private record Open(Collection<Stay> stays, IntPredicate classes)
      implements DurationLearner.Ongoing {
    @Override
    public int count() {
      return stays.size();
    }

    @Override
    public double[] starts() {
      double[] starts = new double[stays.size()];
      int count = 0;
      for (Stay stay : stays) {
        if (stay.timed() && classes.test(stay.source())) {
          starts[count++] = stay.since();
        }
      }
      return Arrays.copyOf(starts, count);
    }
  }
}
