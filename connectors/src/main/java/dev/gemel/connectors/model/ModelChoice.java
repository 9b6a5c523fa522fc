package dev.gemel.connectors.model;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.backtest.HoldOut;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.discovery.Alternatives;
import dev.gemel.twin.internal.discovery.Discovery;
import dev.gemel.twin.internal.discovery.LogSurvey;
import dev.gemel.twin.internal.discovery.Outline;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.StreamSupport;

/**
 * Drafts the model of a log by evidence. Where the structure is in doubt, it tries one alternative
 * at a time on the latest part of the log, and keeps each that forecasts clearly better.
 */
@Internal
public final class ModelChoice {
  // A station's waits are not reproduced if their intervals hold fewer than this share, or if
  // they hold too few and the mean is off by this factor.
  private static final double MIN_COVERAGE = 0.6;
  private static final double MAX_BIAS = 2;

  /** Of more classes than this, it must be shown that they help. */
  private static final int FEW_CLASSES = 8;

  /** A way to read the log: the lines under {@code log}, and the survey of its events. */
  public record Reading(List<String> lines, LogSurvey survey, Iterable<Event> events) {}

  /** The model's text, and what a user must know before trusting it. */
  public record Draft(String text, List<String> warnings) {}

  private final String name;
  private final ZoneId zone;
  private final boolean queuesLogged;
  private final List<String> notes;
  private final List<String> warnings = new ArrayList<>();
  private final Set<String> tried = new HashSet<>();
  private final List<Alternatives.Alternative> kept = new ArrayList<>();
  private Reading reading;
  private Outline outline;

  /** {@code notes} begin the model's comments. */
  public ModelChoice(
      String name, ZoneId zone, Reading reading, boolean queuesLogged, List<String> notes) {
    this.name = name;
    this.zone = zone;
    this.reading = reading;
    this.queuesLogged = queuesLogged;
    this.notes = new ArrayList<>(notes);
    outline = Discovery.outline(reading.survey, queuesLogged);
  }

  /** {@code classless} reads the log without its classes, if they may be dropped. */
  public Draft choose(Supplier<Optional<Reading>> classless) {
    Alternatives alternatives = alternatives(reading);
    Optional<HoldOut> holdOut =
        parse(outline, reading)
            .flatMap(model -> HoldOut.of(model, events(reading), alternatives.meanVisit()));
    Optional<Reading> other =
        holdOut.isPresent() && outline.sources().size() > 1 ? classless.get() : Optional.empty();
    if (other.isPresent() && outline.sources().size() > FEW_CLASSES) {
      Reading merged = other.get();
      other = Optional.of(reading);
      reading = merged;
      outline = Discovery.outline(merged.survey, queuesLogged);
      // Testing them takes a learner for each, and the mix of brief visits hardly moves a total.
      if (outline.stations().size() == 1
          && 4 * alternatives.meanVisit() < holdOut.orElseThrow().horizon()) {
        notes.add(
            "The many classes are taken as one, since visits are brief; --map class=COLUMN keeps"
                + " them.");
        other = Optional.empty();
      }
    }
    Optional<HoldOut.Scores> scores = holdOut.flatMap(test -> score(test, outline, reading));
    if (scores.isPresent()) {
      check(search(holdOut.orElseThrow(), scores.get(), alternatives, other));
    } else {
      notes.add("The log is too short to test this model's forecasts on.");
    }
    warnings.forEach(warning -> notes.add("WARNING: " + warning + "."));
    return new Draft(ModelDraft.of(name, zone, outline, reading.lines, notes), warnings);
  }

  /** The classes are tried last, since under wrong servers they could not show their worth. */
  private HoldOut.Scores search(
      HoldOut test, HoldOut.Scores first, Alternatives alternatives, Optional<Reading> other) {
    notes.add(
        "Tested on "
            + test.windows()
            + " forecasts of "
            + DurationText.format(test.horizon())
            + " from the latest part of the log.");
    Outline drafted = outline;
    HoldOut.Scores best = improve(test, first, alternatives.to(drafted));
    if (other.isPresent()) {
      drafted = Discovery.outline(other.get().survey, queuesLogged);
      Outline changed = drafted;
      for (Alternatives.Alternative alternative : kept) {
        changed = alternative.change().apply(changed);
      }
      int classes = changed.sources().size();
      best =
          attempt(
              test,
              best,
              classes == 1 ? "one class for all" : classes + " classes apart",
              changed,
              other.get());
    }
    return other.isPresent() && reading.equals(other.get())
        ? improve(test, best, alternatives.to(drafted))
        : best;
  }

  private HoldOut.Scores improve(
      HoldOut test, HoldOut.Scores first, List<Alternatives.Alternative> alternatives) {
    HoldOut.Scores best = first;
    for (Alternatives.Alternative alternative : alternatives) {
      if (tried.add(alternative.description())) {
        Outline before = outline;
        best =
            attempt(
                test,
                best,
                alternative.description(),
                alternative.change().apply(outline),
                reading);
        if (!outline.equals(before)) {
          kept.add(alternative);
        }
      }
    }
    return best;
  }

  /** Returns the scores of whichever is kept. */
  private HoldOut.Scores attempt(
      HoldOut test, HoldOut.Scores best, String description, Outline other, Reading read) {
    Optional<HoldOut.Scores> scores =
        other.equals(outline) ? Optional.empty() : score(test, other, read);
    if (scores.isEmpty()) {
      return best;
    }

    OptionalDouble gain = scores.get().gainOver(best);
    if (gain.isPresent()) {
      notes.add(
          "  kept, for " + Math.round(100 * gain.getAsDouble()) + "% less error: " + description);
    } else if (missed(scores.get()).size() < missed(best).size()
        && best.gainOver(scores.get()).isEmpty()) {
      notes.add("  kept, since it reproduces the waits: " + description);
    } else {
      notes.add("  not clearly better: " + description);
      return best;
    }
    outline = other;
    reading = read;
    return scores.get();
  }

  /** The stations whose waits it does not reproduce, each with the evidence. */
  private List<String> missed(HoldOut.Scores scores) {
    List<String> stations = parse(outline, reading).orElseThrow().stationNames();
    List<String> missed = new ArrayList<>();
    for (String station : stations) {
      scores
          .fit(station + ".mean_wait")
          .filter(
              fit ->
                  fit.coverage() < MIN_COVERAGE
                      || (fit.coverage() < 0.9
                          && Math.abs(Math.log(fit.meanForecast() / fit.meanOutcome()))
                              > Math.log(MAX_BIAS)))
          .ifPresent(
              fit ->
                  missed.add(
                      station
                          + " (forecast "
                          + DurationText.format(fit.meanForecast())
                          + ", seen "
                          + DurationText.format(fit.meanOutcome())
                          + "; 90% intervals held "
                          + Math.round(100 * fit.coverage())
                          + "%)"));
    }
    return missed;
  }

  private void check(HoldOut.Scores scores) {
    List<String> missed = missed(scores);
    if (!missed.isEmpty()) {
      warnings.add(
          "this model does not reproduce the log's waits at "
              + String.join(", ", missed.subList(0, Math.min(3, missed.size())))
              + (missed.size() > 3 ? " and " + (missed.size() - 3) + " more" : "")
              + "; add what decides them before you trust its what-ifs");
    }
  }

  /** Empty if the model cannot be, or cannot be simulated. */
  private Optional<HoldOut.Scores> score(HoldOut test, Outline other, Reading read) {
    try {
      return parse(other, read).map(model -> test.score(model, events(read)));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private Optional<Model> parse(Outline other, Reading read) {
    try {
      return Optional.of(
          ModelFile.parse(ModelDraft.of(name, zone, other, read.lines, List.of()), name).model());
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private static Alternatives alternatives(Reading read) {
    return new Alternatives(read.survey, AttributeKeys::isName, ModelDraft::quoted);
  }

  private static Iterable<Event> events(Reading read) {
    Map<String, String> known = new HashMap<>();
    UnaryOperator<String> inModel = name -> known.computeIfAbsent(name, ModelDraft::nameFor);
    return () ->
        StreamSupport.stream(read.events.spliterator(), false)
            .map(event -> event.with(inModel.apply(event.station()), inModel.apply(event.source())))
            .iterator();
  }
}
