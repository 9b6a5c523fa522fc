package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.StationSensors;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A station whose readings have a likelihood of their own, so that it needs no simulation. */
abstract class DirectStation extends Stateful<DirectStation> {
  /** A station with so many servers is busy. */
  private static final int MANY_SERVERS = 10;

  private static final int AGES = 256;
  private static final int MAX_CATCH_UP_STEPS = 200;

  /** Where findings go. */
  interface Findings {
    void counted(Reading arrivals, int source);

    void observed(int station, MachineObservation observation);
  }

  final Model model;
  final int station;
  final StationSpec spec;

  /** It changes as sensors are added. */
  BlockLayout layout;

  /** Its latest level, when that was read, and the usual time between readings. */
  @Stored double level;

  @Stored double levelAt = Double.NaN;
  @Stored double cadence = Double.NaN;

  DirectStation(Model model, BlockLayout layout) {
    this.model = model;
    this.layout = layout;
    station = layout.members().get(0);
    spec = model.stations().get(station);
  }

  /** Its name in a checkpoint. */
  abstract String method();

  abstract void read(double now, Map<Sensor, Reading> readings, Mirror mirror, Findings findings);

  /** Adds the posteriors that it keeps itself. */
  abstract void addTo(Posteriors inputs, double at, String stream);

  /** The method for a block of one station, if its sensors and its mechanisms allow one. */
  static Optional<DirectStation> of(Model model, BlockLayout layout, Mirror mirror) {
    int station = layout.members().get(0);
    StationSpec spec = model.stations().get(station);
    ParameterVector unknowns = new ParameterVector(model, layout);
    boolean plain =
        layout.members().size() == 1
            && layout.sinks().isEmpty()
            && layout.simulated().size() <= 1
            && layout.simulated().stream()
                .map(model.sources()::get)
                .allMatch(
                    it -> it.batch() == null && !it.unlimited() && it.to().reached().size() == 1)
            && unknowns.routes.isEmpty()
            && isPlain(spec, mirror.station(station))
            && layout.feeders().stream()
                .noneMatch(
                    feeder -> model.stations().get(feeder).timings().containsKey(Phase.TRANSPORT))
            && spec.to().values().noneMatch(to -> to.reaches(station));
    if (!plain) {
      return Optional.empty();
    }
    StationSensors sensors = mirror.sensors();
    boolean arrivals = !arrivalCounters(model, layout).isEmpty();
    boolean completed = sensors.has(station, SensorKind.COMPLETED);
    boolean patient = !spec.timings().containsKey(Phase.PATIENCE);
    boolean losses = spec.rules().queueLimit() != Station.UNLIMITED;
    boolean busy = spec.mostServers() >= MANY_SERVERS || sensors.isBusy(station);
    if (!sensors.has(station, SensorKind.PRESENT)) {
      return arrivals
              && completed
              && patient
              && !losses
              && busy
              && spec.timing(Phase.SERVICE, -1) instanceof Learned learn
          ? Optional.of(new CountsAlone(model, layout, learn))
          : completed && busy && !arrivals && !sensors.has(station, SensorKind.WAITING)
              ? Optional.of(new FlowBalance(model, layout))
              : Optional.empty();
    }
    if (arrivals || completed) {
      boolean closes =
          (arrivals && completed)
              ? patient || !losses
              : patient && (!losses || (busy && completed));
      return closes ? Optional.of(new FlowBalance(model, layout)) : Optional.empty();
    }
    return patient
            && layout.feeders().isEmpty()
            && (busy || !LevelsAlone.isForSimulation(model, layout))
        ? LevelsAlone.of(model, layout)
        : Optional.empty();
  }

  /** The method for a station that reports states, a busy share or a mean duration. */
  static DirectStation measuringWork(Model model, BlockLayout layout, Mirror mirror) {
    int station = layout.members().get(0);
    boolean shareAlone =
        !mirror.station(station).states().reportsStates()
            && arrivalCounters(model, layout).isEmpty()
            && Stream.of(SensorKind.COMPLETED, SensorKind.DURATION)
                .noneMatch(kind -> mirror.sensors().has(station, kind));
    return LevelsAlone.of(model, layout)
        .filter(method -> shareAlone)
        .orElseGet(() -> new FlowBalance(model, layout));
  }

  private static boolean isPlain(StationSpec spec, StationMirror mirrored) {
    Rules rules = spec.rules();
    return rules.equals(
            Rules.builder()
                .queueLimit(rules.queueLimit())
                .answerWithin(rules.answerWithin())
                .added(rules.added())
                .order(rules.order())
                .build())
        && spec.balking() == null
        && spec.covariates().findAny().isEmpty()
        && spec.followUps().isEmpty()
        && spec.teams() == null
        && spec.servers() instanceof Servers.Planned
        && spec.timings().keySet().stream()
            .allMatch(
                phase ->
                    phase == Phase.SERVICE
                        || phase == Phase.PATIENCE
                        || (!phase.isByClass() && mirrored.machines().reportsFailures()));
  }

  /** The sensors whose counts add up to all its arrivals; none if there are no such. */
  static List<Sensor> arrivalCounters(Model model, BlockLayout layout) {
    int station = layout.members().get(0);
    Sensor own = new Sensor(station, SensorKind.ARRIVALS, -1);
    if (layout.checks().contains(own)) {
      return List.of(own);
    }
    boolean whole =
        layout.simulated().isEmpty()
            && layout.feeders().stream()
                .allMatch(
                    feeder ->
                        layout.inflows().stream()
                                .anyMatch(inflow -> inflow.sensor().station() == feeder)
                            && model.stations().get(feeder).machines().scrap() == null
                            && model.stations().get(feeder).rules().split() == 1
                            && model
                                .stations()
                                .get(feeder)
                                .to()
                                .values()
                                .allMatch(to -> to.reached().equals(List.of(station))));
    return whole ? layout.inflows().stream().map(BlockLayout.Inflow::sensor).toList() : List.of();
  }

  @Nullable Reading reading(Map<Sensor, Reading> readings, SensorKind kind) {
    return readings.get(new Sensor(station, kind, -1));
  }

  /** The servers that can work now. */
  int servers(Mirror mirror) {
    StationMirror mirrored = mirror.station(station);
    int onDuty = mirrored.duty().servers();
    return onDuty == Station.UNLIMITED
        ? onDuty
        : Math.max(0, onDuty - mirrored.machines().down().size());
  }

  InputId<TimeScaledDurations> service() {
    return InputRegistry.duration(Phase.SERVICE).id(station);
  }

  SensedPosterior conclude(double at, Mirror mirror, Posteriors inputs) {
    String stream = "sensors at " + spec.name();
    inputs.addStream(stream);
    addTo(inputs, at, stream);
    Horizon now = new Horizon(at, 0, model.slots());
    List<Integer> classes = model.classesAt(station);
    int source = classes.isEmpty() ? 0 : classes.get(0);
    TimeScaledDurations service =
        estimate(spec.timing(Phase.SERVICE, source), service().forClass(source), inputs, now);
    double rate =
        layout.feeders().isEmpty()
            ? classes.stream().mapToDouble(i -> rate(i, inputs, now)).sum()
            : Double.NaN;
    return new Held(
        stream,
        classes.isEmpty() ? List.of(0) : classes,
        servers(mirror),
        service,
        rate,
        at - levelAt > 1.5 * cadence ? at - levelAt : 0);
  }

  private double rate(int source, Posteriors inputs, Horizon now) {
    Timing arrivals = model.sources().get(source).arrivals();
    return arrivals instanceof Timing.Rates rates
        ? rates.perSecond().over(model.zone(), now.at(), 0).at(0)
        : 1 / estimate(arrivals, InputRegistry.ARRIVALS.id(source), inputs, now).meanAtStart();
  }

  private static TimeScaledDurations estimate(
      @Nullable Timing timing, InputId<TimeScaledDurations> id, Posteriors inputs, Horizon now) {
    return timing instanceof Timing.Known known
        ? new TimeScaledDurations(known.distribution(), now.constant(1))
        : inputs.estimate(id, now);
  }

  /** Its level, with each service as far along as in a steady state. */
  private final class Held implements SensedPosterior {
    private final String stream;
    private final List<Integer> classes;
    private final int servers;
    private final double mean;
    private final double rate;
    private final double unread;
    private final double[] ages = new double[AGES];
    private final int read =
        (int) Math.max(0, Math.min(FlowRun.MAX_ENTITIES / 2.0, Math.rint(level)));

    /** {@code unread} is the time since the level was read, if a reading is overdue. */
    Held(
        String stream,
        List<Integer> classes,
        int servers,
        TimeScaledDurations service,
        double rate,
        double unread) {
      this.stream = stream;
      this.classes = classes;
      this.servers = servers;
      this.rate = rate;
      this.unread = unread;
      mean = service.meanAtStart();
      // A service in progress is length-biased, and its age is a uniform share of it.
      double[] lengths =
          IntStream.range(0, AGES)
              .mapToDouble(i -> service.base().quantile((i + 0.5) / AGES) / service.speed()[0])
              .toArray();
      double[] cumulative = RandomStream.cumulative(lengths);
      RandomStream random = RandomStream.of(0);
      Arrays.setAll(ages, i -> lengths[random.pick(cumulative)] * (i + 0.5) / AGES);
    }

    @Override
    public String stream() {
      return stream;
    }

    @Override
    public List<Integer> stations() {
      return List.of(station);
    }

    @Override
    public List<Integer> feeders() {
      return List.of();
    }

    @Override
    public void place(InitialState into, RandomStream shared, RandomStream chance) {
      int present = caughtUp(chance);
      for (int i = 0; i < present; i++) {
        int source = classes.get(chance.below(classes.size()));
        if (i < servers) {
          into.inService(station, source, ages[chance.below(AGES)]);
        } else {
          into.waiting(station, source, servers == 0 ? 0 : (present - i) * mean / servers);
        }
      }
    }

    /**
     * Takes the level through a time without readings, as a birth-death process in normal steps.
     */
    private int caughtUp(RandomStream random) {
      double length = Double.isNaN(rate) ? 0 : Math.min(unread, 10 * Math.max(mean, cadence));
      int steps = (int) Math.min(MAX_CATCH_UP_STEPS, Math.ceil(4 * length / mean));
      double most =
          Math.min(FlowRun.MAX_ENTITIES / 2.0, (double) servers + spec.rules().queueLimit());
      double present = read;
      for (int step = 0; step < steps; step++) {
        double seconds = Math.min(mean / 4, length / steps);
        double come = rate * seconds;
        double gone = Math.min(present, servers) * seconds / mean;
        present =
            Math.max(
                0,
                Math.min(most, present + come - gone + Math.sqrt(come + gone) * random.normal()));
      }
      return (int) Math.rint(present);
    }
  }
}
