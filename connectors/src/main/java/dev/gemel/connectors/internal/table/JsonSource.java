package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON objects in a list, or one after another over several lines each. */
final class JsonSource implements RowSource {
  private static final Pattern SPREAD = Pattern.compile("\\s*(\\[\\s*\\{|\\{\\h*\\R)");

  private final JsonRows rows = new JsonRows(true);
  private final Reader text;
  private final JsonParser stream;
  private final String name;

  JsonSource(Reader text, String name) throws IOException {
    this.text = text;
    this.name = name;
    stream = JsonRows.JSON.createParser(text);
  }

  static boolean recognises(String start) {
    return SPREAD.matcher(start).lookingAt();
  }

  /** A syntax error refuses the file, since there is no line at which to resume. */
  @Override
  public @Nullable Row next() throws IOException {
    try {
      for (JsonToken token = stream.nextToken(); token != null; token = stream.nextToken()) {
        long line = stream.currentTokenLocation().getLineNr();
        if (token == JsonToken.START_OBJECT) {
          return rows.object(stream, line);
        }
        if (token.isScalarValue()) {
          return Row.faulty(line, quote(stream.getText()) + " is not a JSON object; remove it");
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
