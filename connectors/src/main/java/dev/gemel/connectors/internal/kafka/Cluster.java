package dev.gemel.connectors.internal.kafka;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;

/** Kafka's brokers and the client settings for them. Its messages never show a secret. */
public final class Cluster {
  /** The fix when the cluster refuses a login, or something that it asks for. */
  public static final String CHECK_RIGHTS =
      "check --kafka-config, and the rights that docs/operations.md lists";

  private static final int TIMEOUT_MS = 15_000;
  private static final int MAX_CHARACTERS = 1_000_000;
  private static final String BOOTSTRAP = "bootstrap.servers";

  /** The embedded broker stops for good when a write fails, so events are refused before that. */
  private static final long MIN_FREE_BYTES = 64 << 20;

  /** Reserved settings whose values are Gemel's own anyway, and need no warning. */
  private static final Map<String, String> SAME =
      Map.of(
          "enable.idempotence",
          "true",
          "acks",
          "all",
          "auto.offset.reset",
          "earliest",
          "isolation.level",
          "read_committed",
          "enable.auto.commit",
          "false",
          "processing.guarantee",
          "exactly_once_v2");

  /** Exactly-once processing depends on Gemel's own values for these. */
  private static final Set<String> RESERVED =
      Set.of(
          "application.id",
          "application.server",
          "group.id",
          "group.instance.id",
          "group.protocol",
          "transactional.id",
          "processing.guarantee",
          "isolation.level",
          "enable.auto.commit",
          "auto.offset.reset",
          "acks",
          "enable.idempotence",
          "task.assignor.class");

  private final String brokers;
  private final Map<String, String> given;

  /** Where the broker keeps its records, if it is the embedded one. */
  private final @Nullable Path folder;

  /** One {@code HOST:PORT}, or several with commas between. */
  public Cluster(String brokers) {
    this(brokers, Map.of(), null);
  }

  private Cluster(String brokers, Map<String, String> given, @Nullable Path folder) {
    this.folder = folder;
    if (!brokers.matches("[^,\\s@]+:\\d{1,5}(?:,\\s*[^,\\s@]+:\\d{1,5})*")) {
      throw new BadInputException(
          (brokers.contains("@") ? "an address with '@'" : quote(brokers))
              + " is not a broker's address; write HOST:PORT, like localhost:9092");
    }
    this.brokers = brokers;
    this.given = given;
  }

  /**
   * With the client settings in a properties file, whose brokers win. {@code warnings} receives
   * what is passed over.
   */
  public static Cluster of(String brokers, Path file, Consumer<String> warnings) {
    return named(brokers, file, read(file, warnings), warnings).orElseThrow();
  }

  /** The same, or empty if neither the file nor {@code brokers} names any. */
  public static Optional<Cluster> named(
      @Nullable String brokers,
      Path file,
      Map<String, String> settings,
      Consumer<String> warnings) {
    String own = settings.getOrDefault(BOOTSTRAP, "").replaceAll("\\w+://", "");
    if (!own.isEmpty() && brokers != null && !own.equals(brokers)) {
      warnings.accept(
          TextFile.name(file)
              + ": "
              + BOOTSTRAP
              + " is used in place of "
              + brokers
              + "; take one of them out");
    }
    return Optional.ofNullable(own.isEmpty() ? brokers : own)
        .map(address -> new Cluster(address, settings, null));
  }

  /** The embedded broker, which keeps its records in this folder. */
  public static Cluster embedded(String address, Path folder, Map<String, String> settings) {
    return new Cluster(address, settings, folder);
  }

  /** The settings in a properties file, without those that are reserved. */
  public static Map<String, String> read(Path file, Consumer<String> warnings) {
    Properties properties = new Properties();
    try {
      properties.load(
          new StringReader(
              TextFile.read(
                  file,
                  MAX_CHARACTERS,
                  "client settings have at most "
                      + MAX_CHARACTERS
                      + " characters; is this the right file?",
                  warnings)));
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          TextFile.name(file)
              + ": a backslash and a 'u' do not go on as a character's code; write each backslash"
              + " twice");
    }
    Map<String, String> given = new TreeMap<>();
    properties
        .stringPropertyNames()
        .forEach(key -> given.put(key, properties.getProperty(key).strip()));
    // Such a line may be the rest of a secret, so it is not shown.
    if (given.keySet().stream()
        .anyMatch(key -> !key.matches("[a-z][\\w-]*(?:\\.[\\w-]+)+|acks|retries"))) {
      throw new BadInputException(
          TextFile.name(file)
              + ": a line is no setting like security.protocol=SASL_SSL; if a value runs over"
              + " several lines, end each but the last with a backslash");
    }
    for (String key : List.copyOf(given.keySet())) {
      String bare = key.replaceFirst("^(?:main\\.|restore\\.)?(?:consumer|producer)\\.", "");
      if (RESERVED.contains(bare) && !Objects.equals(given.remove(key), SAME.get(bare))) {
        warnings.accept(
            TextFile.name(file)
                + ": "
                + key
                + " is Gemel's to set, and is passed over, since exactly-once processing depends on"
                + " it");
      }
    }
    return given;
  }

  public String brokers() {
    return brokers;
  }

  /** A mutable copy of the client settings. */
  public Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>(Map.of("enable.metrics.push", false));
    settings.putAll(given);
    settings.put("bootstrap.servers", brokers);
    return settings;
  }

  /** The same for one kind of client, whose settings may have its name before them. */
  public Map<String, Object> settings(String client) {
    Map<String, Object> settings = settings();
    given.forEach(
        (key, value) -> {
          if (key.startsWith(client + ".")) {
            settings.put(key.substring(client.length() + 1), value);
          }
        });
    return settings;
  }

  /** Says so, if the embedded broker's disk has too little room to take events. */
  public Optional<String> fullDisk() {
    return Optional.ofNullable(folder)
        .filter(data -> data.toFile().getUsableSpace() < MIN_FREE_BYTES)
        .map(data -> "the disk of " + data + " is full");
  }

  void requireRoom() {
    Optional<String> full = fullDisk();
    if (full.isPresent()) {
      throw new BrokerException(
          full.get() + ", so nothing was taken; free some space, and send the events again");
    }
  }

  /** Those of these topics that do not exist; none if Kafka does not say. */
  public List<String> missing(List<String> topics) throws InterruptedException {
    try (Admin admin = admin()) {
      Set<String> known = admin.listTopics().names().get();
      return topics.stream().filter(topic -> !known.contains(topic)).toList();
    } catch (ExecutionException | KafkaException e) {
      return List.of();
    }
  }

  /**
   * A warning if a topic of state has fewer than three replicas, though there are brokers for them.
   */
  public Optional<String> replicaWarning(String topic) throws InterruptedException {
    try (Admin admin = admin()) {
      int nodes = admin.describeCluster().nodes().get().size();
      int replicas =
          admin.describeTopics(List.of(topic)).allTopicNames().get().values().stream()
              .flatMap(each -> each.partitions().stream())
              .mapToInt(partition -> partition.replicas().size())
              .min()
              .orElse(0);
      return Optional.of(
              "the state in "
                  + topic
                  + " has "
                  + replicas
                  + (replicas == 1 ? " replica" : " replicas")
                  + " on a cluster of "
                  + nodes
                  + " brokers, and can be lost with them; reassign it to three, and set"
                  + " replication.factor=3 in --kafka-config for new ones")
          .filter(text -> replicas < 3 && nodes >= 3);
    } catch (ExecutionException | KafkaException e) {
      return Optional.empty();
    }
  }

  /** Makes a client, which fails at once if its settings are wrong. */
  public <T> T open(Supplier<T> client) {
    try {
      return client.get();
    } catch (KafkaException | IllegalArgumentException e) {
      String message = "cannot make a client of Kafka at " + brokers + " (" + describe(e) + ")";
      throw given.isEmpty()
          ? new BrokerException(message + "; check the address")
          : new BadInputException(message + "; check the address, and the file of --kafka-config");
    }
  }

  public Admin admin() {
    Map<String, Object> settings = settings("admin");
    settings.putIfAbsent("request.timeout.ms", TIMEOUT_MS);
    settings.putIfAbsent("default.api.timeout.ms", settings.get("request.timeout.ms"));
    return open(() -> Admin.create(settings));
  }

  /** Creates those that do not exist, each with one partition. Returns whether there were any. */
  public boolean ensure(List<Topic> topics) {
    return ensure(topics, 1, Map.of());
  }

  /** The same with so many partitions, and these settings. */
  public boolean ensure(List<Topic> topics, int partitions, Map<String, String> settings) {
    try (Admin admin = admin()) {
      Set<String> known = admin.listTopics().names().get();
      List<NewTopic> missing =
          topics.stream()
              .map(Topic::name)
              .filter(name -> !known.contains(name))
              .map(
                  name ->
                      new NewTopic(name, Optional.of(partitions), Optional.empty())
                          .configs(settings))
              .toList();
      for (var created : new TreeMap<>(admin.createTopics(missing).values()).entrySet()) {
        awaitCreation(created.getKey(), created.getValue());
      }
      return !missing.isEmpty();
    } catch (ExecutionException | KafkaException e) {
      throw failure(
          "cannot find or create "
              + topics.stream().map(Topic::name).collect(Collectors.joining(", "))
              + " at "
              + brokers,
          "check the address, that the broker runs, and any SASL or TLS settings in --kafka-config",
          e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new BrokerException("interrupted while creating topics");
    }
  }

  /** It has no cause, since a stack trace could show a secret. */
  public BrokerException failure(String message, Throwable cause) {
    return new BrokerException(message + " (" + describe(cause) + ")");
  }

  /** The same with advice, which an authorization failure replaces. */
  public BrokerException failure(String what, String fix, Throwable cause) {
    return failure(what + "; " + (lacksRight(cause) ? CHECK_RIGHTS : fix), cause);
  }

  static boolean lacksRight(Throwable failure) {
    return BrokerException.causes(failure).anyMatch(AuthorizationException.class::isInstance);
  }

  /**
   * The root cause's message. Kafka quotes settings that it cannot parse, so secrets are masked.
   */
  public String describe(Throwable failure) {
    String text = BrokerException.reason(failure);
    Throwable root = BrokerException.root(failure);
    if (root instanceof TopicAuthorizationException
        || root instanceof GroupAuthorizationException) {
      // These quote only the name to be allowed, which often has the login's name in it.
      return text;
    }
    return new Secrets(given).masked(text);
  }

  private void awaitCreation(String topic, Future<Void> created)
      throws ExecutionException, InterruptedException {
    try {
      created.get();
    } catch (ExecutionException e) {
      if (lacksRight(e)) {
        // A topic on which the login has no right is not even listed.
        throw failure("cannot find or create " + topic + " at " + brokers + "; " + CHECK_RIGHTS, e);
      }
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
    }
  }
}
