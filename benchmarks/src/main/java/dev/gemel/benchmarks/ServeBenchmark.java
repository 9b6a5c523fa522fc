package dev.gemel.benchmarks;

import dev.gemel.connectors.internal.http.Access;
import dev.gemel.connectors.internal.http.Dashboard;
import dev.gemel.connectors.internal.http.HttpApi;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.live.Instance;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Request;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures {@code serve} against a real broker: how fast it takes in a backlog, its heap, and its
 * forecasts under load.
 */
public final class ServeBenchmark {
  private static final String MODEL =
      "{version: 1, name: %s, sources: {calls: {arrivals: learn}}, stations: {agents: {servers: %d,"
          + " service: %s}}, %s}";
  private static final int LIVE_EVENTS_A_SECOND = 1000;
  private static final int FORECASTS = 300;
  private static final int WARM_ROUNDS = 2;

  private final Broker broker;

  private ServeBenchmark(Broker broker) {
    this.broker = broker;
  }

  /**
   * A folder for the broker, then {@code backlog EVENTS GAP_SECONDS} or {@code sites TWINS
   * EVENTS_EACH SERVICE}.
   */
  public static void main(String[] args) throws Exception {
    try (Broker broker = new Broker(Path.of(args[0]))) {
      if (args[1].equals("backlog")) {
        new ServeBenchmark(broker).backlog(Integer.parseInt(args[2]), Double.parseDouble(args[3]));
      } else {
        new ServeBenchmark(broker)
            .sites(Integer.parseInt(args[2]), Integer.parseInt(args[3]), args[4]);
      }
    }
  }

  private void backlog(int events, double gap) throws Exception {
    Topic topic = broker.topic("desk.events");
    send(topic, List.of(new Calls(gap, 1)), events, Double.POSITIVE_INFINITY);
    String model = MODEL.formatted("desk", (int) (10 + 240 / gap), "learn", "forecasts: none");
    System.out.printf(Locale.ROOT, "%d events, a call each %.1f s%n", events, gap);

    for (int round = 0; round <= WARM_ROUNDS; round++) {
      StringJoiner heaps = new StringJoiner(", ");
      double rate = servedRate(model, topic, "round" + round, events, heaps);
      System.out.printf(
          Locale.ROOT,
          "a new twin in a %s JVM: %.0f/s; live heap at each fifth: %s MB%n",
          round == 0 ? "cold" : "warm",
          rate,
          heaps);
    }
    System.out.printf(
        Locale.ROOT, "the twin alone: %.0f/s%n", aloneRate(model, new Calls(gap, 1), events));
  }

  /** Events a second of a twin that begins with nothing. It tells the heap on the way. */
  private double servedRate(String model, Topic topic, String group, int events, StringJoiner heaps)
      throws InterruptedException {
    try (ServedModels served = serve(model, topic, group, "127.0.0.1:1")) {
      long began = System.nanoTime();
      long ended = began;
      for (int fifth = 1; fifth <= 5; fifth++) {
        await(served, (long) events * fifth / 5);
        ended = System.nanoTime();
        heaps.add(Long.toString(heap()));
      }
      return events / ((ended - began) / 1e9);
    }
  }

  /** Events a second of mirroring and learning, with no Kafka and no JSON. */
  private static double aloneRate(String model, Calls calls, int events) {
    Twin twin = new Twin(ModelFile.parse(model, "model").model());
    long nanos = 0;
    for (int left = events; left > 0; left -= 1000) {
      List<Event> some = Stream.generate(calls::next).limit(Math.min(1000, left)).toList();
      long began = System.nanoTime();
      some.forEach(twin::offer);
      nanos += System.nanoTime() - began;
    }
    return events / (nanos / 1e9);
  }

  private void sites(int twins, int eventsEach, String service) throws Exception {
    Topic topic = broker.topic("chain.events");
    List<Calls> desks = IntStream.range(0, twins).mapToObj(site -> new Calls(120, site)).toList();
    send(topic, desks, twins * eventsEach, Double.POSITIVE_INFINITY);
    try (HttpApi api = new HttpApi(Access.local(), 0, 8, Dashboard.NONE);
        ServedModels served =
            serve(
                MODEL.formatted("chain", 8, service, "sites: any"),
                topic,
                "gemel",
                "127.0.0.1:" + api.port())) {
      api.serve(served, new Request(3600, 1000, 1));
      long began = System.nanoTime();
      await(served, (long) twins * eventsEach);
      System.out.printf(
          Locale.ROOT,
          "%d twins with service %s, %d events each: taken in in %.0f s, heap %d MB%n",
          twins,
          service,
          eventsEach,
          (System.nanoTime() - began) / 1e9,
          heap());
      AtomicBoolean asking = new AtomicBoolean(true);
      CompletableFuture<Void> load =
          CompletableFuture.runAsync(
              () -> {
                while (asking.get()) {
                  send(topic, desks, 5 * LIVE_EVENTS_A_SECOND, LIVE_EVENTS_A_SECOND);
                }
              },
              work -> new Thread(work).start());
      for (boolean waits : List.of(false, true)) {
        Draws millis = latencies(api.port(), twins, waits);
        System.out.printf(
            Locale.ROOT,
            "forecasts under %d events/s, wait %s: median %.0f ms, 99th percentile %.0f ms%n",
            LIVE_EVENTS_A_SECOND,
            waits,
            millis.quantile(0.5),
            millis.quantile(0.99));
      }
      asking.set(false);
      load.join();
      System.out.printf(Locale.ROOT, "heap at the end %d MB%n", heap());
    }
  }

  private ServedModels serve(String model, Topic topic, String group, String address)
      throws InterruptedException {
    ServedModels served =
        new ServedModels(
            List.of(new ServingPlan(ModelFile.parse(model, "model"), topic)),
            new Instance(
                broker.cluster, group, "benchmark", address, 1, 10_000, 1, System.err::println));
    served.awaitRunning(Duration.ofMinutes(1));
    return served;
  }

  /**
   * The desks take turns. Records are keyed by entity, and name their site if there are several.
   */
  private static void send(Topic topic, List<Calls> desks, int events, double perSecond) {
    try (Sender sender = new Sender(topic)) {
      List<Sender.Delivery> deliveries =
          IntStream.range(0, desks.size())
              .mapToObj(site -> sender.begin(desks.size() == 1 ? "" : "s" + site))
              .toList();
      long began = System.nanoTime();
      for (int i = 0; i < events; i++) {
        Event event = desks.get(i % desks.size()).next();
        deliveries
            .get(i % desks.size())
            .send(
                desks.size() == 1 ? event.entity() : "s" + i % desks.size(),
                EventJson.write(event, false));
        LockSupport.parkNanos(began + (long) (1e9 * i / perSecond) - System.nanoTime());
      }
      deliveries.forEach(Sender.Delivery::confirm);
    }
  }

  /** Waits until the twins have had so many events. */
  private static void await(ServedModels served, long events) throws InterruptedException {
    LiveModel model = served.models().values().iterator().next();
    while (true) {
      long had =
          model
              .read(state -> state.twin().intake().counts())
              .mapToLong(ServeBenchmark::accepted)
              .sum();
      if (had >= events) {
        return;
      }
      if (!served.isAlive()) {
        served.awaitEnd();
      }
      Thread.sleep(200);
    }
  }

  private static long accepted(EventCounts counts) {
    if (counts.rejected() + counts.duplicate() > 0) {
      throw new IllegalStateException("not every event was accepted: " + counts);
    }
    return counts.accepted();
  }

  private static Draws latencies(int port, int twins, boolean waits)
      throws IOException, InterruptedException {
    HttpClient client = HttpClient.newHttpClient();
    double[] millis = new double[FORECASTS];
    for (int i = 0; i < millis.length; i++) {
      long began = System.nanoTime();
      HttpResponse<String> answer =
          client.send(
              HttpRequest.newBuilder(
                      URI.create(
                          "http://127.0.0.1:"
                              + port
                              + "/api/twins/chain@s"
                              + i * 7 % twins
                              + "/forecast"))
                  .POST(HttpRequest.BodyPublishers.ofString("{\"wait\": " + waits + "}"))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      if (answer.statusCode() != 200) {
        throw new IllegalStateException(answer.body());
      }
      millis[i] = (System.nanoTime() - began) / 1e6;
    }
    return new Draws(millis);
  }

  /** What is live after a full collection, in MB. */
  private static long heap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1_000_000;
  }
}
