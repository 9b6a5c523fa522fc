package dev.gemel.connectors.experiment;

import dev.gemel.connectors.internal.experiment.ModelSimulator;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.StoredFields;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.internal.demand.KnownDemand;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;

/**
 * What experiments on a model file start from: a twin at some time, and the window to measure.
 * Immutable, if the twin is given no more events.
 *
 * @param horizon the seconds that are measured
 * @param warmup the seconds that are simulated before them
 * @param settings what holds in every scenario, each as {@code PATH=VALUE}
 */
public record Setup(
    ModelFile file,
    Twin twin,
    Instant at,
    double horizon,
    double warmup,
    List<String> settings,
    @Internal KnownDemand demand) {
  @Internal
  public Setup {
    settings = List.copyOf(settings);
  }

  public Setup(
      ModelFile file, Twin twin, Instant at, double horizon, double warmup, List<String> settings) {
    this(file, twin, at, horizon, warmup, settings, KnownDemand.NONE);
  }

  /** From an empty system, at the start of Monday 2024-01-01. */
  public static Setup fromEmpty(ModelFile file, double horizon, double warmup) {
    return new Setup(
        file,
        new Twin(file.model()),
        LocalDate.of(2024, 1, 1).atStartOfDay(file.model().zone()).toInstant(),
        horizon,
        warmup,
        List.of());
  }

  /** From the twin's state and posteriors as of its latest event. */
  public static Setup fromPresent(ModelFile file, Twin twin, double horizon) {
    return new Setup(file, twin, twin.snapshot().at(), horizon, 0, List.of());
  }

  public Lab lab() {
    return new Lab(simulator());
  }

  @Internal
  public ModelSimulator simulator() {
    return new ModelSimulator(file, twin.snapshot(at).with(demand), horizon, warmup, settings);
  }

  /** All of it, with the posterior files that the model names, for another process. */
  @Internal
  public Saved save() {
    return new Saved()
        .put("file", file.save())
        .put("twin", twin.save())
        .put("at", Event.micros(at))
        .put("horizon", horizon)
        .put("warmup", warmup)
        .putTexts("settings", settings)
        .put("demand", StoredFields.save(demand));
  }

  @Internal
  public static Setup restore(Saved saved) {
    ModelFile file = ModelFile.restore(saved.part("file"));
    Twin twin = new Twin(file.model());
    twin.restore(saved.part("twin"));
    return new Setup(
        file,
        twin,
        Event.instant(saved.whole("at")),
        saved.number("horizon"),
        saved.number("warmup"),
        saved.texts("settings"),
        saved
            .find("demand")
            .map(part -> StoredFields.read(KnownDemand.class, part))
            .orElse(KnownDemand.NONE));
  }
}
