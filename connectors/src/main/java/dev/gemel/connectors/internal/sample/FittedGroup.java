package dev.gemel.connectors.internal.sample;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.fit.FittedInput;
import dev.gemel.inference.fit.Fitter;
import dev.gemel.inference.fit.Ranking;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.mcmc.Marginal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one sample after its fit.
 *
 * @param ranking null if only the empirical family was asked for
 * @param empirical the posterior of the mean, sd and median by Bayesian bootstrap, if asked for
 */
public record FittedGroup(
    SampleData.Group group,
    @Nullable Ranking ranking,
    Map<String, Marginal> empirical,
    FittedInput input,
    List<String> findings) {
  /** The statistics by which the empirical family is summed up. */
  public static final Map<String, ToDoubleFunction<Distribution>> STATISTICS =
      Collections.unmodifiableMap(
          new TreeMap<>(
              Map.of(
                  "mean",
                  Distribution::mean,
                  "median",
                  draw -> draw.quantile(0.5),
                  "sd",
                  draw -> Math.sqrt(draw.variance()))));

  private static final int DRAWS = 1000;

  /**
   * Fits with the fitter, if there is one, and by Bayesian bootstrap, if that is given a stream.
   *
   * @throws IllegalArgumentException if the sample allows no fit
   */
  public static FittedGroup of(
      SampleData.Group group,
      @Nullable Fitter fitter,
      @Nullable RandomStream bootstrap,
      DoubleConsumer progress) {
    Ranking ranking = fitter == null ? null : fitter.fit(group.sample(), progress);
    FittedInput input = ranking == null ? FittedInput.of(group.sample()) : FittedInput.of(ranking);
    List<String> findings = new ArrayList<>(Findings.ofSample(group));
    if (ranking != null) {
      findings.addAll(Findings.ofRanking(ranking));
    }
    Map<String, Marginal> empirical = new LinkedHashMap<>();
    if (bootstrap != null) {
      findings.addAll(Findings.ofEmpirical(group.sample()));
      Doubt doubt = input.empirical();
      Chains draws =
          new Chains(
              new double[][][] {
                Stream.generate(() -> doubt.draw(bootstrap))
                    .limit(DRAWS)
                    .map(
                        draw ->
                            STATISTICS.values().stream()
                                .mapToDouble(statistic -> statistic.applyAsDouble(draw))
                                .toArray())
                    .toArray(double[][]::new)
              },
              0);
      STATISTICS.keySet().forEach(name -> empirical.put(name, draws.marginal(empirical.size())));
    }
    return new FittedGroup(group, ranking, empirical, input, findings);
  }
}
