package dev.gemel.twin.model;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.internal.learn.Posterior;

/** An input that is a duration, in seconds. */
public sealed interface Timing permits Timing.Known, Timing.Rates, Learned {
  /** What it depends on. */
  @Internal
  default DurationTerms terms() {
    return DurationTerms.NONE;
  }

  /** The gaps of a Poisson process whose rate follows a calendar. */
  record Rates(Calendar perSecond) implements Timing {}

  /** An input that events do not change. */
  sealed interface Known extends Timing {
    /** The distribution, or a typical one if there is doubt. */
    Distribution distribution();

    @Internal
    Posterior<Distribution> posterior();
  }

  /** A distribution that is taken as certain, and the name of its family. */
  record Given(String family, Distribution distribution, @Internal DurationTerms terms)
      implements Known {
    @Internal
    public Given {}

    public Given(String family, Distribution distribution) {
      this(family, distribution, DurationTerms.NONE);
    }

    @Override
    @Internal
    public Posterior<Distribution> posterior() {
      return Posterior.certain(family, horizon -> distribution);
    }
  }

  /** The result of a fit, from which runs draw their distributions. */
  record Fitted(Doubt doubt, @Internal DurationTerms terms) implements Known {
    @Internal
    public Fitted {}

    public Fitted(Doubt doubt) {
      this(doubt, DurationTerms.NONE);
    }

    @Override
    public Distribution distribution() {
      return doubt.estimate();
    }

    @Override
    @Internal
    public Posterior<Distribution> posterior() {
      return Posterior.of(
          doubt.family(),
          doubt.observations(),
          horizon -> doubt.sampler(),
          horizon -> doubt.estimate());
    }
  }
}
