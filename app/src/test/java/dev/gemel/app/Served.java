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
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The jar's {@code serve}, in a process of its own, on loopback. */
final class Served implements AutoCloseable {
  static final Path JAR = Run.ROOT.resolve("app/target/gemel.jar");

  /** Replace it to trust a certificate. */
  HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Process process;

  /** The JSON that it printed when it was listening. */
  final JsonNode announcement;

  final String url;
  final String kafka;

  /** With the embedded broker. */
  Served(Path model, Path data) throws IOException {
    this(model, "--data", data, "--kafka-port", 0);
  }

  Served(Object... args) throws IOException {
    this(serve(JAR, args));
  }

  private Served(Process process) throws IOException {
    this.process = process;
    String line = process.inputReader(StandardCharsets.UTF_8).readLine();
    assertThat(line)
        .withFailMessage("serve ended before it listened; see its messages")
        .isNotNull();
    announcement = new ObjectMapper().readTree(line);
    url = announcement.path("url").asText();
    kafka = announcement.path("kafka").asText();
  }

  /** The {@code serve} of another jar. */
  static Served from(Path jar, Object... args) throws IOException {
    return new Served(serve(jar, args));
  }

  private static Process serve(Path jar, Object[] args) throws IOException {
    return launch(jar, Stream.concat(Stream.of("serve", "--port", 0, "--json"), Stream.of(args)));
  }

  static Process start(Object... args) throws IOException {
    return launch(JAR, Stream.of(args));
  }

  private static Process launch(Path jar, Stream<?> args) throws IOException {
    return java(Stream.concat(Stream.of("-jar", jar), args).toArray())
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
  HttpResponse<String> send(String path, String body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path));
    request = headers.length == 0 ? request : request.headers(headers);
    HttpRequest built =
        (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body))).build();
    return client.send(built, HttpResponse.BodyHandlers.ofString());
  }

  /** The JSON of the answer to {@link #send}. */
  JsonNode call(String path, String body, String... headers)
      throws IOException, InterruptedException {
    return new ObjectMapper().readTree(send(path, body, headers).body());
  }

  /** Polls a route until its answer meets the condition. Fails after four minutes. */
  JsonNode await(String path, Predicate<JsonNode> condition)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(4);
    JsonNode answer = call(path, null);
    while (!condition.test(answer)) {
      assertThat(deadline - System.nanoTime())
          .withFailMessage("GET %s still answers %s", path, answer)
          .isPositive();
      Thread.sleep(300);
      answer = call(path, null);
    }
    return answer;
  }

  void awaitAccepted(String twin, long events) throws IOException, InterruptedException {
    JsonNode state =
        await("/api/twins/" + twin, answer -> answer.at("/events/accepted").asLong() >= events);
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
