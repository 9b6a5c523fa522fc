package dev.gemel.app;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where the tests' processes get their Java. */
record Jdk(Path home) {
  /** The JDK that runs the tests, so that floating-point results agree with theirs. */
  static final Jdk SAME = new Jdk(Path.of(System.getProperty("java.home")));

  /** The newest JDK in the same folder, as the launcher would choose. */
  static Jdk newest() throws IOException {
    try (Stream<Path> beside = Files.list(SAME.home.getParent())) {
      return Stream.concat(Stream.of(SAME), beside.map(Jdk::new))
          .max(Comparator.comparingInt(Jdk::major))
          .orElseThrow();
    }
  }

  ProcessBuilder java(Object... args) {
    return new ProcessBuilder(
        Stream.concat(Stream.of(home.resolve("bin/java")), Stream.of(args))
            .map(String::valueOf)
            .toList());
  }

  private int major() {
    try {
      Matcher version =
          Pattern.compile("JAVA_VERSION=\"(\\d+)")
              .matcher(Files.readString(home.resolve("release")));
      return version.find() && Files.isExecutable(home.resolve("bin/javac"))
          ? Integer.parseInt(version.group(1))
          : 0;
    } catch (IOException noJdk) {
      return 0;
    }
  }
}
