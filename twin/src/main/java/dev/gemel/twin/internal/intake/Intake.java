package dev.gemel.twin.internal.intake;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Sorts events into accepted, rejected and duplicate, and passes the accepted on in order of time.
 *
 * <p>An event dated months from the others counts as rejected, but is kept aside. If the stream
 * goes on from there it really has moved, and those events are accepted after all.
 */
public final class Intake {
  private static final long FAR = Event.micros(60 * 86_400.0);
  private static final long ABSURDLY_FAR = 60 * FAR;
  private static final int WITNESSES_OF_A_JUMP = 5;
  private static final int WITNESSES_OF_AN_ABSURD_JUMP = 1000;
  private static final int FIRST_REASONS = 5;
  private static final int REASONS = 10;

  /** How many of the latest events are usually remembered, to know their repeats. */
  public static final int REMEMBERED = 50_000;

  private final Resolver resolver;
  private final Model model;
  private final BiConsumer<Event, String> disowned;
  private final Deduplicator repeats;
  private final OrderingBuffer buffer;
  private final List<Observation> aside = new ArrayList<>();
  private final Set<Long> witnessesAside = new HashSet<>();
  private final Set<Long> witnessesAccepted = new HashSet<>();
  private final List<String> reasons = new ArrayList<>();
  private long accepted;
  private long rejected;
  private long duplicate;

  /** {@code next} gets all observations of one instant at a time. */
  public Intake(Model model, Consumer<List<Observation>> next) {
    this(model, REMEMBERED, next, (event, reason) -> {});
  }

  /**
   * {@code disowned} hears of events that were accepted or kept aside, and are rejected for good.
   */
  public Intake(
      Model model,
      int remembered,
      Consumer<List<Observation>> next,
      BiConsumer<Event, String> disowned) {
    this.model = model;
    this.disowned = disowned;
    resolver = new Resolver(model);
    repeats = new Deduplicator(model, remembered);
    buffer = new OrderingBuffer(Event.micros(model.feed().lateness()), next);
  }

  /** An independent copy, which passes events on to another. */
  public Intake(Intake other, Consumer<List<Observation>> next) {
    model = other.model;
    disowned = (event, reason) -> {};
    resolver = other.resolver;
    repeats = new Deduplicator(other.repeats);
    buffer = new OrderingBuffer(other.buffer, next);
    aside.addAll(other.aside);
    witnessesAside.addAll(other.witnessesAside);
    witnessesAccepted.addAll(other.witnessesAccepted);
    reasons.addAll(other.reasons);
    accepted = other.accepted;
    rejected = other.rejected;
    duplicate = other.duplicate;
  }

  /** Passes on all the events of a finished log that a twin would accept, instant by instant. */
  public static EventCounts inOrder(
      Model model, Iterable<Event> log, Consumer<List<Observation>> next) {
    Intake intake = new Intake(model, next);
    log.forEach(intake::offer);
    intake.heldUpTo(Long.MAX_VALUE).forEach(next);
    return intake.counts();
  }

  /** Takes an event. Returns why it was rejected, if it was. */
  public Optional<String> offer(Event event) {
    Observation observation;
    try {
      observation = resolver.resolve(event);
    } catch (BadInputException e) {
      return Optional.of(reject(event.origin().says(requireNonNull(e.getMessage()))));
    }
    if (!buffer.isEmpty() && Math.abs(event.time() - buffer.clock()) > FAR) {
      return putAside(observation);
    }
    rejectAside();
    return admit(observation);
  }

  /** Whether the event that it has just refused is kept aside, and may yet be accepted. */
  public boolean keepsAside(Event event) {
    return !aside.isEmpty() && aside.get(aside.size() - 1).event().equals(event);
  }

  /** Whether the model has a place for an event, whatever its time. */
  public boolean fits(Event event) {
    try {
      resolver.resolve(event);
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  /** Counts a record that could not even be read as an event, and returns the reason. */
  public String reject(String reason) {
    rejected++;
    if (reasons.size() == REASONS) {
      reasons.remove(FIRST_REASONS);
    }
    reasons.add(reason);
    return reason;
  }

  public long accepted() {
    return accepted;
  }

  public EventCounts counts() {
    List<String> all = new ArrayList<>(reasons);
    aside.stream().limit(FIRST_REASONS).map(this::tooFar).forEach(all::add);
    return new EventCounts(accepted, rejected + aside.size(), duplicate, all);
  }

  /** The time of the latest accepted event. */
  public OptionalLong latest() {
    return buffer.isEmpty() ? OptionalLong.empty() : OptionalLong.of(buffer.latest());
  }

  /** The same, for a forecast that names no time. */
  public long present() {
    return latest()
        .orElseThrow(
            () ->
                new BadInputException(
                    "the twin has accepted no event yet; give it some, or name the time to forecast"
                        + " from"));
  }

  /** The accepted events up to a time that have not been passed on, instant by instant. */
  public List<List<Observation>> heldUpTo(long time) {
    if (time < buffer.released()) {
      throw new BadInputException(
          "the twin has moved on to "
              + Event.instant(buffer.released())
              + " and cannot go back to "
              + Event.instant(time)
              + "; ask for a later time, or run 'gemel forecast' on a log");
    }
    return buffer.heldUpTo(time);
  }

  /** The latest time among the last few accepted events; the least long if there was none. */
  public long clock() {
    return buffer.clock();
  }

  /** The same, unless that is of a few events far ahead of the rest, which may be misdated. */
  public long steadyClock() {
    return buffer.steadyClock();
  }

  /** The time before which it cannot go back. */
  public long released() {
    return buffer.released();
  }

  public Saved save() {
    return new Saved()
        .put("accepted", accepted)
        .put("rejected", rejected)
        .put("duplicate", duplicate)
        .putTexts("reasons", reasons)
        .put("fingerprints", repeats.fingerprints())
        .put("buffer", buffer.save(this::explicit))
        .put("aside", EventCodec.encode(aside.stream().map(this::explicit)))
        .put("witnesses", witnessesAccepted.stream().mapToLong(print -> print).sorted().toArray());
  }

  /** An event that was held, and has no place in the model of today, is rejected. */
  public void restore(Saved saved) {
    accepted = saved.whole("accepted");
    rejected = saved.whole("rejected");
    duplicate = saved.whole("duplicate");
    reasons.addAll(saved.texts("reasons"));
    Arrays.stream(saved.wholes("fingerprints"))
        .filter(print -> !repeats.contains(print))
        .forEach(repeats::add);
    Arrays.stream(saved.wholes("witnesses")).forEach(witnessesAccepted::add);
    buffer.restore(
        saved.part("buffer"),
        event -> {
          Optional<Observation> kept = resolveAgain(event);
          accepted -= kept.isEmpty() ? 1 : 0;
          return kept;
        });
    EventCodec.decode(saved.bytes("aside"))
        .forEach(event -> resolveAgain(event).ifPresent(aside::add));
    aside.forEach(observation -> witnessesAside.add(witness(observation)));
  }

  /** Fills in the names that were implicit, since a later model may need them. */
  private Event explicit(Observation held) {
    return held.event()
        .with(
            model.stations().get(held.station()).name(),
            held.source() < 0 ? "" : model.sources().get(held.source()).name());
  }

  private Optional<Observation> resolveAgain(Event event) {
    try {
      return Optional.of(resolver.resolve(event));
    } catch (BadInputException e) {
      disowned.accept(event, reject(event.origin().says(requireNonNull(e.getMessage()))));
      return Optional.empty();
    }
  }

  private Optional<String> admit(Observation observation) {
    Event event = observation.event();
    long print = repeats.fingerprint(observation);
    if (repeats.contains(print)) {
      duplicate++;
      return Optional.empty();
    }
    if (event.time() <= buffer.released()) {
      return Optional.of(
          reject(
              event
                  .origin()
                  .says(
                      "the event of "
                          + Event.instant(event.time())
                          + " came after the twin had moved on to "
                          + Event.instant(buffer.released())
                          + "; send events in order of time, or raise events.lateness in the"
                          + " model")));
    }
    accepted++;
    if (witnessesAccepted.size() < WITNESSES_OF_AN_ABSURD_JUMP) {
      witnessesAccepted.add(witness(observation));
    }
    repeats.add(print);
    buffer.add(observation);
    return Optional.empty();
  }

  private Optional<String> putAside(Observation observation) {
    long jump = observation.event().time() - buffer.clock();
    boolean begun = buffer.released() > Long.MIN_VALUE;
    if (jump < 0 && begun) {
      return Optional.of(reject(tooFar(observation)));
    }
    aside.add(observation);
    witnessesAside.add(witness(observation));
    int enough = Math.abs(jump) > ABSURDLY_FAR ? WITNESSES_OF_AN_ABSURD_JUMP : WITNESSES_OF_A_JUMP;
    boolean outvoted = witnessesAside.size() > witnessesAccepted.size();
    if (!outvoted
        && (jump < 0 || witnessesAside.size() < enough)
        && aside.size() < 10 * WITNESSES_OF_AN_ABSURD_JUMP) {
      return Optional.of(tooFar(observation));
    }
    List<Observation> confirmed = List.copyOf(aside);
    aside.clear();
    witnessesAside.clear();
    // When the first few events are outnumbered, it was they that had the wrong date.
    List<Observation> wrong = new ArrayList<>(outvoted && !begun ? buffer.clear() : List.of());
    accepted -= wrong.size();
    for (Observation kept : confirmed) {
      if (Math.abs(kept.event().time() - observation.event().time()) > ABSURDLY_FAR) {
        wrong.add(kept);
      } else {
        admit(kept).ifPresent(reason -> disowned.accept(kept.event(), reason));
      }
    }
    wrong.forEach(this::disown);
    return Optional.empty();
  }

  private void rejectAside() {
    if (!aside.isEmpty()) {
      aside.forEach(this::disown);
      aside.clear();
      witnessesAside.clear();
    }
  }

  private void disown(Observation misdated) {
    disowned.accept(misdated.event(), reject(tooFar(misdated)));
  }

  private String tooFar(Observation observation) {
    Event event = observation.event();
    return event
        .origin()
        .says(
            "the time "
                + Event.instant(event.time())
                + " is months from the other events, which are near "
                + Event.instant(buffer.clock())
                + "; check the sender's clock and the unit of its times");
  }

  /** The events of one entity tend to share a wrong date, so they are one witness. */
  private static long witness(Observation observation) {
    return observation.type().concernsEntity()
        ? Deduplicator.mix(0, observation.entity())
        : observation.event().time();
  }
}
