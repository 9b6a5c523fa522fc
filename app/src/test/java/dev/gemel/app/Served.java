package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The jar's {@code serve}, in a process of its own, on loopback. */
final class Served implements AutoCloseable {
  static final Path JAR = Run.ROOT.resolve("app/target/gemel.jar");
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Process process;
  final String url;
  final String kafka;

  /** With the embedded broker. */
  Served(Path model, Path data) throws IOException {
    this(model, "--data", data, "--kafka-port", 0);
  }

  Served(Object... args) throws IOException {
    process =
        start(Stream.concat(Stream.of("serve", "--port", 0, "--json"), Stream.of(args)).toArray());
    JsonNode ready =
        new ObjectMapper().readTree(process.inputReader(StandardCharsets.UTF_8).readLine());
    url = ready.get("url").asText();
    kafka = ready.get("kafka").asText();
  }

  static Process start(Object... args) throws IOException {
    return java(Stream.concat(Stream.of("-jar", JAR), Stream.of(args)).toArray())
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** These processes are short, so the optimising compiler would cost more than it saves. */
  static ProcessBuilder java(Object... args) {
    return Jdk.SAME.java(
        Stream.concat(Stream.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"), Stream.of(args))
            .toArray());
  }

  /** All that a command prints. It must succeed. */
  static String output(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.redirectErrorStream(true).start();
    String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(text).isZero();
    return text;
  }

  /** GET without a body, and POST with one. */
  JsonNode call(String path, String body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path));
    request = headers.length == 0 ? request : request.headers(headers);
    HttpRequest built =
        (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body))).build();
    return new ObjectMapper()
        .readTree(CLIENT.send(built, HttpResponse.BodyHandlers.ofString()).body());
  }

  void awaitAccepted(String twin, long events) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(4);
    while (deadline - System.nanoTime() > 0
        && call("/api/twins/" + twin, null).at("/events/accepted").asLong() < events) {
      Thread.sleep(300);
    }
    JsonNode state = call("/api/twins/" + twin, null);
    assertThat(state.at("/events/accepted").asLong()).as(state.toString()).isEqualTo(events);
  }

  /** As kill -9 does. */
  void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
