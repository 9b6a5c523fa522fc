package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Suggestion;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code gemel new}. */
@Command(
    name = "new",
    description = "Start a model from a commented template.",
    footer = "%nExample: gemel new job-shop my-shop")
final class NewCommand implements Runnable {
  static final List<String> TEMPLATES =
      List.of("queue", "call-centre", "job-shop", "production-line");

  @Parameters(
      index = "0",
      paramLabel = "TEMPLATE",
      description = "queue, call-centre, job-shop or production-line.")
  private String template = "";

  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "The folder for model.yaml; it is made if need be.")
  private Path folder = Path.of("");

  @Mixin private Output output = new Output();

  @Override
  public void run() {
    UnaryOperator<String> plain =
        name -> name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "").replace("center", "centre");
    String name =
        TEMPLATES.stream()
            .filter(known -> plain.apply(known).equals(plain.apply(template)))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "there is no template "
                            + quote(template)
                            + "; "
                            + Suggestion.of(template, TEMPLATES)));
    Path model = folder.resolve("model.yaml");
    if (Files.exists(model) || Files.isRegularFile(folder)) {
      throw new BadInputException(
          (Files.exists(model) ? model : folder) + " is there already; name another folder");
    }
    try (InputStream text =
        requireNonNull(NewCommand.class.getResourceAsStream("/templates/" + name + ".yaml"))) {
      Files.createDirectories(folder);
      Files.copy(text, model);
    } catch (IOException e) {
      throw TextFile.unusable(model, e);
    }
    output.result(
        () -> ResultJson.object().put("model", model.toString()),
        () -> "wrote " + model + "; try: gemel simulate " + model + " --for 1d");
  }
}
