package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the notebooks' cells in order through JShell. With -Dgemel.refresh it saves their outputs.
 */
@Timeout(900)
@Tag("long")
class NotebooksIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final char PLOT = '\u0001';

  /** What JJava and IJava give a notebook. */
  private static final String PRELUDE =
      """
      import java.util.*;
      void display(Object shown, String... types) { System.out.print("\\u0001" + shown + "\\u0001"); }
      """;

  static Stream<String> notebooks() throws IOException {
    try (Stream<Path> files = Files.list(Run.ROOT.resolve("notebooks"))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".ipynb"))
          .sorted()
          .toList()
          .stream();
    }
  }

  @ParameterizedTest
  @MethodSource("notebooks")
  void everyCellRunsAndGivesItsSavedKindsOfOutput(String name) throws IOException {
    Path path = Run.ROOT.resolve("notebooks").resolve(name);
    JsonNode notebook = JSON.readTree(path.toFile());
    boolean refresh = Boolean.getBoolean("gemel.refresh");
    try (Snippets shell = new Snippets(path.getParent())) {
      shell.run(PRELUDE);
      int count = 0;
      for (JsonNode cell : notebook.get("cells")) {
        if (cell.get("cell_type").asText().equals("code")) {
          ArrayNode outputs =
              outputs(
                  shell.run(
                      cell.get("source")
                          .valueStream()
                          .map(JsonNode::asText)
                          .collect(Collectors.joining())));
          if (refresh) {
            ((ObjectNode) cell).put("execution_count", ++count).set("outputs", outputs);
          }
          assertThat(outputs.findValues("output_type"))
              .as(cell.get("source").toString())
              .isEqualTo(cell.get("outputs").findValues("output_type"));
        }
      }
    }
    assertThat(notebook.findValues("image/svg+xml")).isNotEmpty();
    if (refresh) {
      DefaultIndenter indenter = new DefaultIndenter(" ", "\n");
      Files.writeString(
          path,
          JSON.writer(
                      new DefaultPrettyPrinter()
                          .withArrayIndenter(indenter)
                          .withObjectIndenter(indenter))
                  .writeValueAsString(notebook)
              + "\n");
    }
  }

  private static ArrayNode outputs(String printed) {
    ArrayNode outputs = JSON.createArrayNode();
    String[] parts = printed.split(String.valueOf(PLOT), -1);
    for (int i = 0; i < parts.length; i++) {
      if (i % 2 == 1) {
        outputs
            .addObject()
            .put("output_type", "display_data")
            .<ObjectNode>set("metadata", JSON.createObjectNode())
            .putObject("data")
            .put("image/svg+xml", parts[i])
            .put("text/plain", "a plot");
      } else if (!parts[i].isEmpty()) {
        parts[i]
            .lines()
            .map(line -> line + "\n")
            .forEach(
                outputs
                        .addObject()
                        .put("output_type", "stream")
                        .put("name", "stdout")
                        .putArray("text")
                    ::add);
      }
    }
    return outputs;
  }
}
