package dev.gemel.twin.model;

import dev.gemel.des.flow.Schedule;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.Covariates;
import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.survival.EndTimes;
import dev.gemel.inference.internal.survival.WorkClock;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a duration depends on. Its work is a draw, times the learned effect of the {@code
 * regressors}, the {@code factors} and the attributes in {@code per}, plus the given seconds for
 * each unit of those in {@code plus}. A clock then turns work into time.
 *
 * @param hours the speed of the work through the week; null if it is always 1
 * @param endsAt the times of day until which a stay goes on once its work is done
 */
@Internal
public record DurationTerms(
    List<Covariate> regressors,
    List<Cases<Double>> factors,
    List<Covariate> per,
    Map<Covariate, Double> plus,
    @Nullable Calendar hours,
    List<LocalTime> endsAt,
    boolean learnsClock) {
  public static final DurationTerms NONE =
      new DurationTerms(List.of(), List.of(), List.of(), Map.of(), null, List.of(), false);

  public boolean hasClock() {
    return hours != null || !endsAt.isEmpty() || learnsClock;
  }

  public boolean hasGivenEffect() {
    return !factors.isEmpty() || !per.isEmpty() || !plus.isEmpty();
  }

  /** Whether what was learned under the other terms holds under these. */
  boolean learnLike(DurationTerms other) {
    return regressors.equals(other.regressors)
        && per.equals(other.per)
        && learnsClock == other.learnsClock;
  }

  /** The product of the given factors. An attribute that is unknown counts as 1. */
  public double factor(Covariates entity, double time, Slots slots) {
    double factor = 1;
    for (Cases<Double> cases : factors) {
      factor *= cases.of(entity, time, slots);
    }
    for (Covariate size : per) {
      factor *= size(entity, size, 1);
    }
    return factor;
  }

  /** The given seconds that are added. An attribute that is unknown counts as 0. */
  public double offset(Covariates entity) {
    double offset = 0;
    for (Map.Entry<Covariate, Double> term : plus.entrySet()) {
      offset += term.getValue() * size(entity, term.getKey(), 0);
    }
    return offset;
  }

  /** Whether the entity has all the attributes that the duration is in proportion to. */
  public boolean knowsSizesOf(Covariates entity) {
    return Stream.concat(per.stream(), plus.keySet().stream())
        .allMatch(size -> entity.attribute(size.index()) >= 0);
  }

  private static double size(Covariates entity, Covariate size, double ifUnknown) {
    double value = entity.attribute(size.index());
    return Double.isNaN(value) ? ifUnknown : Math.max(0, value);
  }

  /** The given clock over a period, in seconds since the epoch; null if there is none. */
  public @Nullable DurationClock clock(ZoneId zone, double from, double until) {
    if (hours == null) {
      return endsAt.isEmpty() ? null : new EndTimes(endsAt, zone);
    }
    // The clock goes on at its mean speed, for which it must cover some weeks.
    double start = Math.floor(from);
    double length = until - start + 28 * 86_400;
    Schedule speeds = hours.over(zone, start, length);
    double[] steps = speeds.times();
    return new WorkClock(
        DoubleStream.concat(
                Arrays.stream(steps),
                DoubleStream.of(Math.max(length, steps[steps.length - 1] + 1)))
            .map(time -> start + time)
            .toArray(),
        speeds.values());
  }

  Stream<Covariate> covariates() {
    return Stream.of(
            regressors.stream(),
            factors.stream().map(Cases::covariate),
            per.stream(),
            plus.keySet().stream())
        .flatMap(each -> each);
  }
}
