package dev.gemel.app;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.worker.WorkerPool;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that is a client of Kafka. */
final class ClientOptions {
  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Client settings, as for SASL or TLS, in a properties file.")
  private @Nullable Path file;

  Cluster cluster(String brokers, Output output) {
    return file == null ? new Cluster(brokers) : Cluster.of(brokers, file, output::warn);
  }

  WorkerPool pool(String brokers, String name, Output output) {
    return file == null
        ? new WorkerPool(brokers, name)
        : new WorkerPool(brokers, name, file, output::warn);
  }
}
