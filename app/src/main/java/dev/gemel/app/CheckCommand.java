package dev.gemel.app;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.model.Learning;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Program;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code gemel check}. */
@Command(
    name = "check",
    description = "Validate a model file.",
    footer = "%nExample: gemel check examples/shop.yaml")
final class CheckCommand implements Runnable {
  private static final double WEEK = 7 * 86_400;

  @Parameters(paramLabel = "MODEL", description = "The model file.")
  private Path modelPath = Path.of("");

  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Model model = ModelFile.load(modelPath, output::warn).model();
    Program program = model.program();
    if (program != null) {
      output.result(
          () ->
              ResultJson.addTexts(
                  ResultJson.addTexts(
                      ResultJson.object().put("name", model.name()), "outputs", program.outputs()),
                  "paths",
                  program.paths()),
          () ->
              model.name()
                  + " is a valid Java model\n  outputs: "
                  + String.join(", ", program.outputs())
                  + "\n  paths:   "
                  + String.join(", ", program.paths()));
      return;
    }
    Set<String> learned = model.learnedInputs().keySet();
    List<String> warnings = new ArrayList<>();
    model
        .unreachableStations()
        .forEach(
            name ->
                warnings.add(
                    "no entity can reach the station "
                        + name
                        + "; route some there, or remove it"));
    if (model.learnedInputs().values().stream().allMatch(Learning::informed)) {
      warnings.addAll(new Twin(model).snapshot(Instant.EPOCH).overloads(WEEK));
    }
    warnings.forEach(output::warn);
    output.result(
        () -> {
          ObjectNode json = ResultJson.object().put("name", model.name());
          ResultJson.addTexts(json, "sources", model.sourceNames());
          ResultJson.addTexts(json, "stations", model.stationNames());
          ResultJson.addTexts(json, "learned", learned);
          return ResultJson.addTexts(json, "warnings", warnings);
        },
        () ->
            model.name()
                + " is a valid model\n  sources:  "
                + String.join(", ", model.sourceNames())
                + "\n  stations: "
                + String.join(", ", model.stationNames())
                + "\n  learned:  "
                + (learned.isEmpty() ? "nothing" : String.join(", ", learned)));
  }
}
