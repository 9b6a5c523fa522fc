package dev.gemel.app;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.http.HttpApi;
import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.kafka.EmbeddedKafka;
import dev.gemel.connectors.kafka.Topic;
import dev.gemel.connectors.live.LiveTwin;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel serve}. */
@Command(
    name = "serve",
    description = "Run live twins: follow Kafka topics and answer over HTTP.",
    footer = "%nExample: gemel serve model.yaml --kafka embedded --data gemel-data")
final class ServeCommand implements Callable<Integer> {
  private static final String EMBEDDED = "embedded";

  @Parameters(arity = "1..*", paramLabel = "MODEL", description = "A model file for each twin.")
  private List<Path> models = new ArrayList<>();

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "A broker, or 'embedded' to start one on loopback (the default).")
  private String kafka = EMBEDDED;

  @Option(
      names = "--kafka-port",
      paramLabel = "N",
      description = "The embedded broker's port (default: 9092).")
  private int kafkaPort = 9092;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Where the embedded broker keeps its records (default: gemel-data).")
  private Path data = Path.of("gemel-data");

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "The topic of events (default: NAME.events).")
  private @Nullable String topic;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port; 0 takes a free one (default: 8080).")
  private int port = 8080;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Where HTTP listens (default: 127.0.0.1). There is no login.")
  private String host = "127.0.0.1";

  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private Output output = new Output();

  @Override
  public Integer call() {
    Request usual = runs.request(3600, 0, 1000);
    Map<String, ModelFile> files = new LinkedHashMap<>();
    for (Path path : models) {
      ModelFile file = ModelFile.read(path, output::warn);
      if (files.put(file.model().name(), file) != null) {
        throw new BadInputException(
            path
                + ": another model is named "
                + file.model().name()
                + " too; give each its own name");
      }
    }
    if (topic != null && files.size() > 1) {
      throw new BadInputException(
          "--topic names one twin's topic; leave it out, and each twin reads NAME.events");
    }
    try (Services services = new Services(output)) {
      String brokers =
          kafka.equals(EMBEDDED)
              ? services.start(() -> new EmbeddedKafka(data, kafkaPort)).address()
              : kafka;
      List<LiveTwin> twins = new ArrayList<>();
      files.forEach(
          (name, file) ->
              twins.add(
                  services.start(
                      () ->
                          new LiveTwin(
                              file,
                              new Topic(brokers, topic == null ? name + ".events" : topic),
                              output::warn))));
      HttpApi api = services.start(() -> new HttpApi(twins, host, port, usual));
      announce(twins, brokers, "http://" + host + ":" + api.port());
      CompletableFuture.anyOf(
              twins.stream()
                  .map(live -> live.follower().stopped())
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    }
    return 0;
  }

  private void announce(List<LiveTwin> twins, String brokers, String url) {
    output.result(
        () -> {
          ObjectNode json = ResultJson.object().put("url", url).put("kafka", brokers);
          twins.forEach(
              live -> json.withObjectProperty("topics").put(live.name(), live.topic().name()));
          return json;
        },
        () ->
            twins.stream()
                .map(
                    live ->
                        url
                            + "/api/twins/"
                            + live.name()
                            + " follows "
                            + live.topic().name()
                            + " at "
                            + brokers)
                .collect(Collectors.joining("\n")));
  }
}
