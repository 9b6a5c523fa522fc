package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.http.Access;
import dev.gemel.connectors.internal.http.Dashboard;
import dev.gemel.connectors.internal.http.HttpApi;
import dev.gemel.connectors.internal.http.Playback;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.live.Instance;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.watch.RecordedTwin;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel demo}. */
@Command(
    name = "demo",
    description =
        "Watch a twin follow a simulated help desk or factory, through a real Kafka broker.",
    footer = "%nExample: gemel demo --for 20s")
final class DemoCommand implements Callable<Integer> {
  private static final double SECONDS_AN_HOUR = 1.5;
  private static final int MIN_HOURS = 24;
  private static final int LOGGED_HOURS = 72;
  private static final int DEFAULT_PORT = 8080;

  @Parameters(
      arity = "0..1",
      paramLabel = "WHICH",
      description =
          "desk (the default), or factory: a line of machines with states, counters and wear.")
  private String which = "desk";

  @Option(
      names = "--for",
      paramLabel = "DURATION",
      description = "End after this long, like 20s (default: run until Ctrl-C).")
  private @Nullable String length;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port (default: 8080, or any if that is taken).")
  private @Nullable Integer port;

  @Option(
      names = "--kafka-port",
      paramLabel = "N",
      description = "The broker's port (default: any that is free).")
  private int kafkaPort;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Only write three days of its events to this file, and print its model.")
  private @Nullable Path log;

  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private Output output = new Output();

  private final Playback playback = new Playback();

  @Override
  public Integer call() throws IOException, InterruptedException {
    double seconds =
        length == null ? Double.POSITIVE_INFINITY : Values.positiveSpan("--for", length);
    DemoStory story =
        switch (which) {
          case "desk" -> new DemoPlant();
          case "factory" -> new DemoFactory();
          default ->
              throw new BadInputException(
                  "there is no demo " + quote(which) + "; write desk or factory");
        };
    Request request = runs.request(story.horizon(), 0, 1000);
    if (log != null) {
      write(story, log, request.seed());
      return 0;
    }
    try (Services services = new Services(output)) {
      output.note("Starting Kafka and the twin...");
      Path folder = services.scratchFolder();
      HttpApi api = services.start(() -> listen(story));
      Cluster cluster =
          new Cluster(services.start(() -> new EmbeddedKafka(folder, kafkaPort)).address());
      ServingPlan plan =
          new ServingPlan(
              ModelFile.parse(story.model(), "demo"), new Topic(cluster, "demo.events"));
      ServedModels served =
          services.start(
              () ->
                  new ServedModels(
                      List.of(plan),
                      new Instance(
                          cluster,
                          "gemel",
                          "demo",
                          "127.0.0.1:" + api.port(),
                          1,
                          1,
                          request.seed(),
                          output::warn)));
      api.serve(served, request);
      services.start(() -> api);
      served.awaitRunning(Duration.ofMinutes(5));
      LiveModel live = requireNonNull(served.models().get(plan.name()));
      introduce(story, api, cluster.brokers());
      long began = System.nanoTime();
      Forecast last = play(story, live, request, seconds);
      playback.stop();
      output.result(
          () -> ResultJson.forecast(last, false).put("simulated", true),
          () ->
              "\nThe simulated plant has stopped. The twin's last forecast:\n\n"
                  + ResultText.forecast(last));
      sleepUntil(began, seconds);
    }
    return 0;
  }

  private void write(DemoStory story, Path file, long seed) {
    IntFunction<List<Event>> hours =
        story.play(ModelFile.parse(story.model(), "demo").model(), LOGGED_HOURS, seed);
    try {
      Files.write(
          file,
          IntStream.range(0, LOGGED_HOURS)
              .mapToObj(hours)
              .flatMap(List::stream)
              .map(event -> EventJson.write(event, false))
              .toList());
    } catch (IOException e) {
      throw new BadInputException(
          file + ": cannot be written; check the folder and its permissions");
    }
    String model = "# The model of a simulated " + story.name() + ".\n" + story.model();
    output.result(() -> ResultJson.object().put("model", model), () -> model);
  }

  private HttpApi listen(DemoStory story) {
    IntFunction<HttpApi> open =
        number ->
            new HttpApi(
                Access.local(),
                number,
                ListenOptions.DEFAULT_FORECASTS,
                DashboardFiles.with(new Dashboard.Demo(story::truth, playback)));
    try {
      return open.apply(port == null ? DEFAULT_PORT : port);
    } catch (BadInputException taken) {
      if (port != null) {
        throw taken;
      }
      return open.apply(0);
    }
  }

  private void introduce(DemoStory story, HttpApi api, String brokers) {
    show(
        "This "
            + story.name()
            + " is simulated. Its events go through Kafka ("
            + brokers
            + ") to a twin that starts\n"
            + "out knowing nothing. Its dashboard is at http://127.0.0.1:"
            + api.port()
            + "/\n"
            + "Each line is one simulated hour. The twin gives its median (and 90% interval).\n");
    story.header().forEach(this::show);
  }

  /** However short the demo, it plays a whole day, so that the plant's first change is seen. */
  private Forecast play(DemoStory story, LiveModel live, Request request, double seconds)
      throws InterruptedException {
    int hours = (int) Math.max(MIN_HOURS, Math.min(DemoStory.HOURS, seconds / SECONDS_AN_HOUR));
    double pace = Math.min(SECONDS_AN_HOUR, seconds / hours);
    IntFunction<List<Event>> events = story.play(live.plan().file().model(), hours, request.seed());
    long began = System.nanoTime();
    for (int hour = 0; ; hour++) {
      long hourBegan = System.nanoTime();
      story
          .change(hour)
          .ifPresent(change -> show("-- the plant changes, and nobody tells the twin: " + change));
      Instant end = DemoStory.OPENING.plus(hour + 1L, ChronoUnit.HOURS);
      live.submit(
          "", events.apply(hour).stream().map(event -> EventJson.write(event, false)).toList());
      live.catchUp().ifPresent(output::warn);
      Forecast forecast = snapshot(live, end).forecast(request);
      show(story.row(hour, forecast));
      if (hour + 1 == hours) {
        return forecast;
      }
      playback.sleep(
          pace - (double) (System.nanoTime() - hourBegan) / 1e9,
          () -> (double) (System.nanoTime() - began) > seconds * 1e9);
    }
  }

  private static Snapshot snapshot(LiveModel live, Instant at) throws InterruptedException {
    for (; ; Thread.sleep(100)) {
      if (live.find("") instanceof LiveModel.Local here) {
        RecordedTwin twin = here.state().orElseThrow().twin();
        return twin.freeze(Math.max(Event.micros(at), twin.intake().released())).get();
      }
    }
  }

  private static void sleepUntil(long began, double seconds) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep((long) (seconds * 1e9) - (System.nanoTime() - began));
  }

  /** With --json the story is no result, so it goes to standard error. */
  private void show(String line) {
    if (output.json) {
      output.note(line);
    } else {
      output.print(line);
    }
  }
}
