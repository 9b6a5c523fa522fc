package dev.gemel.connectors.kafka;

import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real Apache Kafka broker, and its controller, in this process and on loopback only. */
public final class EmbeddedKafka implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final KafkaRaftServer server;
  private final FileChannel lock;
  private final int port;

  /** Keeps its records under {@code folder}, for ever. Port 0 takes any that is free. */
  public EmbeddedKafka(Path folder, int port) {
    this.port = freePort(port);
    Path logs = folder.resolve("kafka").toAbsolutePath();
    if (logs.toString().contains(",")) {
      throw new BadInputException(
          logs + ": Kafka cannot use a path with a comma; choose another data folder");
    }
    lock = lock(folder);
    try {
      if (!Files.exists(logs.resolve("meta.properties"))) {
        format(logs.toString());
      }
      server =
          new KafkaRaftServer(
              KafkaConfig.fromProps(settings(logs, this.port, freePort(0)), false), Time.SYSTEM);
      server.startup();
    } catch (Exception e) {
      release();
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
    release();
  }

  private void release() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static FileChannel lock(Path folder) {
    try {
      FileChannel channel =
          FileChannel.open(
              Files.createDirectories(folder).resolve("lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE);
      if (!tryLock(channel)) {
        channel.close();
        throw new BadInputException(
            folder
                + ": another Gemel is using this folder; stop it, or choose another with --data");
      }
      return channel;
    } catch (IOException e) {
      throw new BadInputException(
          folder
              + ": cannot keep data here ("
              + e.getClass().getSimpleName()
              + "); name a folder that you can write to");
    }
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  private static void format(String logs) throws Exception {
    new Formatter()
        .setPrintStream(
            new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
        .setNodeId(1)
        .setClusterId(Uuid.randomUuid().toString())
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
        "PLAINTEXT://" + HOST + ":" + port + ",CONTROLLER://" + HOST + ":" + controllerPort);
    settings.put("advertised.listeners", "PLAINTEXT://" + HOST + ":" + port);
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("controller.quorum.voters", "1@" + HOST + ":" + controllerPort);
    // A twin is rebuilt from its topic, so nothing may expire.
    settings.put("log.retention.ms", "-1");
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
    return settings;
  }

  private static int freePort(int wanted) {
    try (ServerSocket socket = new ServerSocket(wanted, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "port " + wanted + " is taken or not allowed; choose another with --kafka-port");
    }
  }
}
