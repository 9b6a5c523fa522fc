package dev.gemel.app;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Programs that some tests need beside Java. */
final class Programs {
  private Programs() {}

  /** The first of these on the PATH. Without one, the test is skipped and says so. */
  static Path find(String... names) {
    Optional<Path> found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .findFirst();
    if (found.isEmpty()) {
      System.err.println(
          "The tests that need " + names[0] + " are skipped: it is not on the PATH.");
    }
    assumeTrue(found.isPresent(), names[0] + " was not found");
    return found.get();
  }
}
