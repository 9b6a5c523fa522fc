package dev.gemel.connectors.model;

import dev.gemel.connectors.text.TextFile;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.model.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A model file that has been read and found valid. */
public final class ModelFile {
  private static final int MOST_CHARACTERS = 2_000_000;

  private final Node top;
  private final PosteriorKeys posteriors;
  private final Model model;

  private ModelFile(String text, String name, PosteriorKeys posteriors) {
    // Text that is copied from a page is often indented with no-break spaces.
    top = YamlReader.parse(text.replace('\u00A0', ' '), "", line -> name + ", line " + line);
    model = ModelKeys.model(top, new TimingKeys(posteriors));
    this.posteriors = posteriors.sealed();
  }

  /** {@code warnings} hears of an encoding that had to be guessed. */
  public static ModelFile read(Path path, Consumer<String> warnings) {
    String text =
        TextFile.read(
            path,
            MOST_CHARACTERS,
            "a model has at most "
                + MOST_CHARACTERS
                + " characters; is this a log? The model comes first",
            warnings);
    return new ModelFile(text, TextFile.name(path), new PosteriorKeys(path));
  }

  /** {@code name} stands for the text in messages, and for its place among the files it names. */
  public static ModelFile parse(String text, String name) {
    return new ModelFile(text, name, new PosteriorKeys(Path.of(name)));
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
    return new WhatIf(ModelKeys.model(changed, new TimingKeys(posteriors)), restaffed);
  }
}
