package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON objects: one on each line, or in a list, or one after another over several lines each. */
final class JsonSource implements RowSource {
  private static final Pattern SPREAD = Pattern.compile("\\s*(\\[\\s*\\{|\\{\\h*\\R)");

  private final JsonRows rows = new JsonRows(true);
  private final Reader text;
  private final BoundedLines lines;
  private final @Nullable JsonParser parser;
  private final String name;
  private long line;

  JsonSource(Reader text, String start, String name) throws IOException {
    this.text = text;
    this.name = name;
    lines = new BoundedLines(text, JsonRows.LONGEST + 1);
    parser = SPREAD.matcher(start).lookingAt() ? JsonRows.JSON.createParser(text) : null;
  }

  static boolean recognises(String start) {
    return SPREAD.matcher(start).lookingAt()
        || start
            .lines()
            .map(TextFile::trim)
            .filter(line -> !line.isEmpty())
            .limit(5)
            .anyMatch(line -> line.startsWith("{"));
  }

  @Override
  public @Nullable Row next() throws IOException {
    if (parser != null) {
      return next(parser);
    }
    for (String json = lines.next(); json != null; json = lines.next()) {
      line++;
      if (!TextFile.trim(json).isEmpty()) {
        return rows.parse(json, line);
      }
    }
    return null;
  }

  /** A fault in the syntax leaves no line to go on from, so it refuses the file. */
  private @Nullable Row next(JsonParser stream) throws IOException {
    try {
      for (JsonToken token = stream.nextToken(); token != null; token = stream.nextToken()) {
        line = stream.currentTokenLocation().getLineNr();
        if (token == JsonToken.START_OBJECT) {
          return rows.object(stream, line);
        }
        if (token.isScalarValue()) {
          return JsonRows.faulty(
              line, quote(stream.getText()) + " is not a JSON object; remove it");
        }
      }
      return null;
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          name
              + ", line "
              + stream.currentLocation().getLineNr()
              + ": this is not valid JSON; look for a missing or stray comma, quote or bracket");
    }
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
