package dev.gemel.twin.forecast;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.model.Balking;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of one input.
 *
 * @param observations how many it rests on
 * @param mean draws of a duration's mean in seconds, or of a count; null for routes and balking
 * @param shares draws of the share that goes to each target, or that balks from so many waiting on
 */
public record InputSummary(
    String family,
    long observations,
    @Nullable Draws mean,
    Map<String, Draws> shares,
    boolean doubtful) {
  private static final int DRAWS = 1000;

  /** Every input of the model that is random or learned, as it stands at the start of a horizon. */
  static Map<String, InputSummary> of(Inputs inputs, Horizon now) {
    Map<String, InputSummary> all = new LinkedHashMap<>();
    Consumer<Inputs.Input<TimeScaledDurations>> timing =
        input -> all.put(input.name(), ofMean(input, now, TimeScaledDurations::meanAtStart));
    Consumer<Inputs.Onward> routes =
        onward -> {
          if (onward.routing().isLearned()) {
            all.put(
                onward.shares().name(),
                ofShares(
                    onward.shares(),
                    now,
                    onward.routing().targets().stream()
                        .map(
                            target ->
                                target == Routes.EXIT
                                    ? "exit"
                                    : inputs.model.stations().get(target).name())
                        .toList()));
          }
        };
    for (Inputs.OfSource source : inputs.sources) {
      timing.accept(source.arrivals());
      Optional.ofNullable(source.batch()).ifPresent(timing);
      routes.accept(source.to());
    }
    for (Inputs.OfStation station : inputs.stations) {
      if (station.servers().doubtful()) {
        all.put(station.servers().name(), ofMean(station.servers(), now, Inputs.Staff::atStart));
      }
      station.phases().values().stream().flatMap(ByClass::values).forEach(timing);
      Optional.ofNullable(station.learnedBalking())
          .ifPresent(
              input ->
                  all.put(
                      input.name(),
                      ofShares(
                          input,
                          now,
                          Balking.LEARNED_STEPS.stream().map(String::valueOf).toList())));
      station.to().values().forEach(routes);
    }
    return all;
  }

  private static <T> InputSummary ofMean(
      Inputs.Input<T> input, Horizon now, ToDoubleFunction<T> mean) {
    return new InputSummary(
        input.posterior().family(),
        input.posterior().observations(),
        new Draws(sample(input, now).mapToDouble(mean).toArray()),
        Map.of(),
        input.doubtful());
  }

  private static InputSummary ofShares(
      Inputs.Input<double[]> input, Horizon now, List<String> names) {
    List<double[]> draws = sample(input, now).toList();
    Map<String, Draws> shares = new LinkedHashMap<>();
    for (String name : names) {
      int choice = shares.size();
      shares.put(name, new Draws(draws.stream().mapToDouble(draw -> draw[choice]).toArray()));
    }
    return new InputSummary(
        input.posterior().family(), input.posterior().observations(), null, shares, true);
  }

  private static <T> Stream<T> sample(Inputs.Input<T> input, Horizon now) {
    Function<RandomStream, T> sampler = input.posterior().sampler(now);
    RandomStream random = RandomStream.of(0);
    return IntStream.range(0, input.doubtful() ? DRAWS : 1).mapToObj(i -> sampler.apply(random));
  }
}
