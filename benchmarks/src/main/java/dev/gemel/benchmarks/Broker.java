package dev.gemel.benchmarks;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import dev.gemel.connectors.internal.kafka.Topic;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A broker in a process of its own, so that its memory is not the twin's. */
final class Broker implements AutoCloseable {
  private final Process process;
  final Cluster cluster;

  Broker(Path folder) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx1g",
                "-cp",
                System.getProperty("java.class.path"),
                Broker.class.getName(),
                folder.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    cluster = new Cluster(process.inputReader(StandardCharsets.UTF_8).readLine());
  }

  /** Runs until its parent has gone. */
  public static void main(String[] args) throws IOException {
    try (EmbeddedKafka kafka = new EmbeddedKafka(Path.of(args[0]), 0)) {
      System.out.println(kafka.address());
      System.in.readAllBytes();
    }
  }

  /** A new topic of six partitions. */
  Topic topic(String name) {
    Topic topic = new Topic(cluster, name);
    cluster.ensure(List.of(topic), 6, Map.of());
    return topic;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
