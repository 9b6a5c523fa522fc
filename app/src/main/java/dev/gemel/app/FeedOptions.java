package dev.gemel.app;

import dev.gemel.connectors.internal.history.TwinFile;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.internal.mqtt.MqttBridge;
import dev.gemel.connectors.internal.wire.RegistryClient;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Sites;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where the events of {@code serve} come from, and what its twins start from. */
final class FeedOptions {
  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description =
          "A topic of events; may be repeated (default: those under log.topics, or NAME.events).")
  private List<String> topics = new ArrayList<>();

  @Mixin private RegistryOption registry = new RegistryOption();

  @Option(
      names = "--mqtt",
      paramLabel = "URL",
      description = "Also take the messages of this MQTT broker, like tcp://localhost:1883.")
  private @Nullable String mqtt;

  @Option(
      names = "--mqtt-topic",
      paramLabel = "FILTER",
      description = "The MQTT topics to take, like 'plant/#'; may be repeated.")
  private List<String> filters = new ArrayList<>();

  @Option(
      names = "--twin",
      paramLabel = "FILE",
      description =
          "A twin with no stored state starts from this file of 'gemel learn'; may be repeated.")
  private List<Path> twins = new ArrayList<>();

  /** Checks the options, and returns what makes the plans once the cluster is known. */
  Function<Cluster, List<ServingPlan>> plans(
      Map<String, ModelFile> files, ClientOptions client, Output output) {
    if (files.size() > 1 && (!topics.isEmpty() || mqtt != null)) {
      throw new BadInputException(
          mqtt != null
              ? "--mqtt feeds one model; serve the others with another instance"
              : "--topic names one twin's topic; leave it out, and each twin reads NAME.events");
    } else if (mqtt == null && !filters.isEmpty()) {
      throw new BadInputException(
          "--mqtt-topic needs a broker; add one like --mqtt tcp://localhost:1883");
    }
    subscription();
    RegistryClient schemas = registry.client(client, true, output);
    Map<String, Map<String, TwinFile>> starts = new HashMap<>();
    twins.forEach(path -> addStart(path, files, starts, output));
    return cluster ->
        files.values().stream()
            .map(
                file ->
                    new ServingPlan(
                        file,
                        topics(file, output).stream()
                            .map(name -> new Topic(cluster, name))
                            .toList(),
                        schemas,
                        starts.getOrDefault(file.model().name(), Map.of())))
            .toList();
  }

  Optional<MqttBridge.Subscription> subscription() {
    return Optional.ofNullable(mqtt).map(address -> new MqttBridge.Subscription(address, filters));
  }

  private List<String> topics(ModelFile file, Output output) {
    Set<String> mapped = file.topicLayouts().keySet();
    if (topics.isEmpty()) {
      return mapped.isEmpty() ? List.of(file.model().name() + ".events") : List.copyOf(mapped);
    }
    mapped.stream()
        .filter(name -> !topics.contains(name))
        .forEach(
            name ->
                output.warn(
                    "the model maps the topic "
                        + name
                        + ", which no --topic names, so it is not read"));
    return topics.stream().distinct().toList();
  }

  private static void addStart(
      Path path,
      Map<String, ModelFile> files,
      Map<String, Map<String, TwinFile>> starts,
      Output output) {
    TwinFile stored = TwinFile.read(path);
    ModelFile file =
        files.size() == 1 ? files.values().iterator().next() : files.get(stored.model());
    if (file == null) {
      throw new BadInputException(
          path
              + " is a twin of "
              + stored.model()
              + ", which is not among the models; leave it out");
    }
    Sites sites = file.serving().sites();
    String site = sites == null ? "" : stored.site();
    Optional<String> fault =
        sites == null
            ? Optional.empty()
            : site.isEmpty()
                ? Optional.of("it is of no site; learn it again with --site")
                : sites.fault(site);
    if (fault.isPresent()) {
      throw new BadInputException(path + ": " + fault.get());
    }
    TwinOption.check(path, stored, file.model(), output);
    if (starts
            .computeIfAbsent(file.model().name(), name -> new HashMap<>())
            .put(site, TwinFile.of(stored.model(), site, stored.latest()))
        != null) {
      throw new BadInputException(path + ": another --twin is for the same twin; leave one out");
    }
  }
}
