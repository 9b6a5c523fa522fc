package dev.gemel.connectors.log;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.gemel.connectors.internal.table.Formulas;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** Writes simulated visits as a visit log. */
@Internal
public final class VisitLogWriter implements AutoCloseable {
  private final CsvWriter csv;
  private final Model model;
  private final long start;
  private final DoubleFunction<String> labels;

  /** The run began at {@code start}. {@code labels} gives the text of a category's code. */
  public VisitLogWriter(Path path, Model model, Instant start, DoubleFunction<String> labels)
      throws IOException {
    this.labels = labels;
    this.model = model;
    this.start = Event.micros(start);
    csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(path);
    csv.writeRecord(
        Stream.concat(
                Stream.of(
                    "entity", "station", "class", "arrived", "started", "ended", "outcome",
                    "server"),
                model.attributes().stream().map(attribute -> Formulas.asText(attribute.name())))
            .toList());
  }

  public void write(Visit visit) {
    Map<String, String> attributes = model.format(visit.attributes(), labels);
    Stream<String> cells =
        Stream.of(
            visit.name(),
            Formulas.asText(model.stations().get(visit.station()).name()),
            Formulas.asText(model.sources().get(visit.source()).name()),
            time(visit.arrived()),
            time(visit.started()),
            time(visit.ended()),
            visit.outcome() == Visit.Outcome.UNFINISHED
                ? ""
                : visit.outcome().name().toLowerCase(Locale.ROOT),
            Formulas.asText(visit.server()));
    csv.writeRecord(
        Stream.concat(
                cells, model.attributes().stream().map(attribute -> cell(attribute, attributes)))
            .toList());
  }

  private static String cell(Attribute attribute, Map<String, String> values) {
    String text = values.getOrDefault(attribute.name(), "");
    return attribute.category() ? Formulas.asText(text) : text;
  }

  @Override
  public void close() throws IOException {
    csv.close();
  }

  private String time(double seconds) {
    return Double.isNaN(seconds) ? "" : Event.instant(start + Event.micros(seconds)).toString();
  }
}
