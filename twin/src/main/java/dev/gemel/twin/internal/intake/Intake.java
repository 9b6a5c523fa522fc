package dev.gemel.twin.internal.intake;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Sorts events into accepted, rejected and duplicate, and passes the accepted on in order of time.
 *
 * <p>An event dated months from the others counts as rejected, but is kept aside. If the stream
 * goes on from there it really has moved, and those events are accepted after all.
 */
public final class Intake extends Stateful<Intake> {
  private static final long JUMP = Event.micros(60 * 86_400.0);
  private static final long HUGE_JUMP = 60 * JUMP;
  private static final int VOTES_FOR_A_JUMP = 5;
  private static final int VOTES_FOR_A_HUGE_JUMP = 1000;
  private static final int FIRST_REASONS = 5;
  private static final int REASONS = 10;

  /** The default number of events in the deduplication window. */
  public static final int REMEMBERED = 50_000;

  private final Resolver resolver;

  private Consumer<List<Observation>> next;
  private BiConsumer<Event, String> rejectedLater;
  private Deduplicator deduplicator;
  private OrderingBuffer buffer;
  private List<Observation> aside = new ArrayList<>();
  private Set<Long> votersAside = new HashSet<>();
  private Set<Long> votersAccepted = new HashSet<>();
  @Stored private List<String> reasons = new ArrayList<>();
  @Stored private long accepted;
  @Stored private long rejected;
  @Stored private long duplicate;

  @Stored(optional = true)
  private ServerClocks clocks = new ServerClocks();

  @Stored(optional = true)
  private SourceOrder order;

  @Stored(optional = true)
  private FeedHealth health = new FeedHealth();

  /** The wall clock when the current event was read, if it is known. */
  private long now = Long.MAX_VALUE;

  /** {@code next} gets all observations of one instant at a time. */
  public Intake(Model model, Consumer<List<Observation>> next) {
    this(model, REMEMBERED, next, (event, reason) -> {});
  }

  /**
   * {@code rejectedLater} receives events that were accepted or kept aside, and are rejected for
   * good.
   */
  public Intake(
      Model model,
      int remembered,
      Consumer<List<Observation>> next,
      BiConsumer<Event, String> rejectedLater) {

    this.next = next;
    this.rejectedLater = rejectedLater;
    resolver = new Resolver(model);
    order = new SourceOrder(model);
    deduplicator = new Deduplicator(model, remembered);
    buffer = new OrderingBuffer(Event.micros(model.feed().lateness()));
  }

  /** An independent copy, which passes events on to another. */
  public Intake copy(Consumer<List<Observation>> otherNext) {
    Intake copy = copy();
    copy.next = otherNext;
    copy.rejectedLater = (event, reason) -> {};
    copy.deduplicator = new Deduplicator(deduplicator);
    copy.buffer = buffer.copy();
    copy.aside = new ArrayList<>(aside);
    copy.votersAside = new HashSet<>(votersAside);
    copy.votersAccepted = new HashSet<>(votersAccepted);
    return copy;
  }

  /** Passes on all the events of a finished log that a twin would accept, instant by instant. */
  public static EventCounts inOrder(
      Model model, Iterable<Event> log, Consumer<List<Observation>> next) {
    Intake intake = new Intake(model, next);
    log.forEach(intake::offer);
    intake.heldUpTo(Long.MAX_VALUE).forEach(next);
    return intake.counts();
  }

  /** The same for an event of a live feed, which was read at this time of the wall clock. */
  public Optional<String> offer(Event event, long read) {
    now = read;
    return offer(event);
  }

  /** Takes an event. Returns why it was rejected, if it was. */
  public Optional<String> offer(Event event) {
    Observation observation;
    try {
      observation = resolver.resolve(event);
    } catch (BadInputException e) {
      if (event.time() > buffer.released()
          && (buffer.isEmpty() || Math.abs(event.time() - buffer.clock()) <= JUMP)) {
        resolver.remnant(event).ifPresent(remnant -> add(remnant));
      }
      return Optional.of(reject(event.origin().says(requireNonNull(e.getMessage()))));
    }
    if (!buffer.isEmpty() && Math.abs(event.time() - buffer.clock()) > JUMP) {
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
    health.rejected(reason);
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

  /** By subject, a message for each fault of the feed that could bias a forecast. */
  public Map<String, String> faults() {
    return health.faults(clocks, order);
  }

  /** Those messages, and any other that a forecast should carry. */
  public List<String> warnings() {
    return Stream.concat(faults().values().stream(), health.caveat().stream()).toList();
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

  /** The watermark: events up to this time have been passed on. */
  public long released() {
    return buffer.released();
  }

  @Override
  public Saved save() {
    return super.save()
        .put("fingerprints", deduplicator.fingerprints())
        .put("buffer", buffer.save(resolver::explicit))
        .put("aside", EventCodec.encode(aside.stream().map(resolver::explicit)))
        .put("witnesses", votersAccepted.stream().mapToLong(id -> id).sorted().toArray());
  }

  /** An event that was held, and has no place in the current model, is rejected. */
  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    Arrays.stream(saved.wholes("fingerprints"))
        .filter(fingerprint -> !deduplicator.contains(fingerprint))
        .forEach(deduplicator::add);
    Arrays.stream(saved.wholes("witnesses")).forEach(votersAccepted::add);
    buffer.restore(
        saved.part("buffer"),
        event -> {
          Optional<Observation> kept = resolveAgain(event);
          accepted -= kept.isEmpty() ? 1 : 0;
          return kept;
        });
    EventCodec.decode(saved.bytes("aside"))
        .forEach(event -> resolveAgain(event).ifPresent(aside::add));
    aside.forEach(observation -> votersAside.add(Deduplicator.voter(observation)));
  }

  private Optional<Observation> resolveAgain(Event event) {
    try {
      return Optional.of(resolver.resolve(event));
    } catch (BadInputException e) {
      rejectedLater.accept(event, reject(event.origin().says(requireNonNull(e.getMessage()))));
      return Optional.empty();
    }
  }

  private Optional<String> admit(Observation observation) {
    Event event = observation.event();
    long fingerprint = deduplicator.fingerprint(observation);
    if (deduplicator.contains(fingerprint)) {
      duplicate++;
      return Optional.empty();
    }
    long offset = clocks.offset(event);
    boolean withItsEnd = EventMarks.has(event, EventMarks.SENT_AT_END);
    long sent = withItsEnd ? EventMarks.time(event, EventMarks.SENT_AT_END) : event.time();
    long lead = offset != 0 || withItsEnd ? 0 : order.see(event);
    if (sent <= buffer.released() && offset == 0 && lead >= 0) {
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
    if (votersAccepted.size() < VOTES_FOR_A_HUGE_JUMP) {
      votersAccepted.add(Deduplicator.voter(observation));
    }
    deduplicator.add(fingerprint);
    health.accepted(withItsEnd);
    buffer.expectDelay(Math.max(Math.max(offset, -lead), sent - event.time()));
    long time = event.time() - offset;
    Observation placed =
        offset == 0 && time > buffer.released()
            ? observation
            : observation.at(time, Math.max(time, buffer.released() + 1));
    if (offset != 0 || lead > 0 || withItsEnd || time <= buffer.released()) {
      buffer.hold(placed);
    } else {
      add(placed);
    }
    return Optional.empty();
  }

  private void add(Observation observation) {
    List<Observation> misdated = buffer.add(observation, now, next);
    if (misdated.isEmpty()) {
      return;
    }
    String lead = FeedHealth.describe(buffer.leapSize());
    accepted -= misdated.size();
    for (Observation wrong : misdated) {
      rejectedLater.accept(
          wrong.event(),
          reject(
              wrong
                  .event()
                  .origin()
                  .says(
                      "the time "
                          + Event.instant(wrong.time())
                          + " is "
                          + lead
                          + " of the events before and after it; check the sender's clock")));
    }
    health.burst(
        misdated.size(),
        misdated
            .get(0)
            .event()
            .origin()
            .says("a burst of " + misdated.size() + " events was dated " + lead + " of the rest"));
  }

  private Optional<String> putAside(Observation observation) {
    long jump = observation.event().time() - buffer.clock();
    boolean begun = buffer.released() > Long.MIN_VALUE;
    if (jump < 0 && begun) {
      return Optional.of(reject(tooFar(observation)));
    }
    aside.add(observation);
    votersAside.add(Deduplicator.voter(observation));
    int enough = Math.abs(jump) > HUGE_JUMP ? VOTES_FOR_A_HUGE_JUMP : VOTES_FOR_A_JUMP;
    boolean outvoted = votersAside.size() > votersAccepted.size();
    if (!outvoted
        && (jump < 0 || votersAside.size() < enough)
        && aside.size() < 10 * VOTES_FOR_A_HUGE_JUMP) {
      return Optional.of(tooFar(observation));
    }
    List<Observation> confirmed = List.copyOf(aside);
    aside.clear();
    votersAside.clear();
    // When the first few events are outnumbered, it was they that had the wrong date.
    List<Observation> wrong = new ArrayList<>(outvoted && !begun ? buffer.clear() : List.of());
    accepted -= wrong.size();
    for (Observation kept : confirmed) {
      if (Math.abs(kept.event().time() - observation.event().time()) > HUGE_JUMP) {
        wrong.add(kept);
      } else {
        admit(kept).ifPresent(reason -> rejectedLater.accept(kept.event(), reason));
      }
    }
    wrong.forEach(this::rejectLater);
    return Optional.empty();
  }

  private void rejectAside() {
    if (!aside.isEmpty()) {
      aside.forEach(this::rejectLater);
      aside.clear();
      votersAside.clear();
    }
  }

  private void rejectLater(Observation misdated) {
    rejectedLater.accept(misdated.event(), reject(tooFar(misdated)));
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
}
