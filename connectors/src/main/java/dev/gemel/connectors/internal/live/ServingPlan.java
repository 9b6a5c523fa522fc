package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.internal.decode.MappingRules;
import dev.gemel.connectors.internal.decode.RecordFormats;
import dev.gemel.connectors.internal.history.TwinFile;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.wire.RegistryClient;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Sites;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.watch.ForecastSchedule;
import dev.gemel.twin.model.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.MurmurHash2;
import org.jspecify.annotations.Nullable;

/** A model as it is served: its file, its topic, and the names that follow from them. */
public final class ServingPlan {
  /** Twins are stored by the hash of their name over this, so it cannot change. */
  private static final int SHARDS = 12;

  private static final int REMEMBERED_AT_A_SITE = 5000;

  private final ModelFile file;
  private final List<Topic> topics;
  private final @Nullable RegistryClient registry;
  private final Map<String, TwinFile> starts;
  private final Map<Integer, String> prefixes = new ConcurrentHashMap<>();

  private final String revision = UUID.randomUUID().toString();

  public ServingPlan(ModelFile file, Topic topic) {
    this(file, List.of(topic), null, Map.of());
  }

  /** {@code starts} has, by site, what a twin without stored state starts from. */
  public ServingPlan(
      ModelFile file,
      List<Topic> topics,
      @Nullable RegistryClient registry,
      Map<String, TwinFile> starts) {
    this.file = file;
    this.topics = topics;
    this.registry = registry;
    this.starts = starts;
    for (Topic topic : topics) {
      if (Stream.of(OutputTopic.values())
          .anyMatch(output -> output.topic(name()).equals(topic.name()))) {
        throw new BadInputException(
            "--topic: the twin writes to "
                + topic.name()
                + " itself; give its events another topic");
      }
    }
  }

  /** It differs whenever the model may have changed, which is with each start. */
  public String revision() {
    return revision;
  }

  public ModelFile file() {
    return file;
  }

  /** The first of its topics, to which posts and MQTT messages go. */
  public Topic topic() {
    return topics.get(0);
  }

  public List<Topic> topics() {
    return topics;
  }

  public List<String> topicNames() {
    return topics.stream().map(Topic::name).toList();
  }

  Optional<RegistryClient> registry() {
    return Optional.ofNullable(registry);
  }

  Optional<Saved> start(String site) {
    return Optional.ofNullable(starts.get(site)).map(TwinFile::latest);
  }

  MappingRules rules(String topic) {
    Sites sites = file.serving().sites();
    return file.topicLayouts()
        .getOrDefault(topic, file.layout())
        .rules(sites == null ? null : sites.field());
  }

  /** Whether decoding has a store of its own. */
  boolean needsMemory() {
    return topics.stream()
        .anyMatch(topic -> RecordFormats.needsMemory(rules(topic.name()).format()));
  }

  public String name() {
    return file.model().name();
  }

  /** The name of a site's twin. Without a site it is the model's name. */
  public String twin(String site) {
    return site.isEmpty() ? name() : name() + "@" + site;
  }

  public boolean hasSites() {
    return file.serving().sites() != null;
  }

  /** The sites that are there before any event names them. */
  public List<String> listedSites() {
    Sites sites = file.serving().sites();
    return sites == null
        ? List.of("")
        : Stream.concat(sites.names().stream(), starts.keySet().stream()).distinct().toList();
  }

  /** Why no event can be for this site, if none can. */
  public Optional<String> fault(String site) {
    Sites sites = file.serving().sites();
    return sites != null
        ? sites.fault(site)
        : site.isEmpty() ? Optional.empty() : Optional.of("the model " + name() + " has no sites");
  }

  ForecastSchedule schedule() {
    return file.serving().schedule();
  }

  int shards() {
    return hasSites() ? SHARDS : 1;
  }

  /** The partition of the relay that a site's twin lives on. */
  int shard(String site) {
    return hasSites() ? partition(twin(site), SHARDS) : 0;
  }

  /** MurmurHash2 of the name, as in Kafka's default partitioner. Stored twins depend on it. */
  static int partition(String twin, int partitions) {
    byte[] key = twin.getBytes(StandardCharsets.UTF_8);
    return (MurmurHash2.hash32(key, key.length, 0x9747b28c) & Integer.MAX_VALUE) % partitions;
  }

  int remembered() {
    return hasSites() ? REMEMBERED_AT_A_SITE : Intake.REMEMBERED;
  }

  /** The id of its Kafka Streams application, which begins the names of its inner topics. */
  String application(String group) {
    return group + (hasSites() ? ".sites." : ".twin.") + name();
  }

  /** What stands before an offset in a message about a {@link LagTracker#lane}. */
  String prefix(int lane) {
    return prefixes.computeIfAbsent(
        lane,
        number ->
            "topic "
                + topics.get(Math.floorMod(number, topics.size())).name()
                + ", partition "
                + number / topics.size()
                + ", offset ");
  }
}
