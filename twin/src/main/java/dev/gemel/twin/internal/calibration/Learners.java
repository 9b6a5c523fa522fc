package dev.gemel.twin.internal.calibration;

import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.duration.GapLearner;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.ArrivalLearner;
import dev.gemel.inference.internal.learn.ConstantRateLearner;
import dev.gemel.inference.internal.learn.CountLearner;
import dev.gemel.inference.internal.learn.RateLearner;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.Timing;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the learner for an input. Each has a fixed seed, so posteriors depend on the events
 * alone.
 */
final class Learners {
  private Learners() {}

  static @Nullable ArrivalLearner arrivals(Timing timing, Slots slots) {
    if (!(timing instanceof Learned learn)) {
      return null;
    }
    LearnedFamily family = learn.family();
    if (family == LearnedFamily.EXPONENTIAL) {
      return learn.drifts()
          ? new RateLearner(slots, RateLearner.Gaps.EXPONENTIAL, learn.prior(), 1)
          : new ConstantRateLearner(learn.prior());
    }
    if (learn.isRate()) {
      return new RateLearner(
          slots,
          family == null ? RateLearner.Gaps.UNKNOWN : RateLearner.Gaps.GAMMA,
          learn.prior(),
          1);
    }
    return new GapLearner(durations(learn, slots));
  }

  static DurationLearner durations(Learned learn, Slots slots) {
    return new DurationLearner(learn.families(), learn.drifts(), learn.prior(), slots, 2)
        .after(learn.earlier());
  }

  static @Nullable StaffingLearner staffing(Servers servers, Slots slots) {
    return servers instanceof Learned learn
        ? new StaffingLearner(new CountLearner(slots, learn.drifts(), learn.prior(), 3))
        : null;
  }

  static @Nullable ShareLearner shares(Routing routing) {
    return routing.isLearned()
        ? new ShareLearner(routing.weightArray(), routing.kind() == Routing.Kind.LEARNED_DRIFTING)
        : null;
  }
}
