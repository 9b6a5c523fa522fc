package dev.gemel.twin.forecast;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.kernel.Replications;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.attribution.Attribution;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.program.ProgramPosterior;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The runs of one forecast of a model that is written in Java. */
final class ProgramRuns {
  private static final int MAX_ATTRIBUTED = 2000;

  private ProgramRuns() {}

  static Scenario scenario(
      Snapshot snapshot, ProgramPosterior posterior, double horizon, double warmup) {
    if (warmup > 0 || snapshot.hasKnownDemand()) {
      throw new BadInputException("a Java model takes no warm-up, orders or trace; leave them out");
    }
    return posterior.scenario(requireNonNull(snapshot.model().program()), horizon);
  }

  static Forecast forecast(
      Snapshot snapshot,
      ProgramPosterior posterior,
      Request request,
      Questions questions,
      Runnable progress) {
    if (questions.step() > 0 || questions.entity() != null) {
      throw new BadInputException(
          "a Java model has no bands and no entities; ask for its outputs alone");
    }
    Scenario scenario = scenario(snapshot, posterior, request.horizon(), request.warmup());
    int runs = request.replications();
    int groupSize = ForecastRuns.runsPerDraw(runs);
    IntFunction<Trial> trials =
        number -> new Trial(request.seed(), number, new Trial.Sampling(groupSize, false));
    double[][] values = new double[scenario.metrics().size()][runs];
    Replications.run(
        runs,
        request.threads(),
        number -> {
          ForecastRuns.record(scenario.run(trials.apply(number)).values(), values, number);
          progress.run();
        });
    Attribution attribution =
        new Attribution(
            IntStream.range(0, groupSize == 1 ? 0 : Math.min(MAX_ATTRIBUTED, runs / groupSize))
                .mapToObj(group -> posterior.features(trials.apply(group * groupSize)))
                .toList());
    Map<String, Forecast.Outcome> metrics = new LinkedHashMap<>();
    List<String> warnings = new ArrayList<>(snapshot.warnings());
    for (String name : scenario.metrics()) {
      double[] own = values[metrics.size()];
      metrics.put(
          name, Forecast.Outcome.of(new Draws(own), groupSize, attribution, attribution.inputs()));
      long cut = Arrays.stream(own).filter(value -> value == request.horizon()).count();
      if (cut > 0) {
        warnings.add(
            name
                + " reached the horizon in "
                + cut
                + " of the runs, so it may be longer; look further ahead");
      }
    }
    return new Forecast(
        snapshot,
        request,
        questions,
        Collections.unmodifiableMap(metrics),
        Map.of(),
        null,
        0,
        warnings);
  }

  /** The state variables are the further values of one input. */
  static Map<String, InputSummary> inputs(ProgramPosterior posterior) {
    Map<String, InputSummary> inputs = new LinkedHashMap<>();
    inputs.put(
        ProgramPosterior.STATE,
        new InputSummary(
            "particles", posterior.readings(), null, Map.of(), true, posterior.state()));
    posterior
        .durations()
        .forEach(
            (name, doubt) -> {
              RandomStream random = RandomStream.of(0);
              Draws means =
                  new Draws(
                      DoubleStream.generate(() -> doubt.draw(random).mean())
                          .limit(InputSummary.DRAWS)
                          .toArray());
              inputs.put(
                  name,
                  new InputSummary(
                      doubt.family(),
                      doubt.observations(),
                      means,
                      Map.of(),
                      !doubt.family().equals("given")));
            });
    return inputs;
  }
}
