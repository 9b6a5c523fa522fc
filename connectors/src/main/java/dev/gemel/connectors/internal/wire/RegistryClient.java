package dev.gemel.connectors.internal.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Asks a schema registry by its REST API. A record must not be rejected because the registry is
 * away or refuses the login, so a request is repeated until it is answered. Thread-safe.
 */
public final class RegistryClient implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MAX_BYTES = 4 << 20;
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final long PAUSE_MS = 500;

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final String url;
  private final @Nullable String authorization;
  private final boolean waits;
  private final Consumer<String> warnings;
  private volatile @Nullable String trouble;
  private volatile boolean closed;

  /**
   * @param address may have {@code USER:PASSWORD@} before its host
   * @param settings of Kafka's clients, which may hold the login under Confluent's names
   * @param waits false to give up at the first failure
   */
  public RegistryClient(
      String address, Map<String, Object> settings, boolean waits, Consumer<String> warnings) {
    Matcher parts =
        Pattern.compile("(https?://)(?:(.*)@)?([\\w.\\[\\]:-]+(?:/[\\w./-]*?)?)/?")
            .matcher(address);
    if (!parts.matches()) {
      throw new BadInputException(
          "--schema-registry: write an address like https://registry.example.com:8081");
    }
    url = parts.group(1) + parts.group(3);
    Optional<Object> login =
        Stream.of(
                parts.group(2) == null
                    ? null
                    : URLDecoder.decode(
                        parts.group(2).replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"),
                        StandardCharsets.UTF_8),
                settings.get("basic.auth.user.info"),
                settings.get("schema.registry.basic.auth.user.info"))
            .filter(Objects::nonNull)
            .findFirst();
    authorization =
        login
            .map(
                pair ->
                    "Basic "
                        + Base64.getEncoder()
                            .encodeToString(pair.toString().getBytes(StandardCharsets.UTF_8)))
            .or(
                () ->
                    Optional.ofNullable(settings.get("bearer.auth.token"))
                        .map(token -> "Bearer " + token))
            .orElse(null);
    this.waits = waits;
    this.warnings = warnings;
  }

  /** Why records are being held up, if they are. */
  public Optional<String> trouble() {
    return Optional.ofNullable(trouble);
  }

  static String escaped(String segment) {
    return URLEncoder.encode(segment, StandardCharsets.UTF_8).replace("+", "%20");
  }

  /**
   * Empty if the registry has nothing there.
   *
   * @throws CancellationException if it gives up
   */
  Optional<JsonNode> get(String path) {
    try {
      for (; !closed; Thread.sleep(PAUSE_MS)) {
        try {
          Optional<JsonNode> answer = ask(path);
          if (trouble != null) {
            warnings.accept("the schema registry at " + url + " answers again");
          }
          trouble = null;
          return answer;
        } catch (IOException e) {
          String why =
              "the schema registry at "
                  + url
                  + " "
                  + (e instanceof Refusal ? e.getMessage() : "does not answer");
          if (!waits) {
            throw new CancellationException(why);
          } else if (!why.equals(trouble)) {
            warnings.accept(why + "; records wait in their topic until it is mended");
          }
          trouble = why;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new CancellationException("stopped while waiting for the schema registry");
  }

  private Optional<JsonNode> ask(String path) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + path))
            .timeout(TIMEOUT)
            .header("Accept", "application/vnd.schemaregistry.v1+json, application/json");
    if (authorization != null) {
      request.header("Authorization", authorization);
    }
    HttpResponse<InputStream> response =
        client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    try (InputStream body = response.body()) {
      int status = response.statusCode();
      if (status == 401 || status == 403) {
        throw new Refusal(
            "refuses the login; set basic.auth.user.info or bearer.auth.token in --kafka-config");
      }
      JsonNode json = parse(body.readNBytes(MAX_BYTES));
      // A plain 404 comes from a wrong address or a proxy, and says nothing about the schema.
      if (status == 404 && json.path("error_code").asInt() > 40400) {
        return Optional.empty();
      } else if (status != 200 || !json.path("schema").isTextual()) {
        throw new Refusal("answers with status " + status + " and no schema; check its address");
      }
      return Optional.of(json);
    }
  }

  private static JsonNode parse(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException e) {
      return JSON.nullNode();
    }
  }

  @Override
  public void close() {
    closed = true;
  }

  private static final class Refusal extends IOException {
    Refusal(String message) {
      super(message);
    }
  }
}
