package dev.gemel.inference.internal.learn;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.LevelLearner;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Learns the arrivals of several classes as one stream and each one's share of it, so that they
 * have its pattern and its drift in common. Times are seconds since the epoch.
 */
public final class SharedRateLearner extends Stateful<SharedRateLearner> {

  /** {@code factors} are known to multiply its rate, by time. */
  public record Member(RateLearner.Gaps gaps, DoubleUnaryOperator factors) {}

  /** A class that has gone keeps its share with a factor of 0, so the others keep their rates. */
  private static final Member UNLISTED = new Member(RateLearner.Gaps.UNKNOWN, time -> 0);

  private final Slots slots;
  private final Map<String, Member> members;
  @Stored private RateLearner total;
  @Stored private Map<String, ClassShare> shares = new LinkedHashMap<>();
  @Stored private double begun = Double.NaN;

  public SharedRateLearner(Slots slots, Map<String, Member> members, long seed) {
    this.slots = slots;
    this.members = members;
    total = new RateLearner(slots, RateLearner.Gaps.UNKNOWN, null, seed);
    members.keySet().forEach(name -> shares.put(name, new ClassShare()));
  }

  /** As {@link ArrivalLearner#begin}. */
  public void begin(double time) {
    begun = time;
    total.begin(time);
  }

  public void arrive(String name, double time, double resolution) {
    if (time > begun) {
      total.knownFactors(this::factor);
      total.arrive(time, resolution, this::closed);
      shares
          .computeIfAbsent(name, key -> new ClassShare())
          .arrive(time, resolution, member(name).gaps != RateLearner.Gaps.EXPONENTIAL);
    }
  }

  /** Whether it has a share for this class. After a restore, one that is new has none yet. */
  public boolean follows(String name) {
    return shares.containsKey(name);
  }

  public boolean hasSeen(String name) {
    return shares.containsKey(name) && shares.get(name).arrivals > 0;
  }

  private void closed(double from, double until, double exposure, @Nullable LevelLearner level) {
    double middle = (from + until) / 2;
    double count = open() / factor(middle);
    long slot = slots.slot(middle);
    shares.forEach(
        (name, share) -> {
          double own = member(name).factors.applyAsDouble(middle);
          share.add(
              new ClassShare.Batch(from, until, slot, share.open, count * own, exposure * own),
              level);
          share.open = 0;
        });
  }

  private double open() {
    return shares.values().stream().mapToDouble(share -> share.open).sum();
  }

  /** The known factor of the whole stream. */
  private double factor(double time) {
    if (shares.keySet().stream().allMatch(name -> member(name).factors.applyAsDouble(time) == 1)) {
      return 1;
    }
    long slot = slots.slot(time);
    double with = 0;
    double without = 0;
    for (Map.Entry<String, ClassShare> each : shares.entrySet()) {
      double share = each.getValue().mean() * each.getValue().relative(slot);
      with += share * member(each.getKey()).factors.applyAsDouble(time);
      without += share;
    }
    return with > 0 ? with / without : 1;
  }

  /**
   * By class, given that nothing more has arrived up to {@code at}. Draws from equal random streams
   * are parts of one joint draw. No arrival may follow.
   */
  public Map<String, Posterior<TimeScaledDurations>> posteriors(double at) {
    total.knownFactors(this::factor);
    Posterior<double[]> stream = total.rates(at);
    double count = open() / factor(at);
    shares.forEach(
        (name, share) ->
            share.conclude(at, slots.slot(at), count * member(name).factors.applyAsDouble(at)));
    JointRates rates = new JointRates(stream, List.copyOf(shares.values()));
    Map<String, Posterior<TimeScaledDurations>> posteriors = new LinkedHashMap<>();
    shares.forEach(
        (name, share) ->
            posteriors.put(
                name,
                share.gapShape.at(
                    rates.of(posteriors.size()), member(name).gaps, false, share.arrivals)));
    return posteriors;
  }

  /** The latest steps in a class's rate, earliest first. */
  public List<Change> changes(String name) {
    return requireNonNull(shares.get(name)).steps.changes();
  }

  /** As {@link ArrivalLearner#silences}. */
  public long silences() {
    return total.silences();
  }

  public double effectiveSize() {
    return total.effectiveSize();
  }

  private Member member(String name) {
    return members.getOrDefault(name, UNLISTED);
  }
}
