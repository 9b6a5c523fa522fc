package dev.gemel.app;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.http.Access;
import dev.gemel.connectors.internal.http.HttpApi;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import dev.gemel.connectors.internal.kafka.FolderLock;
import dev.gemel.connectors.internal.live.Instance;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.internal.live.Webhook;
import dev.gemel.connectors.internal.mqtt.MqttBridge;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel serve}. */
@Command(
    name = "serve",
    description = "Run live twins: follow Kafka topics, publish forecasts, and answer over HTTP.",
    footer = "%nExample: gemel serve model.yaml --kafka embedded --data gemel-data")
final class ServeCommand implements Callable<Integer> {
  private static final String EMBEDDED = "embedded";

  @Parameters(arity = "1..*", paramLabel = "MODEL", description = "A model file for each twin.")
  private List<Path> models = new ArrayList<>();

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description =
          "A broker, or 'embedded' to start one on loopback (the default, unless --kafka-config"
              + " names one).")
  private @Nullable String kafka;

  @Option(
      names = "--kafka-port",
      paramLabel = "N",
      description = "The embedded broker's port (default: 9092).")
  private int kafkaPort = 9092;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "Keeps this instance's identity, and the embedded broker's records (default:"
              + " gemel-data).")
  private Path data = Path.of("gemel-data");

  @Mixin private FeedOptions feeds = new FeedOptions();

  @Option(
      names = "--group",
      paramLabel = "NAME",
      description = "Instances of one group share the twins, and their state (default: gemel).")
  private String group = "gemel";

  @Option(
      names = "--max-twins",
      paramLabel = "N",
      description = "Take on no new site beyond so many twins (default: 2000).")
  private int maxTwins = 2000;

  @Option(
      names = "--webhook",
      paramLabel = "URL",
      defaultValue = "${env:GEMEL_WEBHOOK}",
      description = "Post each alert there as JSON (default: the variable GEMEL_WEBHOOK).")
  private @Nullable String webhook;

  @Mixin private ClientOptions client = new ClientOptions();
  @Mixin private ListenOptions listen = new ListenOptions();
  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private Output output = new Output();

  @Override
  public Integer call() throws InterruptedException {
    Request usual = runs.request(3600, 0, 1000);
    Map<String, ModelFile> files = new LinkedHashMap<>();
    for (Path path : models) {
      ModelFile file = ModelFile.load(path, output::warn);
      if (files.put(file.model().name(), file) != null) {
        throw new BadInputException(
            path
                + ": another model is named "
                + file.model().name()
                + " too; give each its own name");
      }
    }
    Function<Cluster, List<ServingPlan>> planner = feeds.plans(files, client, output);
    if (maxTwins < 1) {
      throw new BadInputException("--max-twins: write a number above 0, like 2000");
    }
    Access access = listen.access(output);
    Optional<URI> hook =
        Optional.ofNullable(webhook).filter(text -> !text.isEmpty()).map(Webhook::address);
    try (Services services = new Services(output)) {
      HttpApi api = services.start(() -> listen.open(access));
      Cluster cluster =
          (EMBEDDED.equals(kafka) ? Optional.<Cluster>empty() : client.find(kafka, output))
              .orElseGet(
                  () ->
                      Cluster.embedded(
                          services.start(() -> new EmbeddedKafka(data, kafkaPort)).address(),
                          data,
                          client.settings(output)));
      List<ServingPlan> plans = planner.apply(cluster);
      Instance instance =
          new Instance(
              cluster,
              group,
              services.start(() -> FolderLock.identity(data)).name(),
              listen.address(api.port()),
              Math.max(1, usual.threads() / 2),
              maxTwins,
              usual.seed(),
              output::warn);
      ServedModels served = services.start(() -> new ServedModels(plans, instance));
      hook.ifPresent(address -> services.start(() -> new Webhook(address, instance, plans)));
      Optional<MqttBridge> bridge =
          feeds
              .subscription()
              .map(
                  subscription ->
                      services.start(() -> bridge(subscription, instance, plans.get(0))));
      bridge.ifPresent(
          feed -> served.models().values().forEach(model -> model.watch(feed::trouble)));
      api.serve(served, usual);
      // It stops before the twins do, so that nothing is asked of them while they go.
      services.start(() -> api);
      if (!served.awaitRunning(Duration.ofSeconds(60))) {
        output.warn(
            "the twins have not started after a minute; a cluster of fewer than three brokers needs"
                + " transaction.state.log.replication.factor and transaction.state.log.min.isr set"
                + " to 1; for another cause, see Brokers in docs/operations.md");
      }
      announce(plans, cluster.brokers(), access.scheme() + instance.address());
      for (LiveModel model : served.models().values()) {
        model.replicaWarning().ifPresent(output::warn);
      }
      served.awaitEnd();
    }
    return 0;
  }

  /** Every broker takes an id of up to 23 letters and digits. */
  private MqttBridge bridge(
      MqttBridge.Subscription subscription, Instance instance, ServingPlan plan) {
    UUID id =
        UUID.nameUUIDFromBytes(
            (instance.id() + " " + group + " " + plan.name()).getBytes(StandardCharsets.UTF_8));
    return new MqttBridge(
        subscription,
        "gemel" + Long.toHexString(id.getMostSignificantBits()),
        plan.topic(),
        plan.name(),
        output::warn);
  }

  private void announce(List<ServingPlan> plans, String brokers, String url) {
    output.result(
        () -> {
          ObjectNode json = ResultJson.object().put("url", url).put("kafka", brokers);
          plans.forEach(
              plan -> json.withObjectProperty("topics").put(plan.name(), plan.topic().name()));
          return json;
        },
        () ->
            plans.stream()
                    .map(
                        plan ->
                            url
                                + "/api/twins/"
                                + plan.twin(plan.hasSites() ? "SITE" : "")
                                + " follows "
                                + String.join(", ", plan.topicNames())
                                + " at "
                                + brokers
                                + "\n")
                    .collect(Collectors.joining())
                + url
                + "/ is the dashboard");
  }
}
