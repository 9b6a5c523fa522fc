package dev.gemel.connectors.internal.http;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.gemel.connectors.internal.table.JsonRows;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.GZIPInputStream;

/** The text that a request has sent, and the records in it. */
final class PostedBody {
  private static final int MAX_RECORDS = 1_000_000;
  private static final JsonFactory JSON = new JsonFactory();

  private PostedBody() {}

  /** Unpacked, if it is gzipped. The limit in bytes holds before and after. */
  static String text(Context context, int most) throws IOException {
    String encoding = Objects.requireNonNullElse(context.header("Content-Encoding"), "identity");
    if (!encoding.matches("(?i)identity|(?:x-)?gzip")) {
      throw new HttpResponseException(
          415,
          "the encoding " + quote(encoding) + " cannot be read; send the body plain, or with gzip");
    }
    byte[] bytes =
        context.req().getContentLengthLong() > most
            ? null
            : context.bodyInputStream().readNBytes(most + 1);
    if (bytes != null
        && bytes.length > 2
        && bytes.length <= most
        && bytes[0] == 0x1F
        && bytes[1] == (byte) 0x8B) {
      try (InputStream packed = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
        bytes = packed.readNBytes(most + 1);
      } catch (IOException e) {
        throw new BadInputException("the gzipped body is cut short or damaged; send it again");
      }
    }
    if (bytes == null || bytes.length > most) {
      throw new HttpResponseException(
          413, "the body is over the limit of " + (most >> 20) + " MiB; send less at a time");
    }
    return TextFile.decode(bytes);
  }

  /** Its lines, or the objects of a JSON list or of JSON that runs over several lines. */
  static List<String> records(String text) {
    boolean spread =
        text.startsWith("[")
            || text.lines().findFirst().filter(line -> line.strip().equals("{")).isPresent();
    List<String> records =
        (spread ? objects(text) : Optional.<List<String>>empty())
            .orElseGet(
                () -> text.lines().filter(line -> !line.isBlank()).limit(MAX_RECORDS + 1).toList());
    if (records.size() > MAX_RECORDS) {
      throw new HttpResponseException(
          413,
          "the body has over "
              + MAX_RECORDS
              + " lines, so nothing was taken; send fewer at a time");
    }
    if (records.stream()
        .anyMatch(record -> record.getBytes(StandardCharsets.UTF_8).length > JsonRows.MAX_LENGTH)) {
      throw new BadInputException(
          "a line is over the limit of "
              + JsonRows.MAX_LENGTH
              + " bytes, so nothing was taken; send one event on each line");
    }
    return records;
  }

  /** Empty if the text is anything but objects and lists of them. */
  private static Optional<List<String>> objects(String text) {
    List<String> objects = new ArrayList<>();
    try (JsonParser parser = JSON.createParser(text)) {
      for (JsonToken token = parser.nextToken();
          token != null && objects.size() <= MAX_RECORDS;
          token = parser.nextToken()) {
        if (token == JsonToken.START_OBJECT) {
          int from = (int) parser.currentTokenLocation().getCharOffset();
          parser.skipChildren();
          objects.add(
              text.substring(from, (int) parser.currentTokenLocation().getCharOffset() + 1));
        } else if (token.isScalarValue()) {
          return Optional.empty();
        }
      }
      return Optional.of(objects);
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
