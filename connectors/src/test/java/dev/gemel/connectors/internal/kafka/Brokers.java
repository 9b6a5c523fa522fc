package dev.gemel.connectors.internal.kafka;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.utils.Time;

/** A real cluster in this process: the embedded broker as node 1, and others that come and go. */
final class Brokers implements AutoCloseable {
  private static final String CLIENT = "CLIENT://127.0.0.1:";

  final Cluster cluster;
  private final Path folder;
  private final String controller = "127.0.0.1:" + EmbeddedKafka.freePort(0);
  private final EmbeddedKafka first;
  private final Map<Integer, Integer> ports = new HashMap<>();
  private final Map<Integer, KafkaRaftServer> others = new HashMap<>();

  Brokers(Path folder) {
    this.folder = folder;
    int port = EmbeddedKafka.freePort(0);
    first =
        new EmbeddedKafka(
            folder.resolve("1"),
            port,
            Map.of(
                "listeners",
                CLIENT + port + ",CONTROLLER://" + controller,
                "controller.quorum.voters",
                "1@" + controller));
    cluster = new Cluster(first.address());
  }

  /** A node that has run before keeps its records and its port. */
  void start(int node) throws Exception {
    Path logs = folder.resolve(Integer.toString(node));
    if (!Files.exists(logs)) {
      try (Admin admin = cluster.admin()) {
        EmbeddedKafka.format(logs.toString(), node, admin.describeCluster().clusterId().get());
      }
    }
    Properties settings = new Properties();
    settings.put("process.roles", "broker");
    settings.put("node.id", Integer.toString(node));
    settings.put("log.dirs", logs.toString());
    settings.put("listeners", CLIENT + ports.computeIfAbsent(node, n -> EmbeddedKafka.freePort(0)));
    settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("inter.broker.listener.name", "CLIENT");
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("controller.quorum.voters", "1@" + controller);
    settings.put("broker.heartbeat.interval.ms", "500");
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20));
    KafkaRaftServer server =
        new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
    others.put(node, server);
    server.startup();
  }

  void stop(int node) {
    KafkaRaftServer server = others.remove(node);
    server.shutdown();
    server.awaitShutdown();
  }

  @Override
  public void close() {
    List.copyOf(others.keySet()).forEach(this::stop);
    first.close();
  }
}
