package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code gemel new}. */
@Command(
    name = "new",
    description = "Start a model from a commented template.",
    footer = "%nExample: gemel new job-shop my-shop")
final class NewCommand implements Runnable {
  static final String JAVA = "java-model";
  static final List<String> TEMPLATES =
      List.of("queue", "call-centre", "job-shop", "production-line", JAVA);

  @Parameters(
      index = "0",
      paramLabel = "TEMPLATE",
      description = "queue, call-centre, job-shop, production-line or java-model.")
  private String template = "";

  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "The folder for it; it is made if need be.")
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
    boolean java = name.equals(JAVA);
    List<String> files =
        java
            ? Stream.concat(JavaProject.FILES.stream(), Stream.of(JavaProject.LIBRARY)).toList()
            : List.of("model.yaml");
    Stream.concat(
            files.stream().map(folder::resolve).filter(Files::exists),
            Stream.of(folder).filter(Files::isRegularFile))
        .findFirst()
        .ifPresent(
            there -> {
              throw new BadInputException(there + " is there already; name another folder");
            });
    Path model = folder.resolve(files.get(java ? 1 : 0));
    try {
      Files.createDirectories(folder);
      if (java) {
        JavaProject.write(folder);
      } else {
        Files.writeString(model, template(name + ".yaml"));
      }
    } catch (IOException e) {
      throw TextFile.unusable(model, e);
    }
    output.result(
        () -> ResultJson.object().put("model", model.toString()),
        () ->
            "wrote "
                + model
                + "; try: "
                + (java
                    ? "cd " + folder + " && mvn -q compile exec:java"
                    : "gemel simulate " + model + " --for 1d"));
  }

  static String template(String path) throws IOException {
    try (InputStream text =
        requireNonNull(NewCommand.class.getResourceAsStream("/templates/" + path))) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
