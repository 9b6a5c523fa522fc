package dev.gemel.twin.calibration;

import dev.gemel.inference.learn.ArrivalLearner;
import dev.gemel.inference.learn.ShareLearner;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.twin.model.SourceSpec;
import org.jspecify.annotations.Nullable;

/** The learners of one source's inputs. */
record SourceLearners(
    SourceSpec spec, @Nullable ArrivalLearner arrivals, @Nullable ShareLearner routes) {

  SourceLearners(SourceSpec spec, Slots slots) {
    this(spec, Learners.arrivals(spec.arrivals(), slots), Learners.shares(spec.to()));
  }

  SourceLearners copy() {
    return new SourceLearners(
        spec,
        arrivals == null ? null : arrivals.copy(),
        routes == null ? null : new ShareLearner(routes));
  }

  void begin(double time) {
    if (arrivals != null) {
      arrivals.begin(time);
    }
  }

  void entered(int station, double time, double resolution) {
    if (arrivals != null) {
      arrivals.arrive(time, resolution);
    }
    if (routes != null) {
      routes.observe(time, spec.to().targets().indexOf(station));
    }
  }

  void conclude(double at, Beliefs beliefs) {
    if (arrivals != null) {
      beliefs.timings().put(spec.name() + ".arrivals", arrivals.posterior(at));
      if (arrivals.silences() > 0) {
        beliefs
            .warnings()
            .add(
                spec.name()
                    + ".arrivals: silences too long for the rate: "
                    + arrivals.silences()
                    + "; they were taken as closures or outages of the feed");
      }
    }
    if (routes != null) {
      beliefs.shares().put(spec.name() + ".to", routes.posterior());
    }
  }
}
