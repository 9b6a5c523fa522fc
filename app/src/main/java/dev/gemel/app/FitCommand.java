package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.app.internal.report.FitReport;
import dev.gemel.connectors.internal.json.FitJson;
import dev.gemel.connectors.internal.sample.FittedGroup;
import dev.gemel.connectors.internal.sample.SampleData;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.model.PosteriorFile;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.fit.FittedInput;
import dev.gemel.inference.fit.Fitter;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel fit}. */
@Command(
    name = "fit",
    description = "Fit distributions to a column of values, and rank them.",
    sortOptions = false,
    footer =
        "%nExample: gemel fit repairs.csv --column minutes --report repairs.html --save"
            + " repairs.json")
final class FitCommand implements Runnable {
  private static final String EMPIRICAL = "empirical";
  private static final int STEPS = 100;

  @Parameters(
      paramLabel = "DATA",
      description = "A table or a list of numbers; - for standard input.")
  private Path path = Path.of("");

  @Mixin private SampleOptions samples = new SampleOptions();

  @Option(
      names = "--family",
      order = 20,
      paramLabel = "F",
      split = ",",
      description = "Fit only these (default: all that suit the values).")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--shift",
      order = 21,
      description = "Let lifetime families start at a fitted value instead of 0.")
  private boolean shift;

  @Option(
      names = "--report",
      order = 30,
      paramLabel = "F.html",
      description = "Write a report with plots.")
  private @Nullable Path report;

  @Option(
      names = "--save",
      order = 31,
      paramLabel = "F.json",
      description = "Write the posterior, for a model to use.")
  private @Nullable Path save;

  @Option(names = "--all", order = 32, description = "List every family, not only the first ten.")
  private boolean all;

  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private Output output = new Output();

  private final List<String> warnings = new ArrayList<>();

  @Override
  public void run() {
    List<Family> families =
        names.stream()
            .filter(name -> !name.equalsIgnoreCase(EMPIRICAL))
            .map(FitCommand::family)
            .toList();
    int threads = runs.request(1, 0, 1).threads();
    Values.requireWritable("--report", report, "--save", save, List.of(path));
    SampleData data =
        samples.read(
            path,
            !families.isEmpty()
                && families.stream().allMatch(family -> family.kind() == Family.Kind.REAL_LINE),
            this::warn);
    if (save != null && data.unit() == null) {
      throw new BadInputException(
          "--save: a model needs the unit of the values; add --unit with ms, s, m, h or d");
    }
    Fitter fitter =
        !names.isEmpty() && families.isEmpty()
            ? null
            : Fitter.standard()
                .families(families.toArray(Family[]::new))
                .values(samples.values(data))
                .shift(shift)
                .seed(runs.seed)
                .threads(threads);
    List<FittedGroup> fitted =
        output.showing(
            "fitting", STEPS, step -> fit(data, fitter, families.size() < names.size(), step));
    for (FittedGroup group : fitted) {
      String prefix = group.group().name().isEmpty() ? "" : quote(group.group().name()) + ": ";
      group.findings().forEach(finding -> warn(prefix + finding));
      if (group.ranking() != null && !families.isEmpty()) {
        group
            .ranking()
            .omitted()
            .forEach(
                (family, reason) -> warn(prefix + family.label() + " is not fitted: " + reason));
      }
    }
    if (save != null) {
      Map<String, FittedInput> inputs = new LinkedHashMap<>();
      fitted.forEach(group -> inputs.put(group.group().name(), group.input()));
      output.write(save, new PosteriorFile(requireNonNull(data.unit()), inputs).toJson());
    }
    if (report != null) {
      output.write(
          report,
          FitReport.html(
              String.valueOf(Path.of(TextFile.name(path)).getFileName()),
              data,
              fitted,
              warnings.stream()
                  .filter(
                      warning ->
                          fitted.stream()
                              .flatMap(group -> group.findings().stream())
                              .noneMatch(warning::endsWith))
                  .toList()));
    }
    output.result(
        () -> FitJson.of(data, fitted, warnings),
        () ->
            fitted.stream()
                .map(group -> FitText.of(data, group, all, save))
                .collect(Collectors.joining("\n")));
  }

  private List<FittedGroup> fit(
      SampleData data, @Nullable Fitter fitter, boolean empirical, Runnable step) {
    List<FittedGroup> fitted = new ArrayList<>();
    AtomicInteger shown = new AtomicInteger();
    for (SampleData.Group group : data.groups()) {
      int before = data.groups().indexOf(group);
      try {
        fitted.add(
            FittedGroup.of(
                group,
                fitter,
                empirical ? RandomStream.of(runs.seed) : null,
                share -> {
                  int due = (int) (STEPS * (before + share) / data.groups().size());
                  IntStream.range(shown.getAndAccumulate(due, Math::max), due)
                      .forEach(i -> step.run());
                }));
      } catch (IllegalArgumentException e) {
        if (fitted.isEmpty() && before == data.groups().size() - 1) {
          throw new BadInputException(
              TextFile.name(path)
                  + ": "
                  + e.getMessage()
                  + (names.isEmpty()
                      ? ""
                      : "; leave out --family to try all that suit the values"));
        }
        warn("the group " + quote(group.name()) + " is not fitted: " + e.getMessage());
      }
    }
    return fitted;
  }

  private static Family family(String name) {
    List<String> labels =
        Stream.concat(Stream.of(Family.values()).map(Family::label), Stream.of(EMPIRICAL)).toList();
    return Family.named(name)
        .orElseThrow(
            () -> {
              String suggestion = Suggestion.of(name, labels);
              return new BadInputException(
                  "--family: there is no family "
                      + quote(name)
                      + "; "
                      + (suggestion.endsWith("?")
                          ? suggestion
                          : "use one of: " + String.join(", ", labels)));
            });
  }

  /** Checked first, so that a long fit is not lost to a mistyped folder. */
  private void warn(String text) {
    warnings.add(text);
    output.warn(text);
  }
}
