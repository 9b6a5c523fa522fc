package dev.gemel.twin.forecast;

import dev.gemel.des.internal.Internal;
import dev.gemel.inference.internal.attribution.Attribution;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.score.VarianceSplit;
import dev.gemel.twin.internal.metric.MetricSet;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the window after a snapshot may hold.
 *
 * @param metrics by names such as {@code agents.mean_wait}
 * @param bands each metric in each step of the window, if that was asked for
 * @param events how many were simulated, in all runs
 */
public record Forecast(
    Snapshot from,
    Request request,
    Questions questions,
    Map<String, Outcome> metrics,
    Map<String, List<Draws>> bands,
    @Nullable Finish finish,
    long events,
    List<String> warnings,
    @Internal Map<String, PassageTimes> failures) {

  /**
   * {@code failures} are when each named machine first fails, by names such as {@code press.M2}.
   */
  @Internal
  public Forecast {}

  public Forecast(
      Snapshot from,
      Request request,
      Questions questions,
      Map<String, Outcome> metrics,
      Map<String, List<Draws>> bands,
      @Nullable Finish finish,
      long events,
      List<String> warnings) {
    this(from, request, questions, metrics, bands, finish, events, warnings, Map.of());
  }

  /**
   * One metric's value in each run, and where their variance comes from.
   *
   * @param epistemicByInput the epistemic variance in parts, largest first; empty if the runs are
   *     too few to name an input
   * @param uncorrected the draws as they were simulated, if the twin's record has corrected them
   */
  public record Outcome(
      Draws draws,
      VarianceSplit variance,
      Map<String, Double> epistemicByInput,
      @Nullable Draws uncorrected) {
    public Outcome(Draws draws, VarianceSplit variance, Map<String, Double> epistemicByInput) {
      this(draws, variance, epistemicByInput, null);
    }

    /** The variance that the correction has added. */
    public double modelErrorVariance() {
      return uncorrected == null ? 0 : Math.max(0, draws.variance() - uncorrected.variance());
    }

    /**
     * With these draws in place of its own. If they vary less, each part of the variance shrinks.
     */
    @Internal
    public Outcome corrected(Draws others) {
      double kept = draws.variance() > others.variance() ? others.variance() / draws.variance() : 1;
      Map<String, Double> parts = new LinkedHashMap<>(epistemicByInput);
      parts.replaceAll((input, part) -> kept * part);
      return new Outcome(
          others,
          new VarianceSplit(kept * variance.aleatory(), kept * variance.epistemic()),
          Collections.unmodifiableMap(parts),
          draws);
    }

    /** Each {@code groupSize} runs in a row share one draw of the attribution. */
    static Outcome of(
        Draws draws, int groupSize, Attribution attribution, Collection<String> candidates) {
      VarianceSplit variance = VarianceSplit.of(draws, groupSize);
      if (variance.epistemic() == 0) {
        return new Outcome(draws, variance, Map.of());
      }
      double[] values = draws.values();
      double[] means = new double[attribution.draws()];
      for (int run = 0; run < means.length * groupSize; run++) {
        means[run / groupSize] += values[run] / groupSize;
      }
      Map<String, Double> parts = attribution.explained(means, candidates);
      // What inputs do only together is shared out in proportion.
      double sum = parts.values().stream().mapToDouble(part -> part).sum();
      parts.replaceAll((input, part) -> variance.epistemic() * part / sum);
      return new Outcome(draws, variance, Collections.unmodifiableMap(parts));
    }
  }

  /** The metrics that a forecast of this model has. */
  public static List<String> metricNames(Model model) {
    return model.program() == null ? new MetricSet(model).names() : model.program().outputs();
  }

  public Outcome metric(String name) {
    Outcome outcome = metrics.get(name);
    if (outcome == null) {
      throw new BadInputException(
          "unknown metric "
              + BadInputException.quote(name)
              + "; "
              + Suggestion.of(name, metrics.keySet()));
    }
    return outcome;
  }
}
