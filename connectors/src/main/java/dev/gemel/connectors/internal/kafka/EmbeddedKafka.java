package dev.gemel.connectors.internal.kafka;

import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Exit;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * An Apache Kafka broker and its controller, in this process and on loopback only. Kafka has no
 * public API to embed one, so this class alone uses its server classes, at a pinned version.
 */
public final class EmbeddedKafka implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final KafkaRaftServer server;
  private final FolderLock lock;
  private final int port;
  private final Path logs;

  /** Keeps its records under {@code folder}. Port 0 takes any that is free. */
  public EmbeddedKafka(Path folder, int port) {
    this(folder, port, Map.of());
  }

  /** {@code overrides} are settings of the broker. Clients come in by the listener CLIENT. */
  EmbeddedKafka(Path folder, int port, Map<String, String> overrides) {
    this.port = freePort(port);
    logs = folder.resolve("kafka").toAbsolutePath();
    if (logs.toString().contains(",")) {
      throw new BadInputException(
          logs + ": Kafka cannot use a path with a comma; choose another data folder");
    }
    lock = lock(folder);
    try {
      if (!Files.exists(logs.resolve("meta.properties"))) {
        format(logs.toString(), 1, Uuid.randomUuid().toString());
      }
      Properties settings = settings(logs, this.port, freePort(0));
      settings.putAll(overrides);
      server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
      Exit.setHaltProcedure(
          (status, message) -> {
            System.err.println(
                "error: the embedded broker cannot write to "
                    + logs
                    + "; free some space on its disk, and start again");
            Runtime.getRuntime().halt(status);
          });
      server.startup();
    } catch (Exception e) {
      lock.close();
      throw new BrokerException("the embedded broker did not start in " + logs, e);
    }
  }

  /** Where clients find it, as {@code HOST:PORT}. */
  public String address() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
    try (lock) {
      syncIndexes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Kafka trims its indexes on closing, and does not sync that. After a power cut their zeros would
   * date a segment to 1970, and retention would delete it (KAFKA-20979).
   */
  private void syncIndexes() throws IOException {
    try (Stream<Path> files = Files.walk(logs)) {
      for (Path file :
          files
              .filter(path -> path.toString().endsWith("index"))
              .filter(Files::isRegularFile)
              .toList()) {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
          channel.force(true);
        }
      }
    }
  }

  private static FolderLock lock(Path folder) {
    return FolderLock.take(folder, "lock")
        .orElseThrow(
            () ->
                new BadInputException(
                    folder
                        + ": another Gemel is using this folder; stop it, or choose another with"
                        + " --data"));
  }

  static void format(String logs, int node, String cluster) throws Exception {
    new Formatter()
        .setPrintStream(
            new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
        .setNodeId(node)
        .setClusterId(cluster)
        .addDirectory(logs)
        .setMetadataLogDirectory(logs)
        .setControllerListenerName("CONTROLLER")
        .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
        .run();
  }

  private static Properties settings(Path logs, int port, int controllerPort) {
    Properties settings = new Properties();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", "1");
    settings.put("log.dirs", logs.toString());
    settings.put(
        "listeners",
        "CLIENT://" + HOST + ":" + port + ",CONTROLLER://" + HOST + ":" + controllerPort);
    settings.put("advertised.listeners", "CLIENT://" + HOST + ":" + port);
    settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("inter.broker.listener.name", "CLIENT");
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("controller.quorum.voters", "1@" + HOST + ":" + controllerPort);
    // With no replica, only the disk can keep what has been acknowledged.
    settings.put("log.flush.interval.messages", "1");
    settings.put("log.retention.hours", Integer.toString(30 * 24));
    // A twin that is stopped for a long time must still find where it was.
    settings.put("offsets.retention.minutes", Integer.toString(Integer.MAX_VALUE));
    // One broker cannot replicate, and needs few threads and little memory.
    for (String key :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions",
            "share.coordinator.state.topic.replication.factor",
            "share.coordinator.state.topic.min.isr",
            "num.network.threads")) {
      settings.put(key, "1");
    }
    settings.put("num.io.threads", "2");
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20));
    settings.put("group.initial.rebalance.delay.ms", "0");
    // The broker is ready after its first heartbeats, so frequent ones start it sooner.
    settings.put("broker.heartbeat.interval.ms", "500");
    // After a crash it waits for its old session and transactions to time out.
    settings.put("broker.session.timeout.ms", "4000");
    settings.put("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000");
    return settings;
  }

  static int freePort(int wanted) {
    try (ServerSocket socket = new ServerSocket(wanted, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "port " + wanted + " is taken or not allowed; choose another with --kafka-port");
    }
  }
}
