package dev.gemel.connectors.internal.kafka;

import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.assertj.core.util.Files;

/**
 * One real broker for all tests in this JVM, started at its first use. Tests keep apart by the
 * names of their models, topics and groups. One that stops or configures a broker starts its own.
 */
public final class SharedKafka {
  public static final Path FOLDER = Files.newTemporaryFolder().toPath();
  public static final Cluster CLUSTER = start();

  private SharedKafka() {}

  private static Cluster start() {
    EmbeddedKafka kafka = new EmbeddedKafka(FOLDER, 0);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  kafka.close();
                  FileUtils.deleteQuietly(FOLDER.toFile());
                }));
    return new Cluster(kafka.address());
  }
}
