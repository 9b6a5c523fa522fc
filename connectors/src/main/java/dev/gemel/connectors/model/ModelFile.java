package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.StoredFields;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Program;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model file that has been read and found valid. */
public final class ModelFile {
  private static final int MAX_CHARACTERS = 2_000_000;
  private static final int MAX_CHANGES = 100;
  private static final int MAX_PATHS = 100;

  private final Node top;
  private final PosteriorKeys posteriors;
  private final Model model;
  private final LogLayout layout;
  private final Map<String, LogLayout> topicLayouts;
  private final ServingSpec serving;

  private ModelFile(String text, String name, PosteriorKeys posteriors) {
    // Text that is copied from a page is often indented with no-break spaces.
    this(
        YamlReader.parse(text.replace('\u00A0', ' '), "", line -> name + ", line " + line),
        posteriors,
        null);
  }

  private ModelFile(Node top, PosteriorKeys posteriors, @Nullable Program program) {
    this.top = top;
    Model written = ModelKeys.model(top, new TimingKeys(posteriors));
    model = program == null ? written : written.with(program);
    this.posteriors = posteriors.sealed();
    layout =
        top.find("log")
            .map(LogKeys::layout)
            .orElse(LogLayout.USUAL)
            .with(LogKeys.extras(top.find("log").orElse(null), model));
    topicLayouts = LogKeys.topics(top.find("log").orElse(null), model);
    serving = ServingKeys.serving(top, model);
  }

  /**
   * {@code warnings} receives an encoding that had to be guessed. It never loads code, so the path
   * may come from anyone.
   */
  public static ModelFile read(Path path, Consumer<String> warnings) {
    String text =
        TextFile.read(
            path,
            MAX_CHARACTERS,
            "a model has at most "
                + MAX_CHARACTERS
                + " characters; is this a log? The model comes first",
            warnings);
    return new ModelFile(text, TextFile.name(path), new PosteriorKeys(path));
  }

  /** The same, or the Java model in a jar, whose code is run. For paths on a command line only. */
  @Internal
  public static ModelFile load(Path path, Consumer<String> warnings) {
    if (!ModelJar.isJar(path)) {
      return read(path, warnings);
    }
    ModelJar jar = ModelJar.read(path);
    return new ModelFile(jar.top(), new PosteriorKeys(path), jar.program());
  }

  /** {@code name} stands for the text in messages, and for its place among the files it names. */
  public static ModelFile parse(String text, String name) {
    return new ModelFile(text, name, new PosteriorKeys(Path.of(name)));
  }

  public Model model() {
    return model;
  }

  /** How the model's log files are laid out. */
  public LogLayout layout() {
    return layout;
  }

  /** What it says about its live twins. */
  @Internal
  public ServingSpec serving() {
    return serving;
  }

  /** The paths of the first values under its sources, stations, pools and rules. */
  public List<String> paths() {
    if (model.program() != null) {
      return model.program().paths();
    }
    return Stream.concat(
            Stream.of("sources", "stations", "pools")
                .flatMap(key -> top.find(key).stream())
                .flatMap(Node::leaves),
            PolicyKeys.paths(model.policy()))
        .limit(MAX_PATHS)
        .toList();
  }

  /** All of it, with the posterior files that it names, for another process. */
  @Internal
  public Saved save() {
    model.requireNetwork("a run on workers");
    return new Saved().put("top", StoredFields.save(top)).put("posteriors", posteriors.save());
  }

  /** It opens no file. */
  @Internal
  public static ModelFile restore(Saved saved) {
    return new ModelFile(
        StoredFields.read(Node.class, saved.part("top")),
        PosteriorKeys.restore(saved.part("posteriors")),
        null);
  }

  /** Reads just the keys that stand under {@code log}. */
  public static LogLayout layout(String text, String name) {
    return text.isBlank()
        ? LogLayout.USUAL
        : LogKeys.layout(YamlReader.parse(text, "log", line -> name));
  }

  /** The file as it would be with those of the settings that hold throughout written into it. */
  public ModelFile edited(List<Setting> settings) {
    if (model.program() != null) {
      if (settings.stream().anyMatch(Setting::isTimed)) {
        model.requireNetwork("a setting for a period");
      }
      return new ModelFile(
          top,
          posteriors,
          model
              .program()
              .with(settings.stream().map(each -> each.path() + "=" + each.value()).toList()));
    }
    Node changed = top;
    for (Setting setting : settings) {
      changed = setting.isTimed() ? changed : setting.plain().applyTo(changed);
    }
    return new ModelFile(changed, posteriors, null);
  }

  /** The same, but its runs also measure those of these metrics that are measured on request. */
  @Internal
  public ModelFile measuring(List<String> metrics) {
    List<String> all =
        Stream.concat(
                model.metrics().stream(),
                metrics.stream().filter(name -> Metrics.isOnRequest(name, model)))
            .distinct()
            .toList();
    return all.equals(model.metrics()) || model.program() != null
        ? this
        : new ModelFile(MetricKeys.with(top, all), posteriors, null);
  }

  /** Refuses a name that no run of it can measure. */
  @Internal
  public void requireMetric(String name) {
    if (!Metrics.isOnRequest(name, model) && !Forecast.metricNames(model).contains(name)) {
      throw new BadInputException(MetricKeys.unknown(name, model));
    }
  }

  /** The seconds from a moment to a time, or to the next occurrence of a time of day. */
  @Internal
  public double secondsUntil(String time, Instant at) {
    return Period.secondsUntil(time, at, model.zone());
  }

  /** The model with these changes, each in its period of a forecast from {@code at}. */
  public WhatIf with(List<Setting> settings, Instant at) {
    if (model.program() != null) {
      return with(settings);
    }
    List<Period> periods =
        settings.stream()
            .map(
                setting -> {
                  try {
                    return setting
                        .period()
                        .map(text -> Period.parse(text, at, model.zone()))
                        .orElse(Period.ALWAYS);
                  } catch (BadInputException e) {
                    throw e.at("setting " + quote(setting.path() + "=" + setting.value()));
                  }
                })
            .toList();
    for (int i = 0; i < settings.size(); i++) {
      if (settings.get(i).path().endsWith(".maintain")
          && Double.isInfinite(periods.get(i).until())) {
        throw new BadInputException(
            "setting "
                + quote(settings.get(i).path())
                + ": say when the maintenance begins and how long it takes, like all@14:00..30m");
      }
    }
    DoubleFunction<WhatIf> from =
        second ->
            with(
                IntStream.range(0, settings.size())
                    .filter(i -> periods.get(i).holds(second))
                    .mapToObj(i -> settings.get(i).plain())
                    .toList());
    List<Double> changes =
        periods.stream()
            .flatMap(period -> Stream.of(period.from(), period.until()))
            .filter(second -> second > 0 && Double.isFinite(second))
            .distinct()
            .toList();
    if (changes.size() > MAX_CHANGES) {
      throw new BadInputException(
          "a what-if changes at most " + MAX_CHANGES + " times; use a calendar instead");
    }
    WhatIf first = from.apply(0);
    return new WhatIf(
        first.model(),
        first.restaffed(),
        changes.stream().collect(Collectors.toMap(second -> second, from::apply)));
  }

  /** The model with these changes throughout, checked like any other. */
  public WhatIf with(List<Setting> settings) {
    Set<String> restaffed =
        model.stations().stream()
            .flatMap(
                station ->
                    Stream.concat(
                        Stream.of(station.name()),
                        station.givenTeams().stream()
                            .map(team -> station.name() + ".teams." + team.name())))
            .filter(
                name ->
                    settings.stream()
                        .anyMatch(
                            setting ->
                                (setting.path() + ".")
                                    .startsWith("stations." + name + ".servers.")))
            .collect(Collectors.toSet());
    return new WhatIf(edited(settings).model, restaffed);
  }

  /** The topics that have a mapping of their own, with it. */
  @Internal
  public Map<String, LogLayout> topicLayouts() {
    return Collections.unmodifiableMap(topicLayouts);
  }
}
