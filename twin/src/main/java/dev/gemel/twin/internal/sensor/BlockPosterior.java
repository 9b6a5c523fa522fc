package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.filter.Joint;
import dev.gemel.inference.filter.Memory;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.HeadCount;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.twin.internal.sensor.ParameterVector.Unknown;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Routing;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * What the readings say of one block at one moment. Its inputs and its state are drawn together:
 * each begins by drawing all parameters, so streams with one seed give values that belong to each
 * other. Immutable.
 */
public final class BlockPosterior {
  /** A log wanders no further than this within one path. */
  private static final double REACH = 2;

  private final BlockModel.Setting setting;
  private final ParameterVector unknowns;
  private final Memory memory;
  private final List<Gaussian> beliefs;
  private final double[] estimate;
  private final Function<double[], List<HiddenState>> states;
  private final FilterStep last;
  private final FilterStep tail;
  private final long readings;

  /** {@code tail} leads from the end of the {@code last} step to the moment. */
  BlockPosterior(
      BlockModel.Setting setting,
      Joint<HiddenState> joint,
      FilterStep last,
      FilterStep tail,
      long readings) {
    this.setting = setting;
    this.last = last;
    this.tail = tail;
    this.readings = readings;
    unknowns = setting.unknowns();
    memory = joint.memory();
    beliefs = IntStream.range(0, memory.hypotheses().size()).mapToObj(memory::given).toList();
    estimate = memory.summary().mean();
    states = joint.states();
  }

  /** The name of the random stream that its inputs and its state share. */
  public String stream() {
    return "sensors at " + setting.model().stations().get(stations().get(0)).name();
  }

  /** The stations whose entities it holds. */
  public List<Integer> stations() {
    return setting.layout().members();
  }

  /** The stations whose departed entities it holds too. */
  public List<Integer> feeders() {
    return setting.layout().feeders();
  }

  public Map<String, Posterior<TimeScaledDurations>> timings() {
    return inputs(
        unknown ->
            unknown.role() == ParameterVector.Role.GAP
                || unknown.role() == ParameterVector.Role.DURATION,
        unknown -> ParameterVector.family(unknown).label(),
        (unknown, parameters, path) -> {
          Arrays.setAll(path, i -> Math.exp(-path[i]));
          return new TimeScaledDurations(
              unknowns.distribution(unknown.input(), (Learned) unknown.learning(), parameters),
              path);
        });
  }

  public Map<String, Posterior<HeadCount>> servers() {
    return inputs(
        unknown -> unknown.role() == ParameterVector.Role.SERVERS,
        unknown -> unknown.drifts() ? "varying" : "constant",
        (unknown, parameters, path) -> {
          int now = unknowns.servers(unknown.input(), parameters);
          return HeadCount.of(
              Arrays.stream(path).map(moved -> Math.max(1, now * Math.exp(moved))).toArray());
        });
  }

  public Map<String, Posterior<double[]>> shares() {
    return inputs(
        unknown -> unknown.role() == ParameterVector.Role.ODDS,
        unknown -> "shares",
        (unknown, parameters, path) ->
            unknowns.shares(unknown.input(), (Routing) unknown.learning(), parameters));
  }

  /** Which inputs the readings leave in doubt. */
  public List<String> warnings() {
    return readings == 0
        ? List.of()
        : Identifiability.of(
            setting.model().stations().get(stations().get(0)).name(), unknowns, memory.summary());
  }

  /**
   * Adds a draw of its entities, servers and sources to a state of the whole model.
   *
   * @param shared a new stream with the seed that its inputs were drawn with
   */
  public void place(InitialState into, RandomStream shared, RandomStream chance) {
    double[] parameters = beliefs.get(memory.hypotheses().pick(shared)).sample(shared);
    BlockModel model = new BlockModel(setting, parameters);
    List<HiddenState> near = states.apply(parameters);
    HiddenState read = model.asRead(near.get(chance.below(near.size())), last, chance);
    InitialState floor = model.transition(tail, chance).apply(read).floor();
    BlockLayout layout = setting.layout();
    long others = into.entities().stream().mapToLong(InitialState.Present::id).max().orElse(0);
    for (InitialState.Present each : floor.entities()) {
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
    floor
        .servers()
        .forEach(
            each ->
                into.add(
                    new InitialState.Server(
                        layout.stationAt(each.station()), each.down(), each.elapsed())));
    layout.simulated().forEach(source -> into.sinceArrival(source, floor.sinceArrival(source)));
  }

  /**
   * An input from the parameters now, and from how far its log has moved in each step of a horizon.
   */
  private interface Builder<T> {
    T build(Unknown unknown, double[] parameters, double[] path);
  }

  private <T> Map<String, Posterior<T>> inputs(
      Predicate<Unknown> wanted, Function<Unknown, String> family, Builder<T> builder) {
    Map<String, Posterior<T>> inputs = new LinkedHashMap<>();
    List<double[]> drifts = BlockPriors.drift(unknowns, 1);
    unknowns.places.forEach(
        (input, place) -> {
          Unknown unknown = unknowns.all.get(place);
          if (wanted.test(unknown)) {
            inputs.put(
                input,
                Posterior.of(
                    family.apply(unknown),
                    readings,
                    horizon ->
                        random -> {
                          int hypothesis = memory.hypotheses().pick(random);
                          double[] parameters = beliefs.get(hypothesis).sample(random);
                          return builder.build(
                              unknown,
                              parameters,
                              walk(horizon, drifts.get(hypothesis)[place], random.branch(place)));
                        },
                    horizon -> builder.build(unknown, estimate, horizon.constant(0))));
          }
        });
    return inputs;
  }

  private static double[] walk(Horizon horizon, double variancePerSecond, RandomStream random) {
    double[] starts = horizon.starts();
    double[] path = new double[starts.length];
    for (int i = 1; i < path.length && variancePerSecond > 0; i++) {
      path[i] =
          Math.max(
              -REACH,
              Math.min(
                  REACH,
                  path[i - 1]
                      + Math.sqrt(variancePerSecond * (starts[i] - starts[i - 1]))
                          * random.normal()));
    }
    return path;
  }
}
