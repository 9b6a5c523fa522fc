package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.internal.entity.DurationEffect;
import dev.gemel.des.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Draws one input's durations during a run. */
final class DurationStream {
  /** The share of services that end within the length that backfilling allows them. */
  private static final double GENEROUS = 0.9;

  private final Distribution base;
  private final Schedule scale;
  private final RandomStream random;
  private final @Nullable DurationEffect effect;
  private final @Nullable DurationClock clock;

  /** Whether a duration is just a draw times the scale. */
  final boolean plain;

  private double generousDraw = Double.NaN;

  /** A cache of the last step of the scale that was looked up, with its bounds and value. */
  private int step;

  private double from;
  private double until;
  private double factor;

  DurationStream(Durations durations, RandomStream random) {
    this.base = durations.base();
    this.scale = durations.scale();
    this.random = random;
    effect = durations.effect();
    clock = durations.clock();
    plain = effect == null && clock == null;
  }

  /** A duration of a server that begins now. */
  double next(double now) {
    double work = unscaled() * scale(now);
    return clock == null ? work : clock.duration(now, work);
  }

  /** A duration of an entity that begins now. */
  double next(Entity entity, double now) {
    return plain ? unscaled() * scale(now) : duration(unscaled(), entity, 1, now);
  }

  /** The time that a draw takes for an entity, on a server of this speed. */
  double duration(double draw, Entity entity, double speed, double start) {
    double work = work(draw * scale(Math.max(0, start)), entity, start) / speed;
    return clock == null ? work : clock.duration(start, work);
  }

  double work(double draw, Entity entity, double start) {
    return effect == null ? draw : draw * effect.factor(entity, start) + effect.offset(entity);
  }

  /** A length that the entity's duration will probably not exceed. */
  double generous(Entity entity, double start) {
    generousDraw = Double.isNaN(generousDraw) ? base.quantile(GENEROUS) : generousDraw;
    return duration(generousDraw, entity, 1, start);
  }

  /** The chance that a duration which began before time 0 has lasted {@code elapsed}. */
  double survival(Entity entity, double elapsed) {
    double unit = unit(entity, elapsed);
    double beyondOffset = done(elapsed) - offset(entity);
    return beyondOffset < 0 ? 1 : unit == 0 ? 0 : Math.exp(base.logSurvival(beyondOffset / unit));
  }

  /** A duration that {@link #scale} has yet to multiply. */
  double unscaled() {
    return base.sample(random);
  }

  double scale(double now) {
    if (now >= until || now < from) {
      // A run that has restarted is back at an earlier time.
      step = scale.stepAt(now, now < from ? 0 : step);
      from = step == 0 ? Double.NEGATIVE_INFINITY : scale.end(step - 1);
      until = scale.end(step);
      factor = scale.value(step);
    }
    return factor;
  }

  /** What is left at time 0 of a duration that has lasted {@code elapsed}. */
  double remaining(@Nullable Entity entity, double elapsed, RandomStream initial) {
    return remaining(entity, elapsed, 1, 1, initial);
  }

  /** The same for a service that has gone at one speed so far, and goes on at another. */
  double remaining(
      @Nullable Entity entity,
      double elapsed,
      double speedSoFar,
      double speed,
      RandomStream initial) {
    double unit = unit(entity, elapsed);
    double beyondOffset = done(elapsed) * speedSoFar - offset(entity);
    double left =
        (unit == 0
                ? Math.max(0, -beyondOffset)
                : unit * base.sampleRemaining(beyondOffset / unit, initial))
            / speed;
    return clock == null
        ? left
        : Math.max(0, clock.duration(-elapsed, done(elapsed) + left) - elapsed);
  }

  private double done(double elapsed) {
    return clock == null ? elapsed : clock.work(-elapsed, elapsed);
  }

  /** The work in one unit of the draw, for a duration that began before time 0. */
  private double unit(@Nullable Entity entity, double elapsed) {
    return scale.value(0)
        * (effect == null || entity == null ? 1 : effect.factor(entity, -elapsed));
  }

  private double offset(@Nullable Entity entity) {
    return effect == null || entity == null ? 0 : effect.offset(entity);
  }
}
