package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Schedule;
import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.Posterior;
import dev.gemel.twin.calibration.Beliefs;
import dev.gemel.twin.mirror.Mirror;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The posterior of every input of a model: what was learned, and the rest as certain. */
final class Inputs {
  record OfSource(SourceSpec spec, Posterior<Paced> arrivals, Posterior<double[]> to) {}

  record OfStation(
      StationSpec spec,
      Posterior<Schedule> servers,
      Posterior<Paced> service,
      @Nullable Posterior<Paced> patience,
      Posterior<double[]> to) {}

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
      boolean overruled = !(spec.servers() instanceof Learned) && restaffed.contains(spec.name());
      OptionalInt logged = overruled ? OptionalInt.empty() : mirror.station(i).duty().logged();
      stations.add(
          new OfStation(
              spec,
              servers(spec, model.zone(), logged),
              timing(spec.name() + ".service", spec.service(), false),
              patience == null ? null : timing(spec.name() + ".patience", patience, false),
              shares(spec.name(), spec.to())));
    }
  }

  private Posterior<Paced> timing(String name, Timing timing, boolean isRate) {
    if (timing instanceof Timing.Given given) {
      return Posterior.certain(
          given.family(), horizon -> new Paced(given.distribution(), horizon.constant(1)));
    }
    double factor = ((Learned) timing).factor();
    Posterior<Paced> learned = learned(name, beliefs.timings());
    return factor == 1
        ? learned
        : learned.map((horizon, paced) -> paced.faster(isRate ? factor : 1 / factor));
  }

  private Posterior<double[]> shares(String owner, Routing routing) {
    return routing.isLearned()
        ? learned(owner + ".to", beliefs.vectors())
        : Posterior.certain("shares", horizon -> routing.weightArray());
  }

  /** A logged capacity holds until the model's next shift; learned staffing moves on from it. */
  private Posterior<Schedule> servers(StationSpec spec, ZoneId zone, OptionalInt logged) {
    if (spec.servers() instanceof Servers.Fixed fixed) {
      return Posterior.certain(
          "constant", horizon -> Schedule.constant(logged.orElse(fixed.count())));
    }
    if (spec.servers() instanceof Servers.Daily daily) {
      return Posterior.certain(
          "daily",
          horizon -> {
            Schedule planned = daily.over(zone, horizon.at(), horizon.length());
            return logged.isPresent() ? planned.startingAt(logged.getAsInt()) : planned;
          });
    }
    double factor = ((Learned) spec.servers()).factor();
    return learned(spec.name() + ".servers", beliefs.vectors())
        .map(
            (horizon, counts) -> {
              double shift = logged.isPresent() ? logged.getAsInt() - counts[0] : 0;
              double[] path = new double[counts.length];
              Arrays.setAll(
                  path,
                  i ->
                      Math.max(0, Math.min(Servers.MOST, Math.rint(factor * (counts[i] + shift)))));
              return Schedule.steps(horizon.starts(), path);
            });
  }

  private <T> Posterior<T> learned(String name, Map<String, Posterior<T>> posteriors) {
    Posterior<T> posterior = requireNonNull(posteriors.get(name));
    return frozen ? posterior.frozen() : posterior;
  }
}
