package dev.gemel.connectors.internal.json;

import dev.gemel.connectors.model.Conditions;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.internal.metric.EntityMetric;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of a forecast beyond its usual metrics, as it was written.
 *
 * @param metrics such as {@code agents.p95_wait}
 * @param conditions such as {@code agents.mean_wait>2m}
 * @param counts to be reached, such as {@code system.throughput>=500}
 * @param arriving the class of someone who arrives now, whose wait is asked for
 */
public record Inquiry(
    Questions questions,
    List<String> metrics,
    List<String> conditions,
    List<String> counts,
    @Nullable String arriving) {
  /** The file with all that has to be measured. It refuses a metric that cannot be. */
  public ModelFile measuredIn(ModelFile file) {
    metrics.forEach(file::requireMetric);
    return file.measuring(
        Stream.of(
                EntityMetric.usual(file.model()).stream(),
                metrics.stream(),
                conditions.stream().map(Conditions::metricOf))
            .flatMap(names -> names)
            .toList());
  }
}
