package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;

/**
 * Records that other projects' encoders have made of six simulated visits, and a mock of their
 * registry.
 */
public final class Encoded implements AutoCloseable {
  public static final JsonNode ALL = load();

  /** What the registry answers with, if that is not the schema. */
  public volatile int status = 200;

  private final HttpServer server;

  /** It wants the login {@code reader:s3cret}. */
  public Encoded() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          JsonNode schema = ALL.get("schemas").get(exchange.getRequestURI().getPath());
          boolean known =
              ("Basic "
                      + Base64.getEncoder()
                          .encodeToString("reader:s3cret".getBytes(StandardCharsets.UTF_8)))
                  .equals(exchange.getRequestHeaders().getFirst("Authorization"));
          int code = !known ? 401 : status != 200 ? status : schema == null ? 404 : 200;
          byte[] body =
              (code == 200 ? schema.toString() : "{\"error_code\": " + code + "03}")
                  .getBytes(StandardCharsets.UTF_8);
          exchange.sendResponseHeaders(code, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    server.start();
  }

  public String url() {
    return "http://reader:s3cret@127.0.0.1:" + server.getAddress().getPort();
  }

  public static List<RawRecord> records(String format) {
    return ALL.at("/records/" + format)
        .valueStream()
        .map(
            record ->
                new RawRecord(
                    bytes(record.get("value")),
                    name ->
                        record.path("headers").has(name)
                            ? bytes(record.get("headers").get(name))
                            : null))
        .toList();
  }

  static byte[] bytes(JsonNode base64) {
    return Base64.getDecoder().decode(base64.asText());
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private static JsonNode load() {
    try (InputStream in = Encoded.class.getResourceAsStream("/wire/encoded.json")) {
      return new ObjectMapper().readTree(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
