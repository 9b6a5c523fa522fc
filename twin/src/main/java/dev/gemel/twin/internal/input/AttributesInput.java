package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.entity.AttributeSampler;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.GivenAttributes;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of a source's entities to come. Those that the model does not give are drawn
 * together, from one past entity: among the latest, or as far back as the horizon is long, or any
 * if the source's arrivals do not drift. A Bayesian bootstrap over blocks of consecutive entities
 * gives the uncertainty of their mix, which allows for like entities coming in runs.
 */
public final class AttributesInput
    extends InputKind<GivenAttributes, AttributesInput.Mix, AttributeSampler> {

  /**
   * Past entities in blocks, within which all have one weight, with the running sums of the blocks'
   * weights.
   */
  public static final class Mix {
    private final List<List<double[]>> blocks;
    private final double[] cumulative;
    private final Map<String, Double> means;

    private Mix(List<List<double[]>> blocks, double[] weights, Map<String, Double> means) {
      this.blocks = blocks;
      this.means = means;
      cumulative = RandomStream.cumulative(weights);
    }

    private double[] sample(RandomStream random) {
      List<double[]> block = blocks.get(random.pick(cumulative));
      return block.get(random.below(block.size()));
    }
  }

  AttributesInput() {
    super(Scope.SOURCE, "attributes", Unit.COUNT);
  }

  /** The name under which the posteriors count the known values of one attribute. */
  public static String name(SourceSpec source, Attribute attribute) {
    return source.name() + ".attributes." + attribute.name();
  }

  @Override
  public ByClass<GivenAttributes> declared(Model model, int owner) {
    return new ByClass<>(
        model.attributes().isEmpty() ? null : model.sources().get(owner).attributes(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<Mix> id, GivenAttributes given) {
    return new Learner(model, id);
  }

  @Override
  Posterior<Mix> posterior(
      InputId<Mix> id, GivenAttributes given, Context context, Supplier<Posterior<Mix>> learned) {
    return learned.get();
  }

  @Override
  public Function<Mix, AttributeSampler> toEngine(
      InputId<Mix> id, GivenAttributes given, Model model, Horizon horizon) {
    return mix ->
        given.distributions().isEmpty()
            ? mix::sample
            : random -> {
              double[] values = mix.sample(random).clone();
              given
                  .distributions()
                  .forEach((index, distribution) -> values[index] = distribution.sample(random));
              return values;
            };
  }

  @Override
  public @Nullable AttributeSampler inFilter(
      InputId<Mix> id, GivenAttributes given, Parameters parameters) {
    return null;
  }

  @Override
  public Function<Mix, double[]> features(Posterior<Mix> posterior, Horizon horizon) {
    Map<String, Double> usual = posterior.estimate(horizon).means;
    return mix ->
        usual.entrySet().stream()
            .mapToDouble(
                mean ->
                    mix.means.getOrDefault(mean.getKey(), 0.0) / (Math.abs(mean.getValue()) + 1e-9))
            .toArray();
  }

  @Override
  public Map<String, ToDoubleFunction<Mix>> summaries(GivenAttributes given, Model model) {
    return Map.of();
  }

  @Override
  public Map<String, Double> values(Mix mix) {
    return mix.means;
  }

  private static final class Learner extends InputLearner {
    private final InputId<Mix> id;
    @Stored private EntitySample sample = new EntitySample();

    Learner(Model model, InputId<Mix> id) {
      super(model, id, "");
      this.id = id;
    }

    @Override
    public void described(String entity, double[] attributes, double time) {
      sample.add(entity, time, attributes);
    }

    @Override
    void restore(Saved saved, Renumbering renumbering) {
      restore(saved);
      sample.renumber(renumbering);
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      List<EntitySample.Member> all = completed(into);
      boolean constant =
          model.sources().get(id.owner()).arrivals() instanceof Learned learn && !learn.drifts();
      Function<Horizon, Function<DoubleSupplier, Mix>> mixes =
          horizon ->
              bootstrap(
                  all.stream()
                      .filter(
                          each ->
                              constant
                                  || each.weight() == 1
                                  || each.time() >= at - horizon.length())
                      .toList());
      into.put(
          id,
          Posterior.of(
              "past entities",
              sample.entities(),
              horizon -> mixes.apply(horizon).compose((RandomStream random) -> random::exponential),
              horizon -> mixes.apply(horizon).apply(() -> 1)));
    }

    /** The mix, given a source of the blocks' random weights. */
    private Function<DoubleSupplier, Mix> bootstrap(List<EntitySample.Member> members) {
      double size = Math.sqrt(members.size()) / 2;
      List<List<double[]>> blocks = new ArrayList<>();
      DoubleStream.Builder sizes = DoubleStream.builder();
      for (int from = 0, until = 0; from < members.size(); from = until) {
        while (until < members.size()
            && until - from < size
            && members.get(until).weight() == members.get(from).weight()) {
          until++;
        }
        blocks.add(
            members.subList(from, until).stream().map(EntitySample.Member::attributes).toList());
        sizes.add((double) (until - from) * (double) members.get(from).weight());
      }
      double[] counts = sizes.build().toArray();
      Map<String, double[]> blockMeans = new LinkedHashMap<>();
      for (int i = 0; i < model.attributes().size(); i++) {
        int index = i;
        if (!model.attributes().get(i).category()
            && !Double.isNaN(members.get(0).attributes()[i])) {
          blockMeans.put(
              "mean of " + model.attributes().get(i).name(),
              blocks.stream()
                  .mapToDouble(
                      block ->
                          block.stream().mapToDouble(row -> row[index]).average().orElseThrow())
                  .toArray());
        }
      }
      return weight -> {
        double[] weights =
            Arrays.stream(counts).map(count -> count * weight.getAsDouble()).toArray();
        Map<String, Double> means = new LinkedHashMap<>();
        blockMeans.forEach(
            (name, each) ->
                means.put(
                    name,
                    MathArrays.linearCombination(each, weights) / Arrays.stream(weights).sum()));
        return new Mix(blocks, weights, means);
      };
    }

    /** At least one. A number that an entity lacks is taken from another, at random. */
    private List<EntitySample.Member> completed(Posteriors into) {
      List<EntitySample.Member> members =
          sample.entities() == 0
              ? List.of(
                  new EntitySample.Member(
                      "",
                      0,
                      1,
                      DoubleStream.generate(() -> Double.NaN)
                          .limit(model.attributes().size())
                          .toArray()))
              : sample.members().stream()
                  .map(
                      each ->
                          new EntitySample.Member(
                              "", each.time(), each.weight(), each.attributes().clone()))
                  .toList();
      List<double[]> rows = members.stream().map(EntitySample.Member::attributes).toList();
      RandomStream random = RandomStream.of(0);
      for (int i = 0; i < model.attributes().size(); i++) {
        int index = i;
        double[] known =
            rows.stream()
                .mapToDouble(row -> row[index])
                .filter(value -> !Double.isNaN(value))
                .toArray();
        into.count(
            AttributesInput.name(model.sources().get(id.owner()), model.attributes().get(i)),
            known.length);
        if (known.length > 0 && !model.attributes().get(i).category()) {
          rows.stream()
              .filter(row -> Double.isNaN(row[index]))
              .forEach(row -> row[index] = known[random.below(known.length)]);
        }
      }
      return members;
    }
  }
}
