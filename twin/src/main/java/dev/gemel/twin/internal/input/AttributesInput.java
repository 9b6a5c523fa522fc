package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.entity.AttributeSampler;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.KeyedRecords;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.GivenAttributes;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import io.javalin.http.Context;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Scope;
import picocli.CommandLine.Parameters;

/**
 * The attributes of a source's entities to come. Those that the model does not give are drawn
 * together, from one recent entity. A Bayesian bootstrap over blocks of consecutive entities gives
 * the uncertainty of their mix, which allows for like entities coming in runs.
 */
public final class AttributesInput
    extends InputKind<GivenAttributes, AttributesInput.Mix, AttributeSampler> {
  private static final int RECENT = 2000;

  /** Recent entities in blocks of one size, with the running sums of the blocks' weights. */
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
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
    private record Described(String entity, double[] attributes) {}

    private final InputId<Mix> id;

    @Stored
    private KeyedRecords<Described> recent = new KeyedRecords<>(Described.class, Described::entity);

    Learner(Model model, InputId<Mix> id) {
      super(model, id, "");
      this.id = id;
    }

    @Override
    public void described(String entity, double[] attributes) {
      recent.put(new Described(entity, attributes));
      recent.limit(RECENT);
    }

    @Override
    void restore(Saved saved, Renumbering renumbering) {
      restore(saved);
      recent.update(
          old -> Optional.of(new Described(old.entity, renumbering.attributes(old.attributes))));
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      List<double[]> rows = completed(into);
      int size = (int) Math.ceil(Math.sqrt(rows.size()) / 2);
      List<List<double[]>> blocks =
          IntStream.iterate(0, from -> from < rows.size(), from -> from + size)
              .mapToObj(from -> rows.subList(from, Math.min(rows.size(), from + size)))
              .toList();
      Map<String, double[]> blockMeans = new LinkedHashMap<>();
      for (int i = 0; i < model.attributes().size(); i++) {
        int index = i;
        if (!model.attributes().get(i).category() && !Double.isNaN(rows.get(0)[i])) {
          blockMeans.put(
              "mean of " + model.attributes().get(i).name(),
              blocks.stream()
                  .mapToDouble(
                      block ->
                          block.stream().mapToDouble(row -> row[index]).average().orElseThrow())
                  .toArray());
        }
      }
      Function<DoubleSupplier, Mix> mix =
          weight -> {
            double[] weights =
                blocks.stream().mapToDouble(block -> block.size() * weight.getAsDouble()).toArray();
            Map<String, Double> means = new LinkedHashMap<>();
            blockMeans.forEach(
                (name, each) ->
                    means.put(
                        name,
                        MathArrays.linearCombination(each, weights)
                            / Arrays.stream(weights).sum()));
            return new Mix(blocks, weights, means);
          };
      into.put(
          id,
          Posterior.of(
              "recent entities",
              recent.size(),
              horizon -> random -> mix.apply(random::exponential),
              horizon -> mix.apply(() -> 1)));
    }

    /** At least one row. A number that an entity lacks is taken from another, at random. */
    private List<double[]> completed(Posteriors into) {
      List<double[]> rows =
          recent.size() == 0
              ? List.of(
                  DoubleStream.generate(() -> Double.NaN)
                      .limit(model.attributes().size())
                      .toArray())
              : recent.all().stream().map(each -> each.attributes.clone()).toList();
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
      return rows;
    }
  }
}
