package dev.gemel.app;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.worker.WorkerPool;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that is a client of Kafka. */
final class ClientOptions {
  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Client settings, as for SASL or TLS, in a properties file.")
  private @Nullable Path file;

  private @Nullable Map<String, String> settings;

  Map<String, String> settings(Output output) {
    settings =
        settings != null ? settings : file == null ? Map.of() : Cluster.read(file, output::warn);
    return settings;
  }

  /** The brokers that the file names, or else these; empty if there are neither. */
  Optional<Cluster> find(@Nullable String brokers, Output output) {
    return file == null
        ? Optional.ofNullable(brokers).map(Cluster::new)
        : Cluster.named(brokers, file, settings(output), output::warn);
  }

  Cluster cluster(@Nullable String brokers, Output output) {
    return find(brokers, output)
        .orElseThrow(
            () ->
                new BadInputException(
                    "no broker is named; give --kafka HOST:PORT, or bootstrap.servers in"
                        + " --kafka-config"));
  }

  WorkerPool pool(String brokers, String name, Output output) {
    return file == null
        ? new WorkerPool(brokers, name)
        : new WorkerPool(brokers, name, file, output::warn);
  }
}
