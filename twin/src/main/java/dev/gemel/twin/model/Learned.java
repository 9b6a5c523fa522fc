package dev.gemel.twin.model;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.internal.Internal;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.duration.PriorObservations;
import dev.gemel.inference.internal.learn.MeanPrior;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An input that is learned from events.
 *
 * @param family the family of a duration; null lets the data choose
 * @param drifts false if the input is known to be constant
 * @param prior what is believed of its mean before any data
 * @param factor for what-ifs: multiplies the learned arrival rate, duration or number of servers
 * @param earlier durations from before the events, in seconds, which the learner starts from
 */
public record Learned(
    @Internal @Nullable LearnedFamily family,
    boolean drifts,
    @Internal @Nullable MeanPrior prior,
    double factor,
    @Internal PriorObservations earlier,
    @Internal DurationTerms terms)
    implements Timing, Servers, Learning {
  @Internal
  public Learned {}

  /** Everything is left to the data. */
  public static final Learned FREELY = new Learned(null, true, null, 1);

  @Internal
  public Learned(
      @Nullable LearnedFamily family, boolean drifts, @Nullable MeanPrior prior, double factor) {
    this(family, drifts, prior, factor, PriorObservations.NONE);
  }

  @Internal
  public Learned(
      @Nullable LearnedFamily family,
      boolean drifts,
      @Nullable MeanPrior prior,
      double factor,
      PriorObservations earlier) {
    this(family, drifts, prior, factor, earlier, DurationTerms.NONE);
  }

  @Internal
  public Learned with(double otherFactor, DurationTerms otherTerms) {
    return new Learned(family, drifts, prior, otherFactor, earlier, otherTerms);
  }

  /**
   * In one family: exponential, gamma, Weibull or lognormal. Without {@code drifts} it is taken as
   * constant.
   */
  public static Learned as(Family family, boolean drifts) {
    return new Learned(
        Stream.of(LearnedFamily.values())
            .filter(known -> known.label().equals(family.label()))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        family.label()
                            + " cannot be learned from events; use exponential, gamma, weibull or"
                            + " lognormal")),
        drifts,
        null,
        1);
  }

  @Internal
  public List<LearnedFamily> families() {
    return family == null ? List.of(LearnedFamily.values()) : List.of(family);
  }

  /** Whether arrivals are learned as a rate, and not as gaps of some family. */
  public boolean isRate() {
    return family == LearnedFamily.EXPONENTIAL
        || (drifts && (family == null || family == LearnedFamily.GAMMA));
  }

  /** Whether the other is learned in the same way, whatever their factors. */
  public boolean isLike(Learned other) {
    return equals(other) || (terms.learnLike(other.terms) && equals(other.with(factor, terms)));
  }

  @Override
  public boolean isLearned() {
    return true;
  }

  @Override
  public boolean informed() {
    return prior != null;
  }
}
