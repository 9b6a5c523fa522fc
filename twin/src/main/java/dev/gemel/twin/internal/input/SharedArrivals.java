package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.SharedRateLearner;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.DemandPeriod;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Learns the arrivals of a model's classes together, if several leave their rates wholly to the
 * data. A source that is counted by a sensor is left to its own learner.
 */
public final class SharedArrivals extends Stateful<SharedArrivals> {
  private static final String STREAM = "arrivals of all classes";

  /** A source that comes with a learner of its own keeps that until the shared one is so old. */
  private static final double MATURE = 8 * 7 * 86_400;

  private final Model model;
  private final Map<String, SharedRateLearner.Member> members = new LinkedHashMap<>();
  @Stored private SharedRateLearner learner;
  @Stored private String zone;

  /** By source, until when its own learner holds. */
  @Stored private Map<String, Double> apartUntil = new LinkedHashMap<>();

  public SharedArrivals(Model model) {
    this.model = model;
    for (SourceSpec source : model.sources()) {
      if (source.arrivals() instanceof Learned learn
          && learn.isRate()
          && learn.drifts()
          && learn.prior() == null
          && source.batch() == null) {
        members.put(
            source.name(),
            new SharedRateLearner.Member(
                ArrivalsInput.gaps(learn), time -> DemandPeriod.factor(source.demand(), time)));
      }
    }
    learner = new SharedRateLearner(model.slots(), members, 1);
    zone = model.zone().getId();
  }

  public void begin(double time) {
    learner.begin(time);
  }

  /** Takes an arrival, and says whether the source's own learner can do without it. */
  public boolean entered(int source, double time, double resolution) {
    String name = model.sources().get(source).name();
    if (!members.containsKey(name) || (members.size() == 1 && !learner.hasSeen(name))) {
      return false;
    }
    learner.arrive(name, time, resolution);
    return isShared(name, time);
  }

  public void counted(int source) {
    apartUntil.put(model.sources().get(source).name(), Double.POSITIVE_INFINITY);
  }

  private boolean isShared(String name, double time) {
    return members.containsKey(name)
        && learner.hasSeen(name)
        && time > apartUntil.getOrDefault(name, Double.NEGATIVE_INFINITY);
  }

  /** As {@link InputLearner#conclude}. */
  public void conclude(double at, Posteriors into) {
    List<String> names = model.sourceNames();
    int[] shared =
        IntStream.range(0, names.size()).filter(i -> isShared(names.get(i), at)).toArray();
    if (shared.length == 0) {
      return;
    }
    Map<String, Posterior<TimeScaledDurations>> posteriors = learner.posteriors(at);
    into.addStream(STREAM);
    for (int source : shared) {
      into.putJoint(
          InputRegistry.ARRIVALS.id(source),
          requireNonNull(posteriors.get(names.get(source))),
          learner.changes(names.get(source)),
          STREAM);
    }
    ArrivalsInput.warnOfSilences(STREAM, learner.silences(), into);
  }

  public void effectiveSizes(double at, Map<String, Double> into) {
    members.keySet().stream()
        .filter(name -> isShared(name, at))
        .forEach(name -> into.put(name + ".arrivals", learner.effectiveSize()));
  }

  /** What a checkpoint needs of it; nothing if no sources share it. */
  public Optional<Saved> saveIfUsed() {
    return members.size() > 1 || members.keySet().stream().anyMatch(learner::hasSeen)
        ? Optional.of(save())
        : Optional.empty();
  }

  /** {@code now} is the time of the last event, and {@code mirror} has been restored. */
  public void restore(Optional<Saved> saved, Mirror mirror, double now) {
    Optional<Saved> kept = saved.filter(part -> part.text("zone").equals(zone));
    kept.ifPresentOrElse(this::restore, () -> begin(now));
    for (int source = 0; source < model.sources().size(); source++) {
      String name = model.sources().get(source).name();
      if (members.containsKey(name)
          && !(kept.isPresent() && learner.follows(name))
          && !Double.isNaN(mirror.lastEntry(source))) {
        apartUntil.putIfAbsent(name, now + MATURE);
      }
    }
  }
}
