package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs what the manual shows, in one folder and in the order of its pages. */
@Timeout(900)
class DocsIT {
  /**
   * These need a running broker or the reader's own data, so only their options are checked here.
   */
  private static final Pattern NEEDS_BROKER_OR_DATA =
      Pattern.compile("gemel (?:demo(?!.* --log)|serve|replay|worker) |bank/|orders\\.");

  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  @TempDir Path folder;

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Run.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Run.ROOT.resolve("README.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  private static List<String> blocks(String language) throws IOException {
    List<String> blocks = new ArrayList<>();
    for (Path page : pages()) {
      Pattern.compile("(?s)```" + language + "\n(.*?)```")
          .matcher(Files.readString(page))
          .results()
          .forEach(block -> blocks.add(block.group(1)));
    }
    return blocks;
  }

  @Test
  @Tag("long")
  void theCommandsAndTheJavaRun() throws Exception {
    Files.createSymbolicLink(folder.resolve("examples"), Run.ROOT.resolve("examples"));
    List<String> commands =
        blocks("sh").stream()
            .flatMap(String::lines)
            .filter(line -> line.contains("./gemel "))
            .map(line -> line.substring(line.indexOf("./gemel ")).replaceAll(" +#.*", ""))
            .distinct()
            .toList();
    assertThat(commands).hasSizeGreaterThan(20);
    for (String command : commands) {
      String[] sides = command.split(" > ", 2);
      List<String> words =
          WORD.matcher(sides[0])
              .results()
              .skip(1)
              .map(word -> word.group(1) != null ? word.group(1) : word.group(2))
              .toList();
      if (NEEDS_BROKER_OR_DATA.matcher(command + " ").find()) {
        assertThat(Gemel.commandLine().parseArgs(words.toArray(String[]::new)).hasSubcommand())
            .isTrue();
      } else {
        ProcessBuilder process =
            Jdk.newest()
                .java(
                    Stream.concat(Stream.of("-XX:+UseSerialGC", "-jar", Served.JAR), words.stream())
                        .toArray())
                .directory(folder.toFile());
        if (sides.length == 2) {
          assertThat(
                  process
                      .redirectOutput(folder.resolve(sides[1]).toFile())
                      .redirectError(ProcessBuilder.Redirect.DISCARD)
                      .start()
                      .waitFor())
              .as(command)
              .isZero();
        } else {
          assertThat(Served.output(process)).as(command).isNotBlank();
        }
      }
    }
    try (Snippets shell = new Snippets(folder)) {
      shell.run("%jars " + Served.JAR);
      shell.run("import java.util.*; import java.nio.file.*;");
      Pattern.compile("(?<=\\| |, )`((?:des|inference|twin|connectors)(?:\\.[a-z]+)?)`")
          .matcher(
              Files.readString(Run.ROOT.resolve("docs/java-api.md"))
                  .replaceAll("(?m)^\\| `[a-z-]+`", "|"))
          .results()
          .forEach(name -> shell.run("import dev.gemel." + name.group(1) + ".*;"));
      assertThat(blocks("java").stream().map(shell::run).collect(Collectors.joining()))
          .contains("tellers.waiting", "gave up at 9.0", "fewer");
    }
  }

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    for (Path page : pages()) {
      for (MatchResult link :
          Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]*))?\\)")
              .matcher(Files.readString(page))
              .results()
              .toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).exists();
        if (link.group(2) != null) {
          assertThat(
                  Files.readAllLines(target).stream()
                      .filter(line -> line.startsWith("#"))
                      .map(
                          line ->
                              line.replaceAll("^#+ |[^\\w -]", "")
                                  .replace(' ', '-')
                                  .toLowerCase(Locale.ROOT)))
              .as(page + " " + link.group())
              .contains(link.group(2));
        }
      }
    }
  }

  @Test
  void everyCommandHasAnExampleInItsHelpAndIsCompleted() {
    String script = Run.of("completion").out();
    for (String name : Gemel.commandLine().getSubcommands().keySet()) {
      assertThat(Run.of(name, "--help").out()).containsPattern("Example: .*gemel " + name);
      assertThat(script).contains("_picocli_gemel_" + name);
    }
    assertThat(Run.of("--version").out()).matches("gemel \\d+\\.\\d+\\S*\\s*");
  }
}
