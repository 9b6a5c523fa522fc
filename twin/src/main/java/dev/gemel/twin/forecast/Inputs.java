package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Schedule;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.calibration.Beliefs;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Learning;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The posterior of every input of a model: what was learned, and the rest as certain. */
final class Inputs {
  /**
   * An input's posterior.
   *
   * @param stream names its random stream. Classes that borrow from their station share its
   * @param doubtful false if the model gives it, so that all its draws are the same
   */
  record Input<T>(String name, String stream, Posterior<T> posterior, boolean doubtful) {}

  /** A station's servers over a horizon. */
  record Staff(Schedule planned, Cover cover) {
    int atStart() {
      return cover.serversAtFirst(planned.at(0));
    }
  }

  /** Where entities go, and a share for each target. */
  record Onward(Routing routing, Input<double[]> shares) {}

  record OfSource(
      SourceSpec spec,
      Input<TimeScaledDurations> arrivals,
      @Nullable Input<TimeScaledDurations> batch,
      Onward to) {}

  record OfStation(
      StationSpec spec,
      Input<Staff> servers,
      Map<Phase, ByClass<Input<TimeScaledDurations>>> phases,
      ByClass<Onward> to,
      @Nullable Input<double[]> learnedBalking) {}

  final Model model;
  final List<OfSource> sources = new ArrayList<>();
  final List<OfStation> stations = new ArrayList<>();
  private final Beliefs beliefs;
  private final boolean frozen;

  /**
   * A logged capacity does not count at the {@code restaffed} stations. With {@code frozen}, each
   * posterior is replaced by its estimate.
   */
  Inputs(Model model, Beliefs beliefs, Mirror mirror, Set<String> restaffed, boolean frozen) {
    this.model = model;
    this.beliefs = beliefs;
    this.frozen = frozen;
    for (SourceSpec spec : model.sources()) {
      String name = spec.name();
      sources.add(
          new OfSource(
              spec,
              timing(name + ".arrivals", name + ".arrivals", spec.arrivals(), true),
              spec.batch() == null
                  ? null
                  : timing(name + ".batch", name + ".batch", spec.batch(), false),
              onward(name + ".to", name + ".to", spec.to())));
    }
    for (int i = 0; i < model.stations().size(); i++) {
      StationSpec spec = model.stations().get(i);
      boolean overruled = !(spec.servers() instanceof Learned) && restaffed.contains(spec.name());
      OptionalInt logged = overruled ? OptionalInt.empty() : mirror.station(i).duty().logged();
      Map<Phase, ByClass<Input<TimeScaledDurations>>> phases = new EnumMap<>(Phase.class);
      spec.timings()
          .forEach(
              (phase, timings) ->
                  phases.put(
                      phase,
                      byClass(
                          spec,
                          StationSpec.key(phase),
                          timings,
                          beliefs.timings().keySet(),
                          (name, stream, timing) -> timing(name, stream, timing, false))));
      String balk = spec.name() + ".balk";
      stations.add(
          new OfStation(
              spec,
              input(
                  spec.name() + ".servers",
                  spec.name() + ".servers",
                  servers(spec, logged),
                  spec.servers() instanceof Learned),
              phases,
              byClass(spec, "to", spec.to(), beliefs.shares().keySet(), this::onward),
              spec.balking() != null && spec.balking().isLearned()
                  ? input(balk, balk, requireNonNull(beliefs.shares().get(balk)), true)
                  : null));
    }
  }

  private interface Reader<S, T> {
    T read(String name, String stream, S spec);
  }

  /** A class has an input of its own if the model gives it one, or one has been learned for it. */
  private <S, T> ByClass<T> byClass(
      StationSpec station, String key, ByClass<S> specs, Set<String> learned, Reader<S, T> reader) {
    String usual = model.input(station, -1, key);
    Map<Integer, T> own = new TreeMap<>();
    for (int source = 0; source < model.sources().size(); source++) {
      S spec = specs.of(source);
      boolean learns = spec instanceof Learning learning && learning.isLearned();
      if (spec != null
          && (specs.own().containsKey(source)
              || (learns && learned.contains(model.input(station, source, key))))) {
        String name = model.input(station, source, key);
        own.put(source, reader.read(name, learns ? usual : name, spec));
      }
    }
    return new ByClass<>(
        specs.usual() == null ? null : reader.read(usual, usual, specs.usual()), own);
  }

  private Input<TimeScaledDurations> timing(
      String name, String stream, Timing timing, boolean isRate) {
    if (timing instanceof Timing.Known known) {
      return input(
          name,
          stream,
          known
              .posterior()
              .map(
                  (horizon, distribution) ->
                      new TimeScaledDurations(distribution, horizon.constant(1))),
          known instanceof Timing.Fitted);
    }
    if (timing instanceof Timing.Rates rates) {
      return input(
          name,
          stream,
          Posterior.certain(
              "rate",
              horizon ->
                  new TimeScaledDurations(
                      new Exponential(1),
                      horizon.constant(
                          rates.perSecond().over(model.zone(), horizon.at(), 0).at(0)))),
          false);
    }
    double factor = ((Learned) timing).factor();
    Posterior<TimeScaledDurations> learned = learned(name, stream, beliefs.timings());
    return input(
        name,
        stream,
        factor == 1
            ? learned
            : learned.map((horizon, paced) -> paced.faster(isRate ? factor : 1 / factor)),
        true);
  }

  private Onward onward(String name, String stream, Routing routing) {
    return new Onward(
        routing,
        input(
            name,
            stream,
            routing.isLearned()
                ? learned(name, stream, beliefs.shares())
                : Posterior.certain("shares", horizon -> routing.weightArray()),
            routing.isLearned()));
  }

  /** A logged capacity holds until the model's next shift; learned staffing moves on from it. */
  private Posterior<Staff> servers(StationSpec spec, OptionalInt logged) {
    if (spec.servers() instanceof Servers.Planned plan) {
      return Posterior.certain(
          "planned",
          horizon -> {
            Schedule planned = plan.over(model.zone(), horizon.at(), horizon.length());
            return new Staff(
                logged.isPresent() ? planned.startingAt(logged.getAsInt()) : planned,
                Cover.AS_PLANNED);
          });
    }
    double factor = ((Learned) spec.servers()).factor();
    Beliefs.Staff staff = requireNonNull(beliefs.servers().get(spec.name() + ".servers"));
    return staff
        .count()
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

  private static <T> Posterior<T> learned(
      String name, String stations, Map<String, Posterior<T>> posteriors) {
    return requireNonNull(posteriors.get(posteriors.containsKey(name) ? name : stations));
  }

  private <T> Input<T> input(String name, String stream, Posterior<T> posterior, boolean doubtful) {
    return new Input<>(
        name,
        beliefs.streams().getOrDefault(name, beliefs.streams().getOrDefault(stream, stream)),
        frozen && doubtful ? posterior.frozen() : posterior,
        doubtful);
  }
}
