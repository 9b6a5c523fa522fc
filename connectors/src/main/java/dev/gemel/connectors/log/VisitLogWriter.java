package dev.gemel.connectors.log;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.gemel.connectors.internal.table.Formulas;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;

/** Writes simulated visits as a visit log. */
@Internal
public final class VisitLogWriter implements AutoCloseable {
  private final CsvWriter csv;
  private final Model model;
  private final long start;

  /** The run began at {@code start}. */
  public VisitLogWriter(Path path, Model model, Instant start) throws IOException {
    this.model = model;
    this.start = Event.micros(start);
    csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(path);
    csv.writeRecord(
        "entity", "station", "class", "arrived", "started", "ended", "outcome", "server");
  }

  public void write(Visit visit) {
    csv.writeRecord(
        visit.name(),
        Formulas.asText(model.stations().get(visit.station()).name()),
        Formulas.asText(model.sources().get(visit.source()).name()),
        time(visit.arrived()),
        time(visit.started()),
        time(visit.ended()),
        visit.outcome() == Visit.Outcome.UNFINISHED
            ? ""
            : visit.outcome().name().toLowerCase(Locale.ROOT),
        "");
  }

  @Override
  public void close() throws IOException {
    csv.close();
  }

  private String time(double seconds) {
    return Double.isNaN(seconds) ? "" : Event.instant(start + Event.micros(seconds)).toString();
  }
}
