package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.TextFile;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file with one record on each line, such as JSON lines. A record may give several rows. */
final class LineSource implements RowSource {
  private final Reader text;
  private final BoundedLines lines;
  private final Function<String, List<Row>> decoder;
  private final Deque<Row> pending = new ArrayDeque<>();
  private long line;

  LineSource(Reader text, Function<String, List<Row>> decoder) {
    this.text = text;
    this.decoder = decoder;
    lines = new BoundedLines(text, JsonRows.MAX_LENGTH + 1);
  }

  /** The lines by which a format is detected. There are several, since the first may be broken. */
  static Stream<String> firstLines(String start) {
    return start.lines().map(TextFile::trim).filter(line -> !line.isEmpty()).limit(5);
  }

  @Override
  public @Nullable Row next() throws IOException {
    while (pending.isEmpty()) {
      String record = lines.next();
      if (record == null) {
        return null;
      }
      line++;
      if (!TextFile.trim(record).isEmpty()) {
        pending.addAll(decoder.apply(record));
      }
    }
    return pending.remove().at(line);
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
