package dev.gemel.connectors.model;

import dev.gemel.connectors.text.TextFile;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A model file that has been read and found valid. */
public final class ModelFile {
  private static final int MOST_CHARACTERS = 2_000_000;

  private final Node top;
  private final Model model;

  private ModelFile(Node top) {
    this.top = top;
    model = ModelKeys.model(top);
  }

  /** {@code warnings} hears of an encoding that had to be guessed. */
  public static ModelFile read(Path path, Consumer<String> warnings) {
    try (Reader reader = TextFile.open(path, warnings)) {
      StringBuilder text = new StringBuilder();
      char[] block = new char[8192];
      for (int n = reader.read(block); n >= 0; n = reader.read(block)) {
        if (text.append(block, 0, n).length() > MOST_CHARACTERS) {
          throw new BadInputException(
              path
                  + ": a model has at most "
                  + MOST_CHARACTERS
                  + " characters; is this a log? The model comes first");
        }
      }
      return parse(text.toString(), path.toString());
    } catch (IOException e) {
      throw TextFile.unusable(path, e);
    }
  }

  /** {@code name} stands for the text in messages. */
  public static ModelFile parse(String text, String name) {
    // Text that is copied from a page is often indented with no-break spaces.
    String plain = text.replace('\u00A0', ' ').replace("\u001A", "");
    return new ModelFile(YamlReader.parse(plain, "", line -> name + ", line " + line));
  }

  public Model model() {
    return model;
  }

  /** The model with these changes, checked like any other. */
  public WhatIf with(List<Setting> settings) {
    Node changed = top;
    for (Setting setting : settings) {
      changed = setting.applyTo(changed);
    }
    Set<String> restaffed =
        model.stationNames().stream()
            .filter(
                name ->
                    settings.stream()
                        .anyMatch(
                            setting ->
                                (setting.path() + ".")
                                    .startsWith("stations." + name + ".servers.")))
            .collect(Collectors.toSet());
    return new WhatIf(ModelKeys.model(changed), restaffed);
  }
}
