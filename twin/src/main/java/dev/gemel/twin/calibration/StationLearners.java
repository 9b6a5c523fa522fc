package dev.gemel.twin.calibration;

import dev.gemel.inference.duration.DurationLearner;
import dev.gemel.inference.learn.ShareLearner;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.twin.mirror.StationMirror;
import dev.gemel.twin.mirror.Stay;
import dev.gemel.twin.model.StationSpec;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** The learners of one station's inputs. */
record StationLearners(
    StationSpec spec,
    @Nullable Staffing staffing,
    @Nullable DurationLearner service,
    @Nullable DurationLearner patience,
    @Nullable ShareLearner routes) {

  /** The stays of a mirrored station, as spells that go on. */
  private record Open(Collection<Stay> stays) implements DurationLearner.Ongoing {
    @Override
    public int count() {
      return stays.size();
    }

    @Override
    public double[] starts() {
      return stays.stream().filter(Stay::timed).mapToDouble(Stay::since).toArray();
    }
  }

  StationLearners(StationSpec spec, Slots slots) {
    this(
        spec,
        Learners.staffing(spec.servers(), slots),
        Learners.durations(spec.service(), slots),
        Learners.durations(spec.patience(), slots),
        Learners.shares(spec.to()));
  }

  StationLearners copy() {
    return new StationLearners(
        spec,
        staffing == null ? null : new Staffing(staffing),
        service == null ? null : new DurationLearner(service),
        patience == null ? null : new DurationLearner(patience),
        routes == null ? null : new ShareLearner(routes));
  }

  void waited(double from, double until, boolean abandoned, double resolution) {
    add(patience, from, until, abandoned, resolution);
  }

  void served(double from, double until, boolean finished, double resolution) {
    add(service, from, until, finished, resolution);
    if (staffing != null && finished) {
      staffing.served(until - from);
    }
  }

  void routed(int target, double time) {
    int choice = spec.to().targets().indexOf(target);
    if (routes != null && choice >= 0) {
      routes.observe(time, choice);
    }
  }

  /** Call when all events of an instant are in. */
  void settle(double now, StationMirror station, double resolution) {
    if (staffing != null) {
      staffing.note(now, station, resolution);
    }
    if (service != null) {
      service.settle(now, new Open(station.inService()));
    }
    if (patience != null) {
      patience.settle(now, new Open(station.waiting()));
    }
  }

  void conclude(double at, StationMirror station, Beliefs beliefs) {
    if (staffing != null) {
      beliefs.servers().put(spec.name() + ".servers", staffing.conclude(at));
    }
    conclude(spec.name() + ".service", service, at, station.inService(), beliefs);
    conclude(spec.name() + ".patience", patience, at, station.waiting(), beliefs);
    if (routes != null) {
      beliefs.shares().put(spec.name() + ".to", routes.posterior());
    }
  }

  private static void conclude(
      String name,
      @Nullable DurationLearner learner,
      double at,
      Collection<Stay> stays,
      Beliefs beliefs) {
    if (learner != null) {
      beliefs.timings().put(name, learner.posterior(at, new Open(stays)));
      if (learner.outliers() > 0) {
        beliefs
            .warnings()
            .add(
                name
                    + ": durations over ten times any other: "
                    + learner.outliers()
                    + "; they were left out");
      }
    }
  }

  private static void add(
      @Nullable DurationLearner learner,
      double from,
      double until,
      boolean ended,
      double resolution) {
    if (learner != null && ended) {
      learner.ended(from, until, resolution);
    } else if (learner != null) {
      learner.outlasted(from, until);
    }
  }
}
