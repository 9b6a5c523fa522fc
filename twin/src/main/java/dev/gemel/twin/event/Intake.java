package dev.gemel.twin.event;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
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

  private final Resolver resolver;
  private final Repeats repeats = new Repeats();
  private final OrderingBuffer buffer;
  private final List<Observation> aside = new ArrayList<>();
  private final Set<String> witnessesAside = new HashSet<>();
  private final Set<String> witnessesAccepted = new HashSet<>();
  private final List<String> reasons = new ArrayList<>();
  private long accepted;
  private long rejected;
  private long duplicate;

  /** {@code next} gets all observations of one instant at a time. */
  public Intake(Model model, Consumer<List<Observation>> next) {
    resolver = new Resolver(model);
    buffer = new OrderingBuffer(Event.micros(model.feed().lateness()), next);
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

  /** Counts a record that could not even be read as an event, and returns the reason. */
  public String reject(String reason) {
    rejected++;
    if (reasons.size() == REASONS) {
      reasons.remove(FIRST_REASONS);
    }
    reasons.add(reason);
    return reason;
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

  private Optional<String> admit(Observation observation) {
    Event event = observation.event();
    if (repeats.contains(observation)) {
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
    repeats.add(observation);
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
        admit(kept);
      }
    }
    wrong.forEach(misdated -> reject(tooFar(misdated)));
    return Optional.empty();
  }

  private void rejectAside() {
    if (!aside.isEmpty()) {
      aside.forEach(observation -> reject(tooFar(observation)));
      aside.clear();
      witnessesAside.clear();
    }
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
  private static String witness(Observation observation) {
    return observation.type().concernsEntity()
        ? observation.entity()
        : "\n" + observation.event().time();
  }
}
