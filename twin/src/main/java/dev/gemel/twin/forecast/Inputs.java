package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Schedule;
import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.Posterior;
import dev.gemel.twin.calibration.Beliefs;
import dev.gemel.twin.mirror.Mirror;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Outages;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The posterior of every input of a model: what was learned, and the rest as certain. */
final class Inputs {
  /** A station's servers over a horizon. */
  record Staff(Schedule planned, Cover cover) {
    int atStart() {
      return cover.serversAtFirst(planned.at(0));
    }
  }

  record OfSource(SourceSpec spec, Posterior<Paced> arrivals, Posterior<double[]> to) {}

  record OfStation(
      StationSpec spec,
      Posterior<Staff> servers,
      Posterior<Paced> service,
      @Nullable Posterior<Paced> patience,
      @Nullable OfOutages outages,
      Posterior<double[]> to) {}

  record OfOutages(Posterior<Distribution> up, Posterior<Distribution> repair) {}

  final List<OfSource> sources = new ArrayList<>();
  final List<OfStation> stations = new ArrayList<>();

  private final Beliefs beliefs;
  private final boolean frozen;

  /**
   * A logged capacity does not count at the {@code restaffed} stations. With {@code frozen}, each
   * posterior is replaced by its estimate.
   */
  Inputs(Model model, Beliefs beliefs, Mirror mirror, Set<String> restaffed, boolean frozen) {
    this.beliefs = beliefs;
    this.frozen = frozen;
    for (SourceSpec spec : model.sources()) {
      sources.add(
          new OfSource(
              spec,
              timing(spec.name() + ".arrivals", spec.arrivals(), true),
              shares(spec.name(), spec.to())));
    }
    for (int i = 0; i < model.stations().size(); i++) {
      StationSpec spec = model.stations().get(i);
      Timing patience = spec.patience();
      Outages outages = spec.breakdowns();
      boolean overruled = !(spec.servers() instanceof Learned) && restaffed.contains(spec.name());
      OptionalInt logged = overruled ? OptionalInt.empty() : mirror.station(i).duty().logged();
      stations.add(
          new OfStation(
              spec,
              servers(spec, model.zone(), logged),
              timing(spec.name() + ".service", spec.service(), false),
              patience == null ? null : timing(spec.name() + ".patience", patience, false),
              outages == null ? null : new OfOutages(drawn(outages.up()), drawn(outages.repair())),
              shares(spec.name(), spec.to())));
    }
  }

  private Posterior<Paced> timing(String name, Timing timing, boolean isRate) {
    if (timing instanceof Timing.Known known) {
      return drawn(known)
          .map((horizon, distribution) -> new Paced(distribution, horizon.constant(1)));
    }
    double factor = ((Learned) timing).factor();
    Posterior<Paced> learned = learned(name, beliefs.timings());
    return factor == 1
        ? learned
        : learned.map((horizon, paced) -> paced.faster(isRate ? factor : 1 / factor));
  }

  private Posterior<Distribution> drawn(Timing.Known known) {
    return frozen ? known.posterior().frozen() : known.posterior();
  }

  private Posterior<double[]> shares(String owner, Routing routing) {
    return routing.isLearned()
        ? learned(owner + ".to", beliefs.shares())
        : Posterior.certain("shares", horizon -> routing.weightArray());
  }

  /** A logged capacity holds until the model's next shift; learned staffing moves on from it. */
  private Posterior<Staff> servers(StationSpec spec, ZoneId zone, OptionalInt logged) {
    if (spec.servers() instanceof Servers.Fixed fixed) {
      return Posterior.certain(
          "constant",
          horizon -> new Staff(Schedule.constant(logged.orElse(fixed.count())), Cover.AS_PLANNED));
    }
    if (spec.servers() instanceof Servers.Daily daily) {
      return Posterior.certain(
          "daily",
          horizon -> {
            Schedule planned = daily.over(zone, horizon.at(), horizon.length());
            return new Staff(
                logged.isPresent() ? planned.startingAt(logged.getAsInt()) : planned,
                Cover.AS_PLANNED);
          });
    }
    double factor = ((Learned) spec.servers()).factor();
    Beliefs.Staff staff = requireNonNull(beliefs.servers().get(spec.name() + ".servers"));
    return (frozen ? staff.count().frozen() : staff.count())
        .map(
            (horizon, heads) -> {
              Schedule planned = Schedule.steps(horizon.starts(), heads.planned());
              int shift =
                  logged.isPresent()
                      ? logged.getAsInt() - heads.count(planned.at(0), staff.backlog())
                      : 0;
              Cover.Rule rule =
                  (value, backlog) ->
                      (int)
                          Math.max(
                              0,
                              Math.min(
                                  Servers.MOST,
                                  Math.rint(
                                      factor * ((double) heads.count(value, backlog) + shift))));
              return new Staff(planned, new Cover(rule, staff.backlog(), staff.memory()));
            });
  }

  private <T> Posterior<T> learned(String name, Map<String, Posterior<T>> posteriors) {
    Posterior<T> posterior = requireNonNull(posteriors.get(name));
    return frozen ? posterior.frozen() : posterior;
  }
}
