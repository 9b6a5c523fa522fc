package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.fit.FittedInput;
import dev.gemel.inference.internal.duration.PriorObservations;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.sample.Bin;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Timing;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the keys that name a posterior file, and each such file once. */
final class PosteriorKeys {
  private static final int DRAWS = 400;

  private final @Nullable Path model;
  private final Map<String, PosteriorFile> files;

  /** Paths start from the folder of this model file. */
  PosteriorKeys(Path model) {
    this(model, new HashMap<>());
  }

  private PosteriorKeys(@Nullable Path model, Map<String, PosteriorFile> files) {
    this.model = model;
    this.files = files;
  }

  /** Knows the files read so far and opens no other, since a what-if may come from anyone. */
  PosteriorKeys sealed() {
    return new PosteriorKeys(null, Map.copyOf(files));
  }

  Saved save() {
    Saved saved = new Saved();
    files.forEach((name, file) -> saved.put(name, file.toJson()));
    return saved;
  }

  /** The result is sealed. */
  static PosteriorKeys restore(Saved saved) {
    Map<String, PosteriorFile> files = new HashMap<>();
    saved
        .values()
        .keySet()
        .forEach(name -> files.put(name, PosteriorFile.parse(saved.text(name), name)));
    return new PosteriorKeys(null, files);
  }

  Timing.Fitted fitted(Node node) {
    node.allowing(List.of("posterior", "family", "group"));
    Node path = node.get("posterior", "");
    double unit = DurationText.parse("1" + file(path).unit());
    try {
      return new Timing.Fitted(
          posterior(input(path, node), node.find("family").orElse(null))
              .map(drawn -> drawn.rescaled(unit, 0).nonNegative()));
    } catch (IllegalArgumentException e) {
      throw node.fault(requireNonNull(e.getMessage()));
    }
  }

  /** The learner starts from the fit's sample, or where it learns a rate, from the fit's mean. */
  Learned startingFrom(Node prior, Learned learn) {
    Node path =
        prior.scalar() != null
            ? prior
            : prior.allowing(List.of("posterior", "group")).get("posterior", "");
    FittedInput input = input(path, prior);
    double unit = DurationText.parse("1" + file(path).unit());
    Doubt doubt = posterior(input, null);
    RandomStream random = RandomStream.of(0);
    Draws means =
        new Draws(
            DoubleStream.generate(
                    () -> Math.min(1e12, Math.max(1e-9, unit * doubt.draw(random).mean())))
                .limit(DRAWS)
                .toArray());
    double median = means.quantile(0.5);
    MeanPrior guess =
        new MeanPrior(
            median, Math.max(1e-3 * median, (means.quantile(0.84) - means.quantile(0.16)) / 2));
    List<Bin> bins =
        input.bins().stream()
            .map(bin -> new Bin(unit * bin.low(), unit * bin.high(), bin.count()))
            .toList();
    return new Learned(
        learn.family(),
        learn.drifts(),
        guess,
        learn.factor(),
        new PriorObservations(bins, unit * input.resolution()));
  }

  private static Doubt posterior(FittedInput input, @Nullable Node family) {
    List<Family> fitted = input.members().stream().map(member -> member.form().family()).toList();
    if (family == null ? fitted.isEmpty() : family.is("empirical")) {
      return input.empirical();
    }
    if (family == null) {
      return input.in(fitted.get(0));
    }
    if (family.is("stacked") && !fitted.isEmpty()) {
      return input.stacked();
    }
    List<String> valid =
        Stream.concat(
                Stream.of("stacked", "empirical").skip(fitted.isEmpty() ? 1 : 0),
                fitted.stream().map(Family::label))
            .toList();
    return input.in(
        Family.named(family.text())
            .filter(fitted::contains)
            .orElseThrow(
                () ->
                    family.fault(
                        "the file has no family "
                            + quote(family.text())
                            + "; fit it with --family, or "
                            + Suggestion.of(family.text(), valid))));
  }

  private FittedInput input(Node path, Node keys) {
    Map<String, FittedInput> groups = file(path).groups();
    Node group = keys.find("group").orElse(null);
    FittedInput input =
        group == null && groups.size() == 1
            ? groups.values().iterator().next()
            : groups.get(keys.get("group", groups.keySet().iterator().next()).text());
    if (input == null) {
      String name = requireNonNull(group).text();
      throw group.fault(
          "the file has no group "
              + quote(name)
              + "; "
              + (groups.containsKey("")
                  ? "it was fitted without --by, so remove the key"
                  : Suggestion.of(name, groups.keySet())));
    }
    if (input.bins().stream().anyMatch(bin -> bin.high() < 0)) {
      throw path.fault("this is a fit to values below 0, which no duration is; fit durations");
    }
    return input;
  }

  private PosteriorFile file(Node path) {
    String name = path.text();
    if (model != null && !files.containsKey(name)) {
      try {
        files.put(name, PosteriorFile.read(model.resolveSibling(name)));
      } catch (BadInputException | InvalidPathException e) {
        throw path.fault(requireNonNull(e.getMessage()));
      }
    }
    PosteriorFile file = files.get(name);
    if (file == null) {
      throw path.fault(
          "a what-if can use only the posterior files that the model names; change the model file"
              + " instead");
    }
    return file;
  }
}
