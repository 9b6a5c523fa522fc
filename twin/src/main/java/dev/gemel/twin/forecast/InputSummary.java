package dev.gemel.twin.forecast;

import dev.gemel.des.flow.Routes;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.drift.Horizon;
import dev.gemel.inference.learn.Paced;
import dev.gemel.inference.learn.Posterior;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of one learned input.
 *
 * @param observations how many it rests on
 * @param mean draws of a duration's mean in seconds, or of the number of servers; null for routes
 * @param shares for routes, draws of the share that goes to each target
 */
public record InputSummary(
    String family, long observations, @Nullable Draws mean, Map<String, Draws> shares) {
  private static final int DRAWS = 1000;

  /** Every input of the model that is random or learned, as it stands at the start of a horizon. */
  static Map<String, InputSummary> of(Model model, Inputs inputs, Horizon now) {
    Map<String, InputSummary> all = new LinkedHashMap<>();
    for (Inputs.OfSource source : inputs.sources) {
      String name = source.spec().name();
      all.put(
          name + ".arrivals",
          ofMean(source.arrivals(), source.spec().arrivals(), now, Paced::meanAtStart));
      addShares(all, name, source.spec().to(), source.to(), model, now);
    }
    for (Inputs.OfStation station : inputs.stations) {
      StationSpec spec = station.spec();
      if (spec.servers() instanceof Learned) {
        all.put(
            spec.name() + ".servers",
            ofMean(station.servers(), spec.servers(), now, Inputs.Staff::atStart));
      }
      all.put(
          spec.name() + ".service",
          ofMean(station.service(), spec.service(), now, Paced::meanAtStart));
      if (station.patience() != null) {
        all.put(
            spec.name() + ".patience",
            ofMean(station.patience(), spec.patience(), now, Paced::meanAtStart));
      }
      addShares(all, spec.name(), spec.to(), station.to(), model, now);
    }
    return all;
  }

  private static <T> InputSummary ofMean(
      Posterior<T> posterior, @Nullable Object input, Horizon now, ToDoubleFunction<T> mean) {
    double[] means =
        sample(posterior, now, input instanceof Timing.Given ? 1 : DRAWS)
            .mapToDouble(mean)
            .toArray();
    return new InputSummary(
        posterior.family(), posterior.observations(), new Draws(means), Map.of());
  }

  private static void addShares(
      Map<String, InputSummary> all,
      String owner,
      Routing routing,
      Posterior<double[]> posterior,
      Model model,
      Horizon now) {
    if (!routing.isLearned()) {
      return;
    }
    List<double[]> draws = sample(posterior, now, DRAWS).toList();
    Map<String, Draws> shares = new LinkedHashMap<>();
    for (int target : routing.targets()) {
      int choice = shares.size();
      shares.put(
          target == Routes.EXIT ? "exit" : model.stations().get(target).name(),
          new Draws(draws.stream().mapToDouble(draw -> draw[choice]).toArray()));
    }
    all.put(
        owner + ".to",
        new InputSummary(posterior.family(), posterior.observations(), null, shares));
  }

  private static <T> Stream<T> sample(Posterior<T> posterior, Horizon now, int count) {
    Function<RandomStream, T> sampler = posterior.sampler(now);
    RandomStream random = RandomStream.of(0);
    return IntStream.range(0, count).mapToObj(i -> sampler.apply(random));
  }
}
