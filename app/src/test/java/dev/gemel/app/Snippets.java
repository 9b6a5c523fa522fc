package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import jdk.jshell.Diag;
import jdk.jshell.JShell;
import jdk.jshell.SnippetEvent;
import jdk.jshell.SourceCodeAnalysis;

/** Runs pieces of Java through JShell, in a process of its own. */
final class Snippets implements AutoCloseable {
  private static final String JARS = "%jars ";

  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final Path folder;
  private final JShell shell;

  /** Their relative paths start from this folder. */
  Snippets(Path folder) {
    this.folder = folder;
    shell =
        JShell.builder()
            .out(new PrintStream(printed, true, StandardCharsets.UTF_8))
            .err(System.err)
            .remoteVMOptions("-Dfile.encoding=UTF-8", "-Duser.language=en", "-Duser.dir=" + folder)
            .build();
  }

  /**
   * Returns what the code printed. It must compile and not throw. A notebook's {@code %jars} adds
   * to the class path.
   */
  String run(String code) {
    printed.reset();
    if (code.startsWith(JARS)) {
      shell.addToClasspath(folder.resolve(code.substring(JARS.length()).strip()).toString());
      return "";
    }
    for (String rest = code; !rest.isBlank(); ) {
      SourceCodeAnalysis.CompletionInfo next = shell.sourceCodeAnalysis().analyzeCompletion(rest);
      assertThat(next.completeness().isComplete()).as(rest).isTrue();
      for (SnippetEvent event : shell.eval(next.source())) {
        assertThat(
                shell
                    .diagnostics(event.snippet())
                    .filter(Diag::isError)
                    .map(diag -> diag.getMessage(Locale.ROOT)))
            .as(next.source())
            .isEmpty();
        assertThat(event.exception()).as(next.source()).isNull();
      }
      rest = next.remaining();
    }
    return printed.toString(StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    shell.close();
  }
}
