package dev.gemel.twin.study;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.fit.FittedInput;
import dev.gemel.inference.fit.Fitter;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.duration.PriorObservations;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.sample.Sample;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Simulator;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link JavaModel} and what is known of its inputs. Thread-safe.
 *
 * <pre>{@code
 * Study study = new Study(new Inventory()).fit("demand", sales);
 * System.out.println(study.lab().predict(1000));
 * }</pre>
 */
public final class Study {
  private static final Slots SLOTS = new Slots(ZoneOffset.UTC);
  private static final DurationLearner.Ongoing NONE = DurationLearner.Ongoing.of();

  /** The resolution of exact values: negligible, yet representable in seconds since the epoch. */
  static final double EXACT = 1e-5;

  private final JavaModel model;
  private final Map<String, Input> inputs = new LinkedHashMap<>();
  private final Map<String, FittedInput> fits = new LinkedHashMap<>();
  private final Map<String, DurationLearner> learners = new LinkedHashMap<>();
  private final Map<String, Double> latest = new LinkedHashMap<>();

  public Study(JavaModel model) {
    this.model = model;
    for (Input input : model.inputs()) {
      if (inputs.put(input.name(), input) != null) {
        throw new BadInputException(
            "the model declares " + input.name() + " twice; give each input its own name");
      }
    }
  }

  public JavaModel model() {
    return model;
  }

  /**
   * Learns an input from a sample, as {@code gemel fit} does. The families are combined by
   * stacking.
   */
  public Study fit(String name, double... values) {
    return fit(name, Sample.of(values));
  }

  /** The same for a sample that is censored or rounded. */
  public Study fit(String name, Sample sample) {
    Input input = learned(name);
    return use(
        name,
        FittedInput.of(
            Fitter.standard()
                .families(input.families.toArray(Family[]::new))
                .values(input.whole ? Fitter.Values.COUNTS : Fitter.Values.MEASUREMENTS)
                .fit(sample)));
  }

  /** Takes an input's posterior from an earlier fit, in place of all that was learned of it. */
  public synchronized Study use(String name, FittedInput fit) {
    fits.put(learned(name).name(), fit);
    learners.remove(name);
    return this;
  }

  /**
   * Learns from one more value of a stream, as a twin learns a service time: it follows drift and a
   * weekly pattern in UTC, and its memory does not grow. It starts from the sample of any fit.
   * Values are 0 or more, and times must not run back.
   */
  public synchronized void observe(String name, Instant time, double value) {
    Input input = learned(name);
    double now = Event.seconds(Event.micros(time));
    if (!(value >= 0 && value <= 1e12) || now < latest.getOrDefault(name, now)) {
      throw new BadInputException(
          name
              + " cannot take "
              + value
              + " at "
              + time
              + "; give values from 0 to 1e12, in order of time");
    }
    DurationLearner learner = learners.computeIfAbsent(name, key -> learner(input));
    learner.ended(now - value, now, input.whole ? 1 : EXACT);
    learner.settle(now, NONE);
    latest.put(name, now);
  }

  /** The posterior of an input that is a distribution, as of its latest value. */
  public synchronized Doubt posterior(String name) {
    Input input = inputs.get(name);
    if (input != null && input.distribution != null) {
      Distribution given = input.distribution;
      return new Doubt("given", 0, random -> given, given);
    }
    DurationLearner learner = learners.get(learned(name).name());
    if (learner != null) {
      double now = requireNonNull(latest.get(name));
      return posterior(learner.copy(), now, NONE);
    }
    FittedInput fit = fits.get(name);
    if (fit == null) {
      throw new BadInputException(
          name + " is to be learned, but has no data; call fit or observe first");
    }
    Doubt doubt = fit.members().isEmpty() ? fit.empirical() : fit.stacked();
    // The best fit to durations may be a normal, which must not yield negative ones.
    return fit.bins().stream().allMatch(bin -> bin.high() >= 0)
        ? doubt.map(Distribution::nonNegative)
        : doubt;
  }

  /** Experiments under the posteriors as they are now. */
  public Lab lab() {
    return new Lab(simulator());
  }

  /** The model under the posteriors as they are now. */
  public synchronized Simulator simulator() {
    Map<String, Doubt> posteriors = new HashMap<>();
    inputs.values().stream()
        .filter(input -> input.kind != Input.Definition.PARAMETER)
        .forEach(input -> posteriors.put(input.name(), posterior(input.name())));
    return variant -> new JavaScenario(model, posteriors, variant, null);
  }

  private Input learned(String name) {
    Input input = inputs.get(name);
    if (input == null || input.kind != Input.Definition.LEARNED) {
      List<String> valid =
          inputs.values().stream()
              .filter(each -> each.kind == Input.Definition.LEARNED)
              .map(Input::name)
              .toList();
      throw new BadInputException(
          "the model has no learned input "
              + BadInputException.quote(name)
              + "; "
              + (valid.isEmpty()
                  ? "declare it with Input.learned"
                  : Suggestion.listing(name, valid)));
    }
    return input;
  }

  /** The posterior at a time. The learner takes no more values. */
  static Doubt posterior(DurationLearner learner, double now, DurationLearner.Ongoing ongoing) {
    Posterior<Distribution> posterior =
        learner
            .posterior(now, ongoing)
            .map((horizon, paced) -> paced.base().rescaled(1 / paced.speed()[0], 0));
    Horizon present = new Horizon(now, 0, SLOTS);
    return new Doubt(
        posterior.family(),
        posterior.observations(),
        posterior.sampler(present),
        posterior.estimate(present));
  }

  private DurationLearner learner(Input input) {
    return learner(input, fits.get(input.name()));
  }

  static DurationLearner learner(Input input, @Nullable FittedInput fit) {
    List<LearnedFamily> families =
        Stream.of(LearnedFamily.values())
            .filter(
                family ->
                    input.families.isEmpty()
                        || input.families.stream()
                            .anyMatch(asked -> asked.label().equals(family.label())))
            .toList();
    if (families.isEmpty()) {
      throw new BadInputException(
          "a stream is learned in the families "
              + Stream.of(LearnedFamily.values()).map(LearnedFamily::label).toList()
              + "; give "
              + input.name()
              + " one of them or none, or call fit");
    }
    return new DurationLearner(families, true, null, SLOTS, 2)
        .after(
            fit == null
                ? PriorObservations.NONE
                : new PriorObservations(fit.bins(), input.whole ? 1 : fit.resolution()));
  }

  /** The fits, by input, for another process to {@link #use}. */
  public synchronized Map<String, FittedInput> fits() {
    return Collections.unmodifiableMap(new LinkedHashMap<>(fits));
  }

  /** The online learners' state, for another process to {@link #restore}. */
  @Internal
  public synchronized Saved save() {
    return new Saved()
        .putAll(
            "streams",
            learners.entrySet(),
            stream ->
                new Saved()
                    .put("name", stream.getKey())
                    .put("latest", (double) requireNonNull(latest.get(stream.getKey())))
                    .put("learner", stream.getValue().save()));
  }

  /** Restores saved learners. This study must have the same fits. */
  @Internal
  public synchronized void restore(Saved saved) {
    for (Saved stream : saved.parts("streams")) {
      DurationLearner learner = learner(learned(stream.text("name")));
      learner.restore(stream.part("learner"));
      learners.put(stream.text("name"), learner);
      latest.put(stream.text("name"), stream.number("latest"));
    }
  }
}
