package dev.gemel.twin.study;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.program.ProgramLearner;
import dev.gemel.twin.internal.program.ProgramPosterior;
import dev.gemel.twin.model.BadInputException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows a stream with a {@link TwinModel}. It stops at the first exception in the model. */
final class TwinModelLearner implements ProgramLearner {
  private final TwinProgram program;
  private final StateFilter filter;
  private final Map<String, StreamedDuration> durations = new LinkedHashMap<>();

  /** It is not stored, so a restart with a mended model goes on. */
  private @Nullable String failure;

  TwinModelLearner(TwinProgram program) {
    this.program = program;
    filter =
        new StateFilter(
            program.equations,
            program.inputs.stream()
                .filter(input -> input.kind == Input.Definition.PARAMETER)
                .collect(Collectors.toMap(Input::name, input -> input.value)));
    program.learned().forEach(input -> durations.put(input.name(), new StreamedDuration(input)));
  }

  private TwinModelLearner(TwinModelLearner other) {
    program = other.program;
    filter = new StateFilter(other.filter);
    other.durations.forEach((name, duration) -> durations.put(name, duration.copy()));
    failure = other.failure;
  }

  /** The events of an instant act before its readings are weighed. */
  @Override
  public void observe(List<Observation> instant) {
    double now = instant.get(0).seconds();
    List<Event> events = instant.stream().map(Observation::event).toList();
    for (Event event : events) {
      Optional.ofNullable(durations.get(name(event))).ifPresent(each -> each.observe(event, now));
    }
    attempt(
        now,
        () -> {
          for (Event event : events) {
            Optional.ofNullable(program.handlers.get(name(event)))
                .ifPresent(handler -> filter.change(state -> handler.accept(event, state)));
          }
          for (Event event : events) {
            Optional.ofNullable(program.sensors.get(event.sensor()))
                .filter(sensor -> event.type() == EventType.READING)
                .ifPresent(sensor -> filter.read(sensor, event.value()));
          }
        });
  }

  @Override
  public ProgramPosterior conclude(double at) {
    attempt(at, () -> {});
    return new TwinModelPosterior(program, filter, durations, at, failure);
  }

  @Override
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public ProgramLearner copy() {
    return new TwinModelLearner(this);
  }

  @Override
  public Saved save() {
    return new Saved()
        .putIfAny("filter", failure == null ? filter : null, StateFilter::save)
        .putAll(
            "durations",
            durations.entrySet(),
            each -> each.getValue().save().put("name", each.getKey()));
  }

  @Override
  public Set<String> restore(Saved saved) {
    Set<String> reset = new LinkedHashSet<>(durations.keySet());
    for (Saved part : saved.parts("durations")) {
      if (reset.remove(part.text("name"))) {
        requireNonNull(durations.get(part.text("name"))).restore(part);
      }
    }
    reset.addAll(saved.find("filter").map(filter::restore).orElse(List.of(ProgramPosterior.STATE)));
    return reset;
  }

  /** Brings the state up to a time, and goes on with this work. */
  private void attempt(double now, Runnable work) {
    if (failure != null) {
      return;
    }
    try {
      ModelFailure.guard(
          () -> {
            filter.advanceTo(now);
            work.run();
            return filter;
          });
    } catch (BadInputException e) {
      failure =
          "the twin stopped at "
              + Event.instant(Event.micros(now))
              + " and goes on only after a restart, since "
              + e.getMessage();
    }
  }

  private static String name(Event event) {
    return event.type() == EventType.READING ? event.sensor() : event.station();
  }
}
