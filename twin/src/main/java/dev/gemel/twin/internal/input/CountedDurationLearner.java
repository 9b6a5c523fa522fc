package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.aggregate.Completions;
import dev.gemel.inference.internal.aggregate.CycleTimeLearner;
import dev.gemel.inference.internal.aggregate.CycleTimeLearner.Cycle;
import dev.gemel.inference.internal.aggregate.Intensity;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.plant.MachineObservation;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Learns a service or a patience from counts and the time behind them, for each product. Once it
 * has data, its posterior replaces that of single durations.
 *
 * <p>Where products are no classes of the model, a machine goes on with its present one, and
 * changes as often as in the past, to another in proportion to its past time.
 */
final class CountedDurationLearner extends InputLearner {
  private static final int MAX_PRODUCTS = 20;

  private final InputId<TimeScaledDurations> id;
  private final Phase phase;
  private final Learned learn;
  private final List<String> signals;
  private final String terms;

  /** The one that was made last comes last. */
  private Map<String, CycleTimeLearner> products = new LinkedHashMap<>();

  @Stored private double switches;
  @Stored private boolean tellsShape = true;

  /** By machine, its latest product. */
  @Stored private KeyedRecords<Making> making = new KeyedRecords<>(Making.class, Making::server);

  private record Making(String server, String product) {}

  /** Services that were timed in this instant, whose signals the station has yet to give. */
  private List<Completions> timed = List.of();

  CountedDurationLearner(Model model, InputId<TimeScaledDurations> id, Phase phase, Learned learn) {
    super(model, id, "");
    this.id = id;
    this.phase = phase;
    this.learn = learn;
    signals =
        phase == Phase.SERVICE
            ? model.stations().get(id.owner()).machines().speedSignals()
            : List.of();
    terms = CheckpointCompatibility.terms(learn, model) + signals;
  }

  @Override
  public InputLearner copy() {
    CountedDurationLearner copy = (CountedDurationLearner) super.copy();
    copy.products = new LinkedHashMap<>(products);
    copy.products.replaceAll((product, learner) -> learner.copy());
    return copy;
  }

  @Override
  public void machineObserved(MachineObservation observation, double now, StationMirror station) {
    if (observation instanceof MachineObservation.Counted counted && counted.phase() == phase) {
      Making before = making.get(counted.server());
      switches += before == null || before.product.equals(counted.product()) ? 0 : 1;
      making.put(new Making(counted.server(), counted.product()));
      tellsShape = counted.tellsShape();
      learner(counted.product())
          .observe(counted.ended().with(station.signals().values(counted.server(), signals, now)));
    }
  }

  @Override
  public void durationObserved(
      Phase observed,
      EntityHistory entity,
      double from,
      double until,
      boolean ended,
      double resolution) {
    if (observed == phase && !signals.isEmpty()) {
      timed =
          Stream.concat(
                  timed.stream(),
                  Stream.of(
                      new Completions(
                          from, until, ended ? 1 : 0, until - from, 0, 0, new double[0])))
              .toList();
    }
  }

  @Override
  public void settle(double now, StationMirror station, double resolution) {
    for (Completions service : timed) {
      learner("").observe(service.with(station.signals().values("", signals, now)));
    }
    timed = List.of();
  }

  private CycleTimeLearner learner(String product) {
    CycleTimeLearner known = products.remove(product);
    CycleTimeLearner learner =
        known == null
            ? new CycleTimeLearner(model.slots(), learn.drifts(), learn.prior(), signals.size())
            : known;
    products.put(product, learner);
    if (products.size() > Math.max(MAX_PRODUCTS, model.sources().size() + 1)) {
      products.remove(products.keySet().iterator().next());
    }
    return learner;
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    if (products.isEmpty()) {
      return;
    }
    StationMirror station = mirror.station(id.owner());
    List<String> names = List.copyOf(products.keySet());
    List<Posterior<Cycle>> cycles =
        products.values().stream().map(each -> each.posterior(at)).toList();
    List<Change> changes = List.copyOf(products.values()).get(names.size() - 1).changes();
    boolean byClass = model.classesAt(id.owner()).size() > 1;
    into.putBySignals(
        id, under -> durations(mixed(names, cycles, !byClass), under, station), changes);
    for (int source = 0; source < model.sources().size() && byClass; source++) {
      int own = names.indexOf(model.sources().get(source).name());
      into.remove(id.forClass(source));
      if (own >= 0) {
        into.putBySignals(
            id.forClass(source),
            under ->
                durations(
                    cycles.get(own).map((horizon, cycle) -> new Mix(cycle, Map.of())),
                    under,
                    station),
            requireNonNull(products.get(names.get(own))).changes());
      }
    }
  }

  /** The cycle over a horizon, and the present mean of each product. */
  private record Mix(Cycle cycle, Map<String, Double> means) {}

  private Posterior<TimeScaledDurations> durations(
      Posterior<Mix> mixes, Model under, StationMirror station) {
    LearnedFamily family =
        learn.family() != null
            ? learn.family()
            : tellsShape && phase == Phase.SERVICE
                ? LearnedFamily.GAMMA
                : LearnedFamily.EXPONENTIAL;
    Posterior<TimeScaledDurations> joint =
        mixes.with(
            SignalPaths.of(signals, under.stations().get(id.owner()).machines(), station),
            (mix, paths) -> {
              Map<String, Double> values = new LinkedHashMap<>(mix.means);
              values.putAll(SignalPaths.effects(signals, mix.cycle.rate(), -1));
              return mix.cycle
                  .durations(family, paths)
                  .with(new TimeScaledDurations.Dependence(null, null, values));
            });
    return Posterior.of(family.label(), joint.observations(), joint::sampler, joint::estimate);
  }

  private Posterior<Mix> mixed(List<String> names, List<Posterior<Cycle>> cycles, boolean listed) {
    double[] times = products.values().stream().mapToDouble(CycleTimeLearner::busy).toArray();
    double rate = switches / StatUtils.sum(times);
    int[] present =
        making.all().stream()
            .mapToInt(it -> names.indexOf(it.product))
            .filter(i -> i >= 0)
            .toArray();
    BiFunction<List<Cycle>, Cycle, Mix> described =
        (all, cycle) -> {
          Map<String, Double> means = new TreeMap<>();
          for (int i = 0; i < all.size() && all.size() > 1 && listed; i++) {
            means.put(
                "seconds for "
                    + (names.get(i).isEmpty() ? "no product" : "product " + names.get(i)),
                1 / all.get(i).rate().levels()[0]);
          }
          return new Mix(cycle, means);
        };
    int[] machines =
        present.length == 0
            ? new int[] {names.size() - 1}
            : Arrays.copyOf(present, Math.min(present.length, MAX_PRODUCTS));
    return Posterior.of(
        "rate",
        cycles.stream().mapToLong(Posterior::observations).sum(),
        horizon -> {
          List<Function<RandomStream, Cycle>> samplers =
              cycles.stream().map(each -> each.sampler(horizon)).toList();
          return random -> {
            List<Cycle> all = samplers.stream().map(sampler -> sampler.apply(random)).toList();
            return described.apply(all, path(all, machines, horizon, times, rate, random));
          };
        },
        horizon -> {
          List<Cycle> all = cycles.stream().map(each -> each.estimate(horizon)).toList();
          return described.apply(all, path(all, machines, horizon, times, 0, RandomStream.of(0)));
        });
  }

  /** The mean rate of machines that start with these products. The shape is that of the first. */
  private static Cycle path(
      List<Cycle> all,
      int[] machines,
      Horizon horizon,
      double[] times,
      double switching,
      RandomStream random) {
    if (all.size() == 1) {
      return all.get(0);
    }
    double[] starts = horizon.starts();
    double[] levels = new double[starts.length];
    double[] cumulative = RandomStream.cumulative(times);
    for (int product : machines) {
      double change = random.exponential() / switching;
      for (int step = 0, made = product; step < starts.length; step++) {
        if (starts[step] > change) {
          made = random.pick(cumulative);
          change = starts[step] + random.exponential() / switching;
        }
        levels[step] += all.get(made).rate().levels()[step] / machines.length;
      }
    }
    Cycle first = all.get(machines[0]);
    return new Cycle(
        new Intensity(levels, first.rate().means(), first.rate().slopes()), first.variation());
  }

  @Override
  public void saveIn(Saved owner) {
    if (!products.isEmpty()) {
      owner.put(
          "counted " + key(),
          save()
              .put("terms", terms)
              .putTexts("products", products.keySet())
              .putAll("learners", products.values(), CycleTimeLearner::save));
    }
  }

  @Override
  public boolean restoreFrom(Saved owner, CheckpointCompatibility compatibility) {
    if (owner.find("counted " + key()).isPresent()) {
      compatibility
          .take(owner, "counted " + key(), terms, name())
          .ifPresent(
              saved -> {
                restore(saved);
                List<String> names = saved.texts("products");
                for (int i = 0; i < names.size(); i++) {
                  learner(names.get(i)).restore(saved.parts("learners").get(i));
                }
              });
    }
    return true;
  }
}
