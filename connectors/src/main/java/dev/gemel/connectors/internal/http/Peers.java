package dev.gemel.connectors.internal.http;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.TwinState;
import io.javalin.http.Context;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Finds the instance that has a twin, and lets that one answer. */
final class Peers {
  /** Marks a request from another instance, which must not be passed on again. */
  static final String FORWARDED = "Gemel-Forwarded";

  private static final int NOT_HERE = 421;
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * A request as another instance would get it. A null body stands for GET.
   *
   * @param whole whether the answer should wait for all the readings that are held
   */
  record Call(
      String head,
      String tail,
      @Nullable String body,
      boolean forwarded,
      boolean whole,
      Duration patience) {}

  /** Answers from a twin of this instance. */
  @FunctionalInterface
  interface Answer {
    Reply from(TwinState state) throws InterruptedException;
  }

  private final HttpClient client;
  private final Access access;

  Peers(Access access) {
    this.access = access;
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(Duration.ofSeconds(2));
    access.tls().ifPresent(tls -> builder.sslContext(tls.context()));
    client = builder.build();
  }

  static boolean isForwarded(Context context) {
    return context.header(FORWARDED) != null;
  }

  /** While the twin is between instances, it waits for as long as the call's patience. */
  Reply ask(LiveModel model, String site, Call call, Answer local) throws InterruptedException {
    String twin = model.plan().twin(site);
    for (long deadline = System.nanoTime() + call.patience.toNanos(); ; Thread.sleep(100)) {
      LiveModel.Location found = call.whole ? model.find(site) : model.findQuickly(site);
      if (found instanceof LiveModel.Local here) {
        return here.state().isPresent()
            ? local.from(here.state().get())
            : Reply.error(
                404,
                "no event has come for the site "
                    + quote(site)
                    + "; GET /api/twins lists those there are");
      }
      if (call.forwarded) {
        return Reply.error(NOT_HERE, twin + " is not with this instance");
      }
      Optional<Reply> reply =
          found instanceof LiveModel.Remote other
              ? send(
                  other.address(),
                  call.head
                      + URLEncoder.encode(twin, StandardCharsets.UTF_8).replace("+", "%20")
                      + call.tail,
                  call.body,
                  Duration.ofSeconds(call.body == null ? 10 : 300))
              : Optional.empty();
      if (reply.isPresent() && reply.get().status() != NOT_HERE) {
        return reply.get();
      }
      if (deadline - System.nanoTime() < 0) {
        return Reply.error(
            503,
            (found instanceof LiveModel.Remote other
                    ? twin
                        + " is with the instance at "
                        + other.address()
                        + ", which does not answer"
                    : twin + " is being taken up")
                + "; ask again in a moment");
      }
    }
  }

  /** Empty if the instance does not answer. */
  Optional<Reply> send(String address, String path, @Nullable String body, Duration patience)
      throws InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(access.scheme() + address + path))
            .timeout(patience)
            .header(FORWARDED, "1");
    access.authorization().ifPresent(header -> request.header("Authorization", header));
    try {
      HttpResponse<byte[]> response =
          client.send(
              (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body)))
                  .build(),
              HttpResponse.BodyHandlers.ofByteArray());
      return Optional.of(
          response.statusCode() == 401 || response.statusCode() == 403
              ? Reply.error(
                  502,
                  "the instance at "
                      + address
                      + " refuses this one; give all instances the same token")
              : new Reply(response.statusCode(), JSON.readTree(response.body())));
    } catch (SSLException e) {
      return Optional.of(
          Reply.error(
              502,
              "no TLS with the instance at "
                  + address
                  + " ("
                  + e.getMessage()
                  + "); its certificate must name that host, and --tls-ca must hold its issuer"));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
