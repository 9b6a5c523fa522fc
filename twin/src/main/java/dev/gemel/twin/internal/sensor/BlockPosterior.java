package dev.gemel.twin.internal.sensor;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.filter.Joint;
import dev.gemel.inference.filter.Memory;
import dev.gemel.inference.internal.aggregate.Intensity;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.HeadCount;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.twin.internal.input.InputId;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.input.RouteShares;
import dev.gemel.twin.internal.input.Staffing;
import dev.gemel.twin.internal.sensor.ParameterVector.Unknown;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The joint posterior of one block's inputs and state. Each of its samplers begins by drawing all
 * parameters, so random streams with one seed give parts of one joint draw. Immutable.
 */
final class BlockPosterior implements SensedPosterior {
  /** The bound on the random walk of a log parameter over a horizon. */
  private static final double MAX_DRIFT = 2;

  private final BlockModel.Setting setting;
  private final ParameterVector unknowns;
  private final Memory memory;
  private final List<Gaussian> gaussians;
  private final double[] estimate;
  private final Function<double[], List<HiddenState>> states;
  private final FilterStep last;
  private final FilterStep tail;
  private final long readings;
  private final BlockPatterns patterns;

  /** {@code tail} leads from the end of the {@code last} step to the moment. */
  BlockPosterior(
      BlockModel.Setting setting,
      Joint<HiddenState> joint,
      FilterStep last,
      FilterStep tail,
      long readings,
      BlockPatterns patterns) {
    this.patterns = patterns;
    this.setting = setting;
    this.last = last;
    this.tail = tail;
    this.readings = readings;
    unknowns = setting.unknowns();
    memory = joint.memory();
    gaussians = IntStream.range(0, memory.hypotheses().size()).mapToObj(memory::given).toList();
    estimate = memory.summary().mean();
    states = joint.states();
  }

  @Override
  public String stream() {
    return "sensors at " + setting.model().stations().get(stations().get(0)).name();
  }

  @Override
  public boolean isSimulated() {
    return true;
  }

  @Override
  public List<Integer> stations() {
    return setting.layout().members();
  }

  @Override
  public List<Integer> feeders() {
    return setting.layout().feeders();
  }

  /** What sensors say of an input replaces what was learned without seeing its entities. */
  void addTo(Posteriors inputs) {
    Model model = setting.model();
    for (int feeder : feeders()) {
      IntStream.range(0, model.sources().size())
          .filter(source -> !model.stations().get(feeder).to().own().containsKey(source))
          .forEach(source -> inputs.remove(InputRegistry.ROUTES.id(feeder).forClass(source)));
    }
    inputs.addStream(stream());
    List<InputId<TimeScaledDurations>> timings =
        unknowns.timings.stream().filter(id -> !isReported(unknown(id))).toList();
    for (InputId<TimeScaledDurations> id : timings) {
      add(
          inputs,
          id,
          ParameterVector.family(unknown(id)).label(),
          (parameters, path, horizon) ->
              new TimeScaledDurations(
                  parameters.distribution(id, (Learned) unknown(id).learning()),
                  Arrays.stream(path).map(moved -> Math.exp(-moved)).toArray()));
    }
    for (InputId<Staffing> id : unknowns.servers) {
      add(
          inputs,
          id,
          unknown(id).drifts() ? "varying" : "constant",
          (parameters, path, horizon) -> {
            int now = parameters.servers(id);
            Arrays.setAll(path, step -> Math.max(1, now * Math.exp(path[step])));
            return Staffing.of(HeadCount.of(path), horizon, 0, Double.POSITIVE_INFINITY);
          });
    }
    for (InputId<RouteShares> id : unknowns.routes) {
      add(
          inputs,
          id,
          "shares",
          (parameters, path, horizon) ->
              RouteShares.of(parameters.shares(id, (Routing) unknown(id).learning())));
    }
    if (readings > 0) {
      Identifiability.of(
              model.stations().get(stations().get(0)).name(),
              unknowns,
              memory.summary(),
              this::isReported)
          .forEach(inputs::warn);
    }
  }

  @Override
  public void place(InitialState into, RandomStream shared, RandomStream chance) {
    double[] parameters = gaussians.get(memory.hypotheses().pick(shared)).sample(shared);
    BlockModel model = new BlockModel(setting, parameters);
    List<HiddenState> near = states.apply(parameters);
    HiddenState read = model.asRead(near.get(chance.below(near.size())), last, chance);
    InitialState state = model.transition(tail, chance).apply(read).system();
    BlockLayout layout = setting.layout();
    long others = into.entities().stream().mapToLong(InitialState.Present::id).max().orElse(0);
    for (InitialState.Present each : state.entities()) {
      int station = layout.stationAt(each.station());
      into.add(
          new InitialState.Present(
              each.stage(),
              station,
              each.source(),
              each.elapsed(),
              others + Math.max(1, each.id()),
              each.age(),
              Math.max(
                  0,
                  setting
                      .model()
                      .sources()
                      .get(each.source())
                      .plan()
                      .indexOf(each.target() < 0 ? station : layout.stationAt(each.target()))),
              each.target() < 0 ? each.target() : layout.stationAt(each.target())));
    }
    state
        .servers()
        .forEach(
            each ->
                into.add(
                    new InitialState.Server(
                        layout.stationAt(each.station()), each.down(), each.elapsed())));
    layout.simulated().forEach(source -> into.sinceArrival(source, state.sinceArrival(source)));
  }

  /**
   * An input from the parameters now, and from how far its log has moved in each step of a horizon.
   */
  private interface Builder<T> {
    T build(InputKind.Parameters parameters, double[] path, Horizon horizon);
  }

  /** Whether events of failures and repairs teach it, so that the filter leaves it alone. */
  private boolean isReported(Unknown unknown) {
    return !unknown.phase().isByClass()
        && tail.down().containsKey(stations().indexOf(unknown.owner()));
  }

  private Unknown unknown(InputId<?> id) {
    return unknowns.all.get(requireNonNull(unknowns.indexes.get(id)));
  }

  private <T> void add(Posteriors inputs, InputId<T> id, String family, Builder<T> builder) {
    int place = requireNonNull(unknowns.indexes.get(id));
    List<double[]> drifts = BlockPriors.drift(unknowns, 1);
    Posterior<Intensity> rate = patterns.rate(place, tail.from() + tail.length()).orElse(null);
    Posterior<T> posterior =
        Posterior.of(
            family,
            readings,
            horizon -> {
              Function<RandomStream, Intensity> rates = rate == null ? null : rate.sampler(horizon);
              return random -> {
                int hypothesis = memory.hypotheses().pick(random);
                double[] parameters = gaussians.get(hypothesis).sample(random);
                double[] path =
                    rates == null
                        ? walk(horizon, drifts.get(hypothesis)[place], random.branch(place))
                        : moves(rates.apply(random.branch(place)));
                return builder.build(unknowns.at(parameters), path, horizon);
              };
            },
            horizon ->
                builder.build(
                    unknowns.at(estimate),
                    rate == null ? horizon.constant(0) : moves(rate.estimate(horizon)),
                    horizon));
    inputs.putJoint(id, posterior, patterns.changes(place), stream());
  }

  /** How far the log of a mean moves from where the filter has it, if its rate takes this path. */
  private static double[] moves(Intensity rate) {
    return Arrays.stream(rate.levels()).map(level -> Math.log(rate.levels()[0] / level)).toArray();
  }

  private static double[] walk(Horizon horizon, double variancePerSecond, RandomStream random) {
    double[] starts = horizon.starts();
    double[] path = new double[starts.length];
    for (int i = 1; i < path.length && variancePerSecond > 0; i++) {
      path[i] =
          Math.max(
              -MAX_DRIFT,
              Math.min(
                  MAX_DRIFT,
                  path[i - 1]
                      + Math.sqrt(variancePerSecond * (starts[i] - starts[i - 1]))
                          * random.normal()));
    }
    return path;
  }
}
