package dev.gemel.connectors.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.live.Instance;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.forecast.Request;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An instance in this process, on loopback. */
final class Server implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final List<String> warnings = new CopyOnWriteArrayList<>();
  final HttpApi api;
  final ServedModels served;
  private final Access access;

  /** Each model follows the topic NAME.events. */
  Server(Cluster cluster, Access access, int mostTwins, String... models)
      throws InterruptedException {
    this(
        access,
        mostTwins,
        Stream.of(models)
            .map(model -> ModelFile.parse(model, "model"))
            .map(file -> new ServingPlan(file, new Topic(cluster, file.model().name() + ".events")))
            .toList());
  }

  Server(Access access, int mostTwins, List<ServingPlan> plans) throws InterruptedException {
    this.access = access;
    api =
        new HttpApi(
            access,
            0,
            2,
            new Dashboard(Map.of("/", "dev/gemel/connectors/internal/http/openapi.json"), null));
    served =
        new ServedModels(
            plans,
            new Instance(
                plans.get(0).topic().cluster(),
                "gemel",
                "test" + api.port(),
                "127.0.0.1:" + api.port(),
                1,
                mostTwins,
                1,
                warnings::add));
    api.serve(served, new Request(3600, 100, 1));
    assertThat(served.awaitRunning(Duration.ofMinutes(2))).isTrue();
  }

  /** GET without a body, and POST with one. */
  HttpResponse<String> call(String path, String body) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + api.port() + path));
    access.authorization().ifPresent(header -> request.header("Authorization", header));
    return CLIENT.send(
        (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body))).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  HttpResponse<byte[]> send(String method, String path, byte[] body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + api.port() + path));
    return CLIENT.send(
        (headers.length == 0 ? request : request.headers(headers))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
            .build(),
        HttpResponse.BodyHandlers.ofByteArray());
  }

  /** Every answer is held against the OpenAPI document. */
  JsonNode json(String path, String body, int status) throws IOException, InterruptedException {
    HttpResponse<String> response = call(path, body);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    JsonNode json = JSON.readTree(response.body());
    OpenApi.check(path, body == null ? "get" : "post", status, json);
    return json;
  }

  /**
   * The status line and headers of a request with just these headers, which an HTTP client would
   * not all send.
   */
  String raw(String request, String... headers) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), api.port())) {
      socket
          .getOutputStream()
          .write(
              (request
                      + " HTTP/1.1\r\nConnection: close\r\n"
                      + String.join("\r\n", headers)
                      + "\r\n\r\n")
                  .getBytes(StandardCharsets.UTF_8));
      return new BufferedReader(
              new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
          .lines()
          .takeWhile(line -> !line.isEmpty())
          .collect(Collectors.joining("\n"));
    }
  }

  /** Waits for something that must come. */
  static void await(Callable<Boolean> done) throws Exception {
    for (int tries = 0; !done.call(); tries++) {
      assertThat(tries).as("tries").isLessThan(1200);
      Thread.sleep(100);
    }
  }

  @Override
  public void close() {
    api.close();
    served.close();
  }
}
