package dev.gemel.app;

import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.assertj.core.util.Files;

/**
 * The broker of all tests in this JVM that neither stop nor kill theirs. No two name a model alike.
 */
final class SharedKafka {
  private static final File FOLDER = Files.newTemporaryFolder();
  private static final EmbeddedKafka BROKER = new EmbeddedKafka(FOLDER.toPath(), 0);
  static final String ADDRESS = BROKER.address();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(SharedKafka::stop));
  }

  private SharedKafka() {}

  static Served serve(Path data, Object... args) throws IOException {
    return new Served(
        Stream.concat(Stream.of("--kafka", ADDRESS, "--data", data), Stream.of(args)).toArray());
  }

  private static void stop() {
    BROKER.close();
    FileUtils.deleteQuietly(FOLDER);
  }
}
