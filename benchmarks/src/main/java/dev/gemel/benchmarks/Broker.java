package dev.gemel.benchmarks;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import dev.gemel.connectors.internal.kafka.Topic;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;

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
  Topic topic(String name) throws ExecutionException, InterruptedException {
    try (Admin admin = cluster.admin()) {
      admin.createTopics(List.of(new NewTopic(name, 6, (short) 1))).all().get();
    }
    return new Topic(cluster, name);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
