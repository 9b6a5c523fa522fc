package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.text.Decompression;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.jspecify.annotations.Nullable;

/**
 * A table in a file, to be read once: delimited text, a workbook, Parquet, JSON lines, a JSON list,
 * XES or a bare list of numbers, gzipped or not. The format is detected from the content, never
 * from the name.
 */
public final class Table implements AutoCloseable {
  private static final int PREVIEW_ROWS = 200;
  private static final int PREVIEW_CHARACTERS = 1 << 16;

  private final String name;
  private final RowSource source;
  private final Header header;
  private final List<Row> preview = new ArrayList<>();

  private Table(String name, RowSource source, Predicate<String> known) throws IOException {
    this.name = name;
    this.source = source;
    List<Row> first = new ArrayList<>();
    for (Row row = source.next();
        row != null;
        row = first.size() < PREVIEW_ROWS ? source.next() : null) {
      first.add(row);
    }
    header = isKeyed() ? Header.ofKeys(first) : Header.among(first, known);
    first.forEach(row -> header.name(row).ifPresent(preview::add));
  }

  /**
   * Opens a file, or standard input if the path is {@code -}.
   *
   * @param known recognises the expected column names, which helps to find the header
   */
  public static Table open(
      Path path, @Nullable String sheet, Predicate<String> known, Consumer<String> warnings) {
    return open(path, sheet, known, new JsonRows(true, known), warnings);
  }

  /**
   * The same, but a file whose first lines {@code records} can decode is read as one record a line.
   */
  public static Table open(
      Path path,
      @Nullable String sheet,
      Predicate<String> known,
      RecordParser records,
      Consumer<String> warnings) {
    String name = TextFile.name(path);
    try {
      InputStream bytes = TextFile.bytes(path);
      try {
        Table table = new Table(name, source(bytes, name, sheet, known, records, warnings), known);
        table.header.warning().ifPresent(text -> warnings.accept(name + ": " + text));
        return table;
      } catch (IOException | RuntimeException e) {
        bytes.close();
        throw e;
      }
    } catch (IOException | UncheckedIOException e) {
      throw unusable(path, e);
    }
  }

  /** Rows that bring their own names, such as a topic's. */
  public static Table of(String name, List<Row> rows) {
    Iterator<Row> each = rows.iterator();
    try {
      return new Table(name, () -> each.hasNext() ? each.next() : null, column -> false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static RowSource source(
      InputStream bytes,
      String name,
      @Nullable String sheet,
      Predicate<String> known,
      RecordParser records,
      Consumer<String> warnings)
      throws IOException {
    bytes.mark(4);
    byte[] head = bytes.readNBytes(4);
    bytes.reset();
    if (head.length == 4 && ReadableWorkbook.isOOXMLZipHeader(head)) {
      try (bytes) {
        return SheetSource.open(
            IsoDateCells.asText(Decompression.checkedZip(bytes)), name, sheet, known, warnings);
      }
    }
    if (sheet != null) {
      throw new BadInputException(name + " is not a workbook and has no sheets; leave out --sheet");
    }
    if (ParquetFile.recognises(head)) {
      return ParquetFile.open(bytes, name, records);
    }
    BufferedReader text = TextFile.open(bytes, name, warnings);
    char[] block = new char[PREVIEW_CHARACTERS];
    text.mark(PREVIEW_CHARACTERS + 1);
    int length = 0;
    for (int n = 0;
        n >= 0 && length < block.length;
        n = text.read(block, length, block.length - length)) {
      length += n;
    }
    text.reset();
    String start = new String(block, 0, length);
    if (XesSource.recognises(start)) {
      return new XesSource(text, name);
    }
    if (JsonSource.recognises(start, length < block.length)) {
      return new JsonSource(text, name, records);
    }
    if (LineSource.firstLines(start)
        .flatMap(line -> records.decodeLine(line).stream())
        .anyMatch(row -> row.fault() == null)) {
      return new LineSource(text, records::decodeLine);
    }
    if (LineSource.firstLines(start).anyMatch(line -> line.startsWith("{"))) {
      return new LineSource(text, new JsonRows(true, known)::decodeLine);
    }
    return ListSource.recognises(start)
        ? new ListSource(text, start)
        : new DelimitedSource(text, Separator.of(start, known), name);
  }

  /** Distinct. A table with no header has the names 1, 2 and so on. */
  public List<String> names() {
    return header.names();
  }

  /** The line of the header, or 0 if the table has none. */
  public long headerLine() {
    return header.line();
  }

  /** Whether each row brings its own names, as a JSON object does. */
  public boolean isKeyed() {
    return !(source instanceof DelimitedSource
        || source instanceof ListSource
        || source instanceof SheetSource);
  }

  /** What separates its cells, or 0. */
  public char separator() {
    return source.separator();
  }

  /** The first rows, to choose columns by. */
  public List<Row> preview() {
    return Collections.unmodifiableList(preview);
  }

  /** What goes before a line number in a message. */
  public String linePrefix() {
    return name
        + (source instanceof SheetSource sheet
            ? ", sheet " + quote(sheet.name()) + ", row "
            : source instanceof TreeSource ? ", row " : ", line ");
  }

  public BadInputException headerFault(String message) {
    return new BadInputException(message).at(linePrefix() + Math.max(1, headerLine()));
  }

  /** A column's name without the number that tells it from another of the same name. */
  public static String writtenName(String name) {
    return name.replaceFirst(" \\(column \\d+\\)$", "");
  }

  /** Passes on every row below the header. */
  public void forEach(Consumer<Row> action) {
    preview.forEach(action);
    try {
      for (Row row = source.next(); row != null; row = source.next()) {
        header.name(row).ifPresent(action);
      }
    } catch (IOException | UncheckedIOException e) {
      throw unusable(Path.of(name), e);
    }
  }

  @Override
  public void close() {
    try {
      source.close();
    } catch (IOException e) {
      throw unusable(Path.of(name), e);
    }
  }

  private static BadInputException unusable(Path path, Exception e) {
    return TextFile.unusable(
        path, (IOException) (e instanceof UncheckedIOException ? requireNonNull(e.getCause()) : e));
  }
}
